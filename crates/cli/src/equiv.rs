//! `stuckat equiv`.

pub mod search_args;
mod side_args;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use stuckat_library::LoadedCircuit;
use stuckat_library::equiv::{Comparison, Matching, Method, Options, Reset, Side, Start, Verdict};

use self::search_args::{BudgetArgs, ScheduleArgs, time_used};
use self::side_args::SideArgs;
use super::circuit_args::NetlistOptions;
use super::error::{CHECK_FAILED, CliError, CommandResult, tell};
use super::outputs::Outputs;
use super::progress::with_progress;

const UNDECIDED: u8 = 3;

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum InitArg {
    /// Every flip-flop starts at 0
    #[value(name = "0")]
    Zero,
    /// Every flip-flop starts at 1
    #[value(name = "1")]
    One,
    /// Flip-flops of the same name start in the same arbitrary state
    Any,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum MethodArg {
    /// Simulation and SAT together
    Auto,
    /// Simulated annealing, which finds differences and proves nothing
    Anneal,
    /// Bounded search, induction and PDR
    Sat,
    /// Uniformly random sequences, as a baseline
    Random,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum MatchArg {
    Name,
    Position,
}

#[derive(Args, Debug)]
pub struct EquivArgs {
    /// The first circuit
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The second circuit
    #[arg(value_name = "B")]
    second: PathBuf,
    /// How the flip-flops start [default: at their declared values, else at 0]
    #[arg(long, value_name = "STATE")]
    init: Option<InitArg>,
    /// Hold an input for the first vectors (default: 1), and compare only afterwards. Flip-flops with no start value
    /// then power up in any state (may be repeated)
    #[arg(long, value_name = "INPUT=0|1[:VECTORS]", value_parser = reset)]
    after_reset: Vec<Reset>,
    /// How inputs and outputs find their partners
    #[arg(long = "match", value_name = "BY", default_value = "name")]
    matching: MatchArg,
    /// How to decide
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: MethodArg,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    netlist: NetlistOptions,
    #[command(flatten)]
    sides: SideArgs,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    annealing: AnnealingArgs,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Output files (- is standard output)")]
struct FileArgs {
    /// Write a difference, if there is one, as a pattern file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a difference, if there is one, as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the verdict as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Annealing")]
struct AnnealingArgs {
    #[command(flatten)]
    schedule: ScheduleArgs,
    /// What a differing output, flip-flop and checkpoint add to the score [default: 1000,10,1]
    #[arg(long, value_name = "C1,C2,C3", value_parser = weights)]
    weights: Option<[f64; 3]>,
    /// Stop annealing once this many candidates have been scored
    #[arg(long, value_name = "N")]
    candidates: Option<u64>,
    /// With --method anneal: run one chain with a thread for each circuit, not a chain on each thread
    #[arg(long)]
    split_circuits: bool,
}

fn weights(text: &str) -> Result<[f64; 3], &'static str> {
    let weights: Option<Vec<f64>> = text.split(',').map(|weight| weight.parse().ok()).collect();
    weights.and_then(|weights| weights.try_into().ok()).ok_or("expected three numbers, with commas between them")
}

fn reset(text: &str) -> Result<Reset, &'static str> {
    let parse = || {
        let (input, held) = text.rsplit_once('=')?;
        let (value, vectors) = held.split_once(':').unwrap_or((held, "1"));
        matches!(value, "0" | "1").then_some(Reset::new(input, value == "1", vectors.parse().ok()?))
    };
    parse().ok_or("expected an input and its value, and perhaps a number of vectors, as in rst_n=0 or reset=1:4")
}

impl EquivArgs {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.start = match self.init {
            None => Start::Declared,
            Some(InitArg::Any) => Start::Any,
            Some(value) => Start::All(value == InitArg::One),
        };
        options.resets.clone_from(&self.after_reset);
        options.matching = match self.matching {
            MatchArg::Name => Matching::Name,
            MatchArg::Position => Matching::Position,
        };
        options.method = match self.method {
            MethodArg::Auto => Method::Auto,
            MethodArg::Anneal => Method::Anneal,
            MethodArg::Sat => Method::Sat,
            MethodArg::Random => Method::Random,
        };
        options.budget = self.budget.starting_now();
        options.annealing = self.annealing.schedule.annealing();
        options.weights = self.annealing.weights.unwrap_or(options.weights);
        options.most_candidates = self.annealing.candidates;
        options.split_circuits = self.annealing.split_circuits;
        options
    }
}

/// A reader knows of one circuit only, so its advice names the options that apply to both.
fn name_own_options(mut error: CliError, side: usize) -> CliError {
    if let CliError::Read(read) = &mut error
        && let Some(option) = ["--top", "--clock"].into_iter().find(|option| read.cause.contains(option))
    {
        read.cause += &format!(" ({option}-{} applies to this circuit alone)", ["a", "b"][side]);
    }
    error
}

pub fn run(args: &EquivArgs) -> CommandResult {
    let options = args.options();
    options.validate()?;
    let FileArgs { out, vcd, json } = &args.files;
    let paths: [&Path; 2] = [&args.first, &args.second];
    let written = [out, vcd, json].into_iter().filter_map(Option::as_deref);
    let netlists = args.sides.netlist_options(&args.netlist);
    let mut outputs = Outputs::new(written, paths.into_iter().chain(netlists.iter().flat_map(NetlistOptions::paths)))?;
    let load = |side: usize| netlists[side].load(paths[side]).map_err(|error| name_own_options(error, side));
    let loaded = [load(0)?, load(1)?];
    // A name that is given for both circuits need be the clock of only one.
    let [first, second] = loaded.each_ref().map(LoadedCircuit::check_clock_name);
    if netlists[0].clock == netlists[1].clock { first.or(second) } else { first.and(second) }?;
    let [first, second] = [0, 1].map(|side| {
        let file = paths[side].display();
        let top = netlists[side].top.as_ref().filter(|_| paths[0] == paths[1]);
        Side::from(&loaded[side]).label(top.map_or_else(|| file.to_string(), |top| format!("{file} ({top})")))
    });
    let comparison = Comparison::new(first, second, &options)?;
    comparison.warnings().iter().for_each(|warning| tell("warning", warning));

    let report = with_progress(|| (time_used(&options.budget), "comparing".to_owned()), || comparison.run())?;
    if let Some(difference) = report.difference() {
        outputs.write(out.as_deref(), |out| difference.write_patterns(out))?;
        outputs.write(vcd.as_deref(), |out| difference.write_vcd(out))?;
    }
    outputs.write(json.as_deref(), |out| report.write_json(out))?;
    outputs.commit(&report.summary())?;
    Ok(match report.verdict() {
        Verdict::Equivalent => 0,
        Verdict::Different => CHECK_FAILED,
        _ => UNDECIDED,
    })
}
