//! `stuckat equiv`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct EquivArgs {}

pub fn run(_: &EquivArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
