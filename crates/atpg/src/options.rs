//! What can be chosen about a search.

use std::time::Duration;

use stuckat_anneal::Mutations;
use stuckat_core::RunError;
use stuckat_netlist::Circuit;

use crate::individual::Individual;

/// How the individuals are divided, and who may mate with whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PopulationModel {
    /// One population. Workers score its batches.
    MasterWorker,
    /// Populations that evolve apart, and pass their best individuals round a ring.
    Islands,
    /// One population on a torus. An individual mates with a neighbour, and gives way to a child that is no worse.
    Cellular,
}

impl PopulationModel {
    /// Every model. The first is the default.
    pub const ALL: &[Self] = &[Self::MasterWorker, Self::Islands, Self::Cellular];

    /// The name that `--model` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::MasterWorker => "master-worker",
            Self::Islands => "islands",
            Self::Cellular => "cellular",
        }
    }
}

/// Which search finds the sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The genetic algorithm, with held vectors, weighted inputs and replays of the compacted test.
    Full,
    /// The genetic algorithm as published, from uniformly random sequences.
    Plain,
    /// Like `Full`, with chains of simulated annealing in place of the populations.
    Anneal,
}

impl Algorithm {
    /// Every algorithm. The first is the default.
    pub const ALL: &[Self] = &[Self::Full, Self::Plain, Self::Anneal];

    /// The name that `--algorithm` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Plain => "plain",
            Self::Anneal => "anneal",
        }
    }
}

/// The parameters of a search. By default it is the genetic search alone, has no limit, and ends when it stalls.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The search.
    pub algorithm: Algorithm,
    /// The parallel model.
    pub model: PopulationModel,
    /// The seed of every random choice.
    pub seed: u64,
    /// The time for everything, compaction included.
    pub time_limit: Option<Duration>,
    /// The most generations.
    pub generations: Option<u64>,
    /// The search stalls after this many rounds without a new fault, plus as many as it had run until the last one.
    pub stall: u64,
    /// The inputs that are held constant, by column.
    pub held: Vec<(usize, bool)>,
    /// Whether the test is compacted.
    pub compact: bool,
    /// Whether provers take part. They find the tests that the search misses, and the faults that have none.
    pub prove: bool,
    /// The most time that they may take, within `time_limit`.
    pub prove_time: Option<Duration>,
    /// Individuals in a generation.
    pub population: usize,
    /// Whether that grows to 512 for each thread of all the processes. The test then depends on their number.
    pub population_fills_threads: bool,
    /// The most generations for one objective.
    pub phase_generations: usize,
    /// The probability that a child has two parents.
    pub crossover: f64,
    /// Pv: the probability that a crossover cuts by input column, and not in time.
    pub vertical: f64,
    /// The probability of deleting a vector.
    pub delete: f64,
    /// The probability of inserting a vector.
    pub insert: f64,
    /// The probability of flipping bits.
    pub flip: f64,
    /// The most vectors in an individual.
    pub longest: usize,
    /// c1: the weight of a gate.
    pub gate_weight: f32,
    /// c2: the weight of a flip-flop.
    pub flip_flop_weight: f32,
    /// L: how much less each vector counts than the one before.
    pub discount: f32,
    /// The generations between migrations.
    pub migration_interval: usize,
    /// How many individuals an island sends to the next.
    pub migrants: usize,
}

impl Default for Options {
    fn default() -> Self {
        let Mutations { delete, insert, flip, .. } = Mutations::default();
        Self {
            algorithm: Algorithm::Full,
            model: PopulationModel::MasterWorker,
            seed: 1,
            time_limit: None,
            generations: None,
            stall: 60,
            held: Vec::new(),
            compact: true,
            prove: false,
            prove_time: None,
            population: 2048,
            population_fills_threads: false,
            phase_generations: 8,
            crossover: 0.8,
            vertical: 0.3,
            delete,
            insert,
            flip,
            longest: 256,
            gate_weight: 1.0,
            flip_flop_weight: 100.0,
            discount: 0.99,
            migration_interval: 2,
            migrants: 16,
        }
    }
}

impl Options {
    /// Keeps the input or the bus of that name at one value in every new vector. An `inout` port is always driven.
    pub fn hold(&mut self, circuit: &Circuit, input: &str, value: bool) -> Result<(), RunError> {
        let columns = circuit.inputs_named(input);
        if columns.is_empty() {
            return Err(RunError::InvalidJob(format!("--hold names `{input}`, which is not an input of the circuit")));
        }
        for column in columns {
            if self.held.contains(&(column, !value)) {
                return Err(RunError::InvalidJob(format!("--hold gives `{input}` both 0 and 1")));
            }
            self.held.push((column, value));
            let inout = circuit.inouts().iter().find(|inout| inout.input == column);
            self.held.extend(inout.map(|inout| (inout.release, false)));
        }
        Ok(())
    }

    /// The mutations, for individuals of up to that length.
    pub(crate) fn mutations(&self, longest: usize) -> Mutations {
        Mutations { delete: self.delete, insert: self.insert, flip: self.flip, longest }
    }

    /// Whether the options make sense for a circuit with that many inputs.
    pub fn check(&self, inputs: usize) -> Result<(), RunError> {
        let Self { delete, insert, flip, longest, .. } = *self;
        let probabilities = [self.crossover, self.vertical, delete, insert, flip];
        let individual_words = longest.saturating_mul(inputs.div_ceil(64)).saturating_add(size_of::<Individual>() / 8);
        let rules = [
            (probabilities.iter().all(|value| (0.0..=1.0).contains(value)), "a probability must be from 0 to 1"),
            (self.discount > 0.0 && self.discount <= 1.0, "the discount must be above 0 and at most 1"),
            (
                [self.gate_weight, self.flip_flop_weight].iter().all(|weight| (0.0..=1e9).contains(weight)),
                "a weight must be from 0 to 1e9",
            ),
            (self.population >= 2, "a population needs at least 2 individuals"),
            (longest > 0, "an individual needs at least 1 vector"),
            (self.phase_generations > 0 && self.migration_interval > 0, "a phase needs at least 1 generation"),
            (
                self.population.saturating_mul(individual_words) <= 1 << 29,
                "the population would take more than 4 GiB: make it smaller, or its individuals shorter",
            ),
            (self.held.iter().all(|&(column, _)| column < inputs), "a held input is not in this circuit"),
        ];
        rules.iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(RunError::InvalidJob(rule.1.to_owned())))
    }
}
