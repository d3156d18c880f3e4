//! `stuckat atpg`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct AtpgArgs {}

pub fn run(_: &AtpgArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
