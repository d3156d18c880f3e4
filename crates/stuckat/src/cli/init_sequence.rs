//! `stuckat init-sequence`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct InitSequenceArgs {}

pub fn run(_: &InitSequenceArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
