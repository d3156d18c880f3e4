//! `stuckat generate`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct GenerateArgs {}

pub fn run(_: &GenerateArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
