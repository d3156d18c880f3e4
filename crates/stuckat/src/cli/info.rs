//! `stuckat info`.

use clap::Args;

use super::circuit_args::CircuitArgs;
use super::error::CommandResult;
use super::outputs::Outputs;

#[derive(Args, Debug)]
pub(super) struct InfoArgs {
    #[command(flatten)]
    circuit: CircuitArgs,
}

pub(super) fn run(args: &InfoArgs) -> CommandResult {
    let loaded = args.circuit.load()?;
    Outputs::new([], [])?.commit(&stuckat_report::circuit_description(&loaded.circuit))?;
    Ok(0)
}
