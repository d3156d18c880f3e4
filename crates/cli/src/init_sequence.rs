//! `stuckat init-sequence`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;
use stuckat_equiv::{InitSettings, Initialisation, initialise};
use stuckat_formats::{Printable, write_patterns};
use stuckat_netlist::Logic;
use stuckat_report::{JSON_FORMAT, Thousands};

use super::circuit_args::CircuitArgs;
use super::equiv::search_args::{BudgetArgs, ScheduleArgs, count_up_to};
use super::error::{CommandResult, tell};
use super::options::logic_value;
use super::outputs::Outputs;
use super::progress::with_progress;

const MOST_CHAINS: u64 = 1 << 20;
const MOST_NAMES: usize = 10;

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
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = count_up_to(MOST_CHAINS))]
    chains: usize,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    circuit: CircuitArgs,
    #[command(flatten)]
    schedule: ScheduleArgs,
}

pub fn run(args: &InitSequenceArgs) -> CommandResult {
    let (began, budget) = (Instant::now(), &args.budget);
    let settings = InitSettings {
        schedule: args.schedule.schedule()?,
        mutations: args.schedule.mutations(),
        chains: args.chains,
        seed: budget.seed,
        deadline: budget.deadline(began),
    };
    let executor = stuckat_library::executor_named("std", budget.threads())?;
    let written = [&args.out, &args.json].into_iter().filter_map(Option::as_deref);
    let mut outputs = Outputs::new(written, args.circuit.options.paths().chain([args.circuit.path.as_path()]))?;
    let circuit = &args.circuit.load()?.circuit;
    let start = circuit.start_state(args.init);
    let watch = || (budget.fraction_used(began), "annealing".to_owned());
    let Initialisation { test, state } = with_progress(watch, || initialise(circuit, &start, &settings, &*executor))?;

    let flip_flops = circuit.flip_flops().iter().zip(&state);
    let unknown: Vec<&str> =
        flip_flops.filter(|(_, value)| **value == Logic::X).map(|(&net, _)| circuit.net_name(net)).collect();
    let known = state.len() - unknown.len();
    let [shown_known, all, vectors] = [known, state.len(), test.len()].map(Thousands);
    let mut summary = format!("known    {shown_known} of {all} flip-flops\nvectors  {vectors}\n");
    if !unknown.is_empty() {
        let more = if unknown.len() > MOST_NAMES { " ..." } else { "" };
        summary += &format!("still X  {}{more}\n", Printable(&unknown[..unknown.len().min(MOST_NAMES)].join(" ")));
    }
    outputs.write(args.out.as_deref(), |out| {
        writeln!(out, "# {known} of {} flip-flops are known after the last clock", state.len())?;
        write_patterns(circuit, &test, &[], None, out)
    })?;
    outputs.write_json(args.json.as_deref(), || {
        json!({
            "format": JSON_FORMAT,
            "circuit": circuit.name(),
            "vectors": test.len(),
            "flip_flops": state.len(),
            "known": known,
            "unknown": unknown,
            "seed": budget.seed,
            "seconds": began.elapsed().as_secs_f64(),
        })
    })?;
    outputs.commit(&summary)?;
    if test.is_empty() && args.out.is_some() {
        tell("warning", "no vector helps, so the file holds none, and --patterns will refuse it");
    }
    Ok(0)
}
