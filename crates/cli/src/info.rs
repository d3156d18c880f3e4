//! `stuckat info`.

use clap::Args;
use stuckat_report::Thousands;

use super::circuit_args::{CircuitArgs, clock_line};
use super::error::CommandResult;
use super::outputs::Outputs;

#[derive(Args, Debug)]
pub(super) struct InfoArgs {
    #[command(flatten)]
    circuit: CircuitArgs,
}

pub(super) fn run(args: &InfoArgs) -> CommandResult {
    let loaded = args.circuit.load()?;
    let mut description = stuckat_report::circuit_description(&loaded.circuit);
    if loaded.cells > 0 {
        description += &format!("Cells       {}\n", Thousands(loaded.cells));
    }
    description += &clock_line(&loaded);
    Outputs::new([], [])?.commit(&description)?;
    Ok(0)
}
