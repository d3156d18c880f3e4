//! `stuckat explain`.

use std::path::PathBuf;

use clap::Args;
use stuckat_library::explain::explain;

use super::campaign_args::{FaultArgs, ObserverArgs};
use super::config::ConfigArgs;
use super::error::{CliError, CommandResult, warn_of};
use super::outputs::Outputs;
use super::short_help;
use super::sim_inputs::InputArgs;
use super::speed_args::SpeedArgs;
use super::test_args::BlackBoxes;

/// The flags that choose among faults are taken and do nothing, so that a command of `sim` needs no other change.
#[derive(Args, Debug)]
#[command(mut_args(short_help::showing(short_help::OF_EXPLAIN)))]
pub struct ExplainArgs {
    /// The fault, as a status file names it: `g5/A /0`, `g5/A /R` or `r3 @120`
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    fault: String,

    /// Write the good and the faulty circuit side by side, with a unit of time for each vector
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Write the story as JSON (- is standard output)
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,

    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    observers: ObserverArgs,
    #[command(flatten)]
    speed: SpeedArgs,
}

pub fn run(args: &ExplainArgs) -> CommandResult {
    let speed = args.speed.choose()?;
    let read = args.inputs.paths().chain(args.inputs.faults.as_deref()).chain(args.config.path());
    let mut outputs = Outputs::new([&args.vcd, &args.json].into_iter().filter_map(Option::as_deref), read)?;
    let inputs = args.inputs.load_with(BlackBoxes::FromWaves)?;
    let fault = inputs.dut.find_fault(&args.fault).map_err(|cause| CliError::Usage(format!("--fault: {cause}")))?;
    let simulation = inputs.simulation().any_faults(&[fault]).fault_model(args.faults.fault_model);
    let campaign = speed.apply_to(args.observers.apply_to(simulation)).campaign()?;
    warn_of(campaign.warnings());
    let story = explain(&campaign)?;
    outputs.write_with(args.vcd.as_deref(), |out| story.write_vcd(out))?;
    outputs.write(args.json.as_deref(), |out| story.write_json(out))?;
    outputs.commit(&story.summary())?;
    Ok(0)
}
