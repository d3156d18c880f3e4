//! `stuckat init-sequence`.

use std::path::PathBuf;

use clap::Args;
use stuckat_library::Logic;
use stuckat_library::init_sequence::{Options, search};

use super::circuit_args::CircuitArgs;
use super::equiv::search_args::{BudgetArgs, ScheduleArgs, time_used};
use super::error::{CommandResult, tell};
use super::options::logic_value;
use super::outputs::Outputs;
use super::progress::with_progress;

#[derive(Args, Debug)]
pub struct InitSequenceArgs {
    /// Write the sequence as a pattern file (- is standard output)
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the counts, and the flip-flops left at X, as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Start every flip-flop at x, 0 or 1 [default: its declared value, else x]
    #[arg(long, value_name = "VALUE", value_parser = logic_value)]
    init: Option<Logic>,
    /// How many times to anneal, each from a new start
    #[arg(long, value_name = "N", default_value_t = Options::default().chains)]
    chains: usize,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    circuit: CircuitArgs,
    #[command(flatten)]
    schedule: ScheduleArgs,
}

pub fn run(args: &InitSequenceArgs) -> CommandResult {
    let mut options = Options::default();
    options.init = args.init;
    options.chains = args.chains;
    options.budget = args.budget.starting_now();
    options.annealing = args.schedule.annealing();
    options.validate()?;
    let written = [&args.out, &args.json].into_iter().filter_map(Option::as_deref);
    let mut outputs = Outputs::new(written, args.circuit.options.paths().chain([args.circuit.path.as_path()]))?;
    let circuit = &args.circuit.load()?.circuit;

    let sequence =
        with_progress(|| (time_used(&options.budget), "annealing".to_owned()), || search(circuit, &options))?;
    outputs.write(args.out.as_deref(), |out| sequence.write_patterns(out))?;
    outputs.write(args.json.as_deref(), |out| sequence.write_json(out))?;
    outputs.commit(&sequence.summary())?;
    if args.out.is_some() {
        sequence.warnings().iter().for_each(|warning| tell("warning", warning));
    }
    Ok(0)
}
