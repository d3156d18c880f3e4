//! `stuckat equiv`.

pub mod search_args;
mod summary;
mod witness;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{Args, ValueEnum};
use stuckat_equiv::{Annealing, Matching, Method, Pair, PairError, Settings, Start, Verdict, check};
use stuckat_formats::LoadedCircuit;

use self::search_args::{BudgetArgs, ScheduleArgs, not_negative};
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
    let weights: Vec<f64> = text.split(',').map(not_negative).collect::<Result<_, _>>()?;
    weights.try_into().map_err(|_| "expected three numbers, with commas between them")
}

impl EquivArgs {
    fn settings(&self, began: Instant) -> Result<Settings, CliError> {
        let AnnealingArgs { ref schedule, weights, candidates, split_circuits } = self.annealing;
        let method = match self.method {
            MethodArg::Auto => Method::Auto,
            MethodArg::Anneal => Method::Anneal,
            MethodArg::Sat => Method::Sat,
            MethodArg::Random => Method::Random,
        };
        if split_circuits && (method != Method::Anneal || self.budget.threads.is_some_and(|threads| threads != 2)) {
            return Err(CliError::Usage("--split-circuits needs --method anneal, and two threads".to_owned()));
        }
        let annealing = Annealing {
            schedule: schedule.schedule()?,
            mutations: schedule.mutations(),
            weights: weights.unwrap_or(Annealing::default().weights),
            most_candidates: candidates,
            split_circuits,
        };
        Ok(Settings { method, deadline: self.budget.deadline(began), seed: self.budget.seed, annealing })
    }

    fn start(&self) -> Start {
        match self.init {
            None => Start::Declared,
            Some(InitArg::Any) => Start::Any,
            Some(value) => Start::All(value == InitArg::One),
        }
    }

    fn paths(&self) -> [&Path; 2] {
        [&self.first, &self.second]
    }

    fn explain(&self, error: PairError) -> CliError {
        let PairError::NoPartner { side, kind, name } = error else { return CliError::Usage(error.to_string()) };
        let [own, other] = [side, 1 - side].map(|side| self.paths()[side].display());
        let hint = match self.matching {
            MatchArg::Name => " (--match position pairs the ports by their order)".to_owned(),
            MatchArg::Position => format!(", which has fewer {kind}s"),
        };
        CliError::Usage(format!("{own}: {kind} `{name}` has no partner in {other}{hint}"))
    }
}

/// The check sees only cycles, so it cannot tell one clock or edge from another.
fn warn_of_other_clock(args: &EquivArgs, circuits: [&LoadedCircuit; 2]) {
    let [Some(first), Some(second)] = circuits.map(|loaded| loaded.clock.as_ref()) else { return };
    if first.rising != second.rising || (args.matching == MatchArg::Name && first.name != second.name) {
        let [first, second] = [(first, args.first.display()), (second, args.second.display())].map(|(clock, path)| {
            format!("{path} acts when `{}` {}", clock.name, if clock.rising { "rises" } else { "falls" })
        });
        tell("warning", format!("{first}, and {second}; the verdict takes these to be the same event"));
    }
}

pub fn run(args: &EquivArgs) -> CommandResult {
    let (began, FileArgs { out, vcd, json }) = (Instant::now(), &args.files);
    let settings = args.settings(began)?;
    let threads = if settings.annealing.split_circuits { 2 } else { args.budget.threads() };
    let executor = stuckat_library::executor_named("std", threads)?;
    let read = args.paths().into_iter().chain(args.netlist.paths());
    let mut outputs = Outputs::new([out, vcd, json].into_iter().filter_map(Option::as_deref), read)?;
    let (first, second) = (args.netlist.load(&args.first)?, args.netlist.load(&args.second)?);
    let matching = if args.matching == MatchArg::Name { Matching::Name } else { Matching::Position };
    let pair =
        Pair::new([&first.circuit, &second.circuit], matching, args.start()).map_err(|error| args.explain(error))?;
    warn_of_other_clock(args, [&first, &second]);

    let watch = || (args.budget.fraction_used(began), "comparing".to_owned());
    let outcome = with_progress(watch, || check(&pair, &settings, &*executor))?;
    if let Verdict::Different(difference) = &outcome.verdict {
        outputs.write(out.as_deref(), |out| witness::write_pattern_file(args, &pair, difference, out))?;
        outputs.write(vcd.as_deref(), |out| witness::write_vcd(&pair, difference, out))?;
    }
    let report = summary::Report { args, pair: &pair, outcome: &outcome, threads, time: began.elapsed() };
    outputs.write_json(json.as_deref(), || report.json())?;
    outputs.commit(&report.text())?;
    Ok(match outcome.verdict {
        Verdict::Equivalent => 0,
        Verdict::Different(_) => CHECK_FAILED,
        Verdict::Undecided => UNDECIDED,
    })
}
