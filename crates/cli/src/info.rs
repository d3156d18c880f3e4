//! `stuckat info`.

use std::path::PathBuf;

use clap::Args;
use stuckat_library::info::Info;

use super::circuit_args::CircuitArgs;
use super::error::CommandResult;
use super::outputs::Outputs;

#[derive(Args, Debug)]
pub(super) struct InfoArgs {
    /// Write the description as JSON (- for standard output)
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    circuit: CircuitArgs,
}

pub(super) fn run(args: &InfoArgs) -> CommandResult {
    let inputs = args.circuit.options.paths().chain([args.circuit.path.as_path()]);
    let mut outputs = Outputs::new(args.json.as_deref(), inputs)?;
    let info = Info::new(args.circuit.load()?);
    outputs.write(args.json.as_deref(), |out| writeln!(out, "{:#}", info.json()))?;
    outputs.commit(&info.summary())?;
    Ok(0)
}
