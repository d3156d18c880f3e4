//! The options of `stuckat atpg`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, Resettable};
use stuckat_library::atpg::{Algorithm, Options, PopulationModel};
use stuckat_library::{Executor, RunError, Simd};

use crate::campaign_args::{FaultArgs, ObserverArgs};
use crate::error::CliError;
use crate::fail_under::FailUnder;
use crate::options::{one_of, proof_time, simd_path, thread_count, threads_or_all};
use crate::outputs::{Outputs, check_checkpoint_path};
use crate::sim_inputs::InputArgs;

const DEFAULT_TIME: Duration = Duration::from_secs(60);

#[derive(Args, Clone, Debug)]
#[command(mut_arg("patterns", |arg| {
    let arg = arg.required_unless_present(Resettable::Reset).conflicts_with(Resettable::Reset);
    arg.conflicts_with("random").help("Begin with the vectors of this file, which are kept as they are")
}))]
#[command(mut_arg("random", |arg| arg.help("Begin with N random vectors").conflicts_with("hold")))]
#[command(mut_arg("cycles", |arg| arg.help("Begin with N vectors of zeros")))]
#[command(mut_arg("hold", |arg| arg.help("Keep an input constant in every new vector; may be repeated")))]
#[command(mut_arg("seed", |arg| arg.help("The seed of every random choice")))]
#[command(mut_arg("faults", |arg| arg.help("Aim at the faults named in a fault list or a status file")))]
#[command(mut_arg("no_collapse", |arg| arg.help("Count every fault, and not one of each equivalent class")))]
pub struct AtpgArgs {
    /// Write the test to this pattern file (- is standard output)
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Write it as STIL too; under --full-scan that shifts through the netlist's scan chains
    #[arg(long, value_name = "FILE")]
    pub stil: Option<PathBuf>,
    /// Grade the finished test, beyond --seconds, and write each fault's status or the reason that it escaped
    #[arg(long, value_name = "FILE")]
    pub status: Option<PathBuf>,
    /// Write the counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Grade the finished test, beyond --seconds, and write a report as one web page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Save the test so far in this file every few seconds, and go on from it if it exists
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub(super) limit: FailUnder,
    /// The time for everything, compaction included [default: 60, or no limit with --generations]
    #[arg(long, value_name = "N", value_parser = time_limit)]
    pub seconds: Option<Duration>,
    /// The most of that time for the provers; 0 leaves the genetic search alone [default: no limit of its own]
    #[arg(long, value_name = "N", value_parser = proof_time)]
    pub prove_seconds: Option<Duration>,
    /// Stop after this many generations
    #[arg(long, value_name = "N")]
    pub generations: Option<u64>,
    /// Stop after N rounds without a new fault, plus as many as had run until the last one
    #[arg(long, value_name = "N", default_value_t = Options::default().stall)]
    #[arg(value_parser = RangedU64ValueParser::<u64>::from(1..))]
    pub stall: u64,
    /// The search: the genetic algorithm with all our additions, the same as published, or annealing
    #[arg(long, value_name = "NAME", default_value = "full", value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    pub algorithm: Algorithm,
    /// How the population is divided among the threads
    #[arg(long, value_name = "NAME", default_value = "master-worker", value_parser = one_of(PopulationModel::ALL, PopulationModel::name))]
    pub model: PopulationModel,
    /// Leave the test as it was found
    #[arg(long)]
    pub no_compact: bool,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    /// What runs the threads
    #[arg(long, value_name = "NAME", default_value = "std")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::executor_names()))]
    pub executor: String,
    /// The instruction set
    #[arg(long, value_name = "PATH", default_value = "auto", value_parser = simd_path())]
    pub simd: Simd,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub(super) faults: FaultArgs,
    #[command(flatten)]
    pub(super) observers: ObserverArgs,
    #[command(flatten)]
    genetics: GeneticArgs,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Genetic algorithm")]
struct GeneticArgs {
    /// Individuals in a generation; each 512 keep one thread busy [default: 2048, and without --generations at least 512 for each thread]
    #[arg(long, value_name = "N")]
    population: Option<usize>,
    /// The most generations for one target fault
    #[arg(long, value_name = "N", default_value_t = Options::default().phase_generations)]
    phase_generations: usize,
    /// The most vectors in an individual
    #[arg(long, value_name = "N", default_value_t = Options::default().longest)]
    longest: usize,
    /// The probability that a child has two parents
    #[arg(long, value_name = "P", default_value_t = Options::default().crossover)]
    crossover: f64,
    /// The probability that a crossover cuts by input column, and not in time
    #[arg(long, value_name = "P", default_value_t = Options::default().vertical)]
    vertical: f64,
    /// The probability of deleting a vector
    #[arg(long, value_name = "P", default_value_t = Options::default().delete)]
    delete: f64,
    /// The probability of inserting a vector
    #[arg(long, value_name = "P", default_value_t = Options::default().insert)]
    insert: f64,
    /// The probability of flipping bits
    #[arg(long, value_name = "P", default_value_t = Options::default().flip)]
    flip: f64,
    /// What a gate adds to the fitness (c1)
    #[arg(long, value_name = "W", default_value_t = Options::default().gate_weight)]
    gate_weight: f32,
    /// What a flip-flop adds to the fitness (c2)
    #[arg(long, value_name = "W", default_value_t = Options::default().flip_flop_weight)]
    flip_flop_weight: f32,
    /// What each vector counts, as a share of the one before
    #[arg(long, value_name = "L", default_value_t = Options::default().discount)]
    discount: f32,
    /// The generations between two migrations among the islands
    #[arg(long, value_name = "N", default_value_t = Options::default().migration_interval)]
    migration_interval: usize,
    /// How many individuals an island sends to the next
    #[arg(long, value_name = "N", default_value_t = Options::default().migrants)]
    migrants: usize,
}

fn time_limit(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds above 0 and at most 1e9")
}

impl AtpgArgs {
    /// Finds the mistakes that need no file to be seen.
    pub fn check(&self) -> Result<(), CliError> {
        if !self.simd.is_available() {
            return Err(RunError::SimdUnavailable(self.simd).into());
        }
        if self.algorithm == Algorithm::Anneal && self.model != PopulationModel::MasterWorker {
            return Err(CliError::Usage("--algorithm anneal has no population, so it takes no --model".to_owned()));
        }
        check_checkpoint_path(self.checkpoint.as_deref())?;
        Ok(self.options().check(1)?)
    }

