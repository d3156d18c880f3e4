//! `stuckat info`.

use clap::Args;
use stuckat_formats::Printable;
use stuckat_report::Thousands;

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
    let mut description = stuckat_report::circuit_description(&loaded.circuit);
    if loaded.cells > 0 {
        description += &format!("Cells       {}\n", Thousands(loaded.cells));
    }
    if let Some(clock) = &loaded.clock {
        let (name, edge) = (Printable(&clock.name), if clock.rising { "rising" } else { "falling" });
        description +=
            &format!("Clock       {name}, {edge} edge, with {} faults counted apart\n", Thousands(clock.faults));
    }
    Outputs::new([], [])?.commit(&description)?;
    Ok(0)
}
