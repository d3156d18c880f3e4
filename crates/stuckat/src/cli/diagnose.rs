//! `stuckat diagnose`.

use super::error::{CliError, CommandResult};

#[derive(clap::Args, Debug)]
pub struct DiagnoseArgs {}

pub fn run(_: &DiagnoseArgs) -> CommandResult {
    Err(CliError::Usage("this command is not built yet".to_owned()))
}
