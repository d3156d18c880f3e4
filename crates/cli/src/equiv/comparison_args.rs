//! The options that say what makes two circuits equal, and how to decide that.

use clap::{Args, ValueEnum};
use stuckat_library::equiv::{Matching, Method, Options, Reset, Start};

use super::search_args::{BudgetArgs, ScheduleArgs};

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
pub struct ComparisonArgs {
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
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Annealing")]
pub struct AnnealingArgs {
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

impl ComparisonArgs {
    pub fn options(&self, annealing: &AnnealingArgs) -> Options {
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
        options.annealing = annealing.schedule.annealing();
        options.weights = annealing.weights.unwrap_or(options.weights);
        options.most_candidates = annealing.candidates;
        options.split_circuits = annealing.split_circuits;
        options
    }
}