    pub fn outputs(&self) -> Result<Outputs, CliError> {
        let inputs = self.inputs.paths().chain(self.inputs.faults.as_deref());
        let reports = [&self.stil, &self.status, &self.json, &self.html, &self.checkpoint]
            .into_iter()
            .filter_map(Option::as_deref);
        Outputs::new(std::iter::once(self.out.as_path()).chain(reports), inputs)
    }

    pub(super) fn executor(&self) -> Result<Box<dyn Executor>, RunError> {
        stuckat_library::executor_named(&self.executor, threads_or_all(self.threads))
    }

    /// Every option but the held inputs, which need the circuit.
    pub(super) fn options(&self) -> Options {
        let (genetics, mut options) = (&self.genetics, Options::default());
        options.algorithm = self.algorithm;
        options.model = self.model;
        options.seed = self.inputs.test.seed;
        options.time_limit = self.seconds.or(self.generations.is_none().then_some(DEFAULT_TIME));
        options.generations = self.generations;
        options.stall = self.stall;
        options.compact = !self.no_compact;
        options.prove = self.prove_seconds != Some(Duration::ZERO);
        options.prove_time = self.prove_seconds;
        options.population = genetics.population.unwrap_or(options.population);
        options.population_fills_threads = genetics.population.is_none() && self.generations.is_none();
        options.phase_generations = genetics.phase_generations;
        options.crossover = genetics.crossover;
        options.vertical = genetics.vertical;
        options.delete = genetics.delete;
        options.insert = genetics.insert;
        options.flip = genetics.flip;
        options.longest = genetics.longest;
        options.gate_weight = genetics.gate_weight;
        options.flip_flop_weight = genetics.flip_flop_weight;
        options.discount = genetics.discount;
        options.migration_interval = genetics.migration_interval;
        options.migrants = genetics.migrants;
        options
    }
}
