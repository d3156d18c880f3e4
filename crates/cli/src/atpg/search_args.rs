//! The options that steer the search for a test.

use std::time::Duration;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_library::atpg::{Algorithm, Options, PopulationModel};

use crate::error::CliError;
use crate::options::{one_of, proof_time};

const DEFAULT_TIME: Duration = Duration::from_secs(60);

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// The time for everything, compaction included [default: 60, or no limit with --generations]
    #[arg(long, value_name = "N", value_parser = time_limit)]
    seconds: Option<Duration>,
    /// The most of that time for the provers; 0 leaves the genetic search alone [default: no limit of its own]
    #[arg(long, value_name = "N", value_parser = proof_time)]
    prove_seconds: Option<Duration>,
    /// Stop after this many generations
    #[arg(long, value_name = "N")]
    generations: Option<u64>,
    /// Stop after N rounds without a new fault, plus as many as had run until the last one
    #[arg(long, value_name = "N", default_value_t = Options::default().stall)]
    #[arg(value_parser = RangedU64ValueParser::<u64>::from(1..))]
    stall: u64,
    /// The search: the genetic algorithm with all our additions, the same as published, or annealing
    #[arg(long, value_name = "NAME", default_value = "full", value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// How the population is divided among the threads
    #[arg(long, value_name = "NAME", default_value = "master-worker", value_parser = one_of(PopulationModel::ALL, PopulationModel::name))]
    model: PopulationModel,
    /// Leave the test as it was found
    #[arg(long)]
    no_compact: bool,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Genetic algorithm")]
pub struct GeneticArgs {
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

impl SearchArgs {
    pub fn check(&self) -> Result<(), CliError> {
        if self.algorithm == Algorithm::Anneal && self.model != PopulationModel::MasterWorker {
            return Err(CliError::Usage("--algorithm anneal has no population, so it takes no --model".to_owned()));
        }
        Ok(())
    }

    /// Every option but the held inputs, which need the circuit.
    pub fn options(&self, genetics: &GeneticArgs, seed: u64) -> Options {
        let mut options = Options::default();
        options.algorithm = self.algorithm;
        options.model = self.model;
        options.seed = seed;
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
