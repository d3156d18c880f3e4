//! `stuckat merge`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct MergeArgs {}

pub fn run(_: &MergeArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
