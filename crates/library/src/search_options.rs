//! The options that equivalence checking and the search for initialising sequences share.

use std::time::{Duration, Instant};

use stuckat_anneal::{Mutations, Schedule};
use stuckat_core::RunError;

use crate::executors::{MOST_THREADS, available_threads};

/// A step holds all of its neighbours in memory, at their full length.
const MOST_NEIGHBOURS: usize = 4096;
const MOST_VECTORS: usize = 65_536;

pub(crate) fn require(holds: bool, otherwise: impl Into<String>) -> Result<(), RunError> {
    if holds { Ok(()) } else { Err(RunError::InvalidJob(otherwise.into())) }
}

pub(crate) fn require_count(option: &str, count: usize, most: usize) -> Result<(), RunError> {
    require((1..=most).contains(&count), format!("{option} must be from 1 to {most}, not {count}"))
}

fn require_positive(option: &str, number: f64) -> Result<(), RunError> {
    require(number.is_finite() && number > 0.0, format!("{option} must be a number above 0, not {number}"))
}

/// The time, the threads and the seed that a search is given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// The search stops after this long. The default is 60.
    pub seconds: f64,
    /// When those seconds begin, and the time in the report. The default is when the search does.
    pub began: Option<Instant>,
    /// The seed of every random choice. The default is 1.
    pub seed: u64,
    /// The number of threads. The default is the cores available.
    pub threads: Option<usize>,
}

impl Default for Budget {
    fn default() -> Self {
        Self { seconds: 60.0, began: None, seed: 1, threads: None }
    }
}

impl Budget {
    pub(crate) fn validate(&self) -> Result<(), RunError> {
        require_positive("--seconds", self.seconds)?;
        self.threads.map_or(Ok(()), |threads| require_count("--threads", threads, MOST_THREADS))
    }

    /// The start, and the deadline unless it is too far off to represent.
    pub(crate) fn start_clock(&self) -> (Instant, Option<Instant>) {
        let began = self.began.unwrap_or_else(Instant::now);
        (began, Duration::try_from_secs_f64(self.seconds).ok().and_then(|time| began.checked_add(time)))
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(available_threads)
    }
}

/// The schedule of simulated annealing. `docs/equiv.md` lists the defaults.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annealing {
    /// The first temperature.
    pub start_temperature: f64,
    /// The last temperature.
    pub end_temperature: f64,
    /// How much the temperature falls at each step.
    pub cooling_step: f64,
    /// The candidates scored at each step, at most 4,096.
    pub neighbours: usize,
    /// The Boltzmann constant: the larger, the more readily a worse candidate is taken.
    pub boltzmann: f64,
    /// A chain ends after this many steps without a better score.
    pub patience: usize,
    /// The most vectors in a candidate, at most 65,536.
    pub longest: usize,
}

impl Default for Annealing {
    fn default() -> Self {
        let stuckat_equiv::Annealing { schedule, mutations, .. } = Default::default();
        let Schedule { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience } = schedule;
        let longest = mutations.longest;
        Self { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience, longest }
    }
}

impl Annealing {
    pub(crate) fn validate(&self) -> Result<(), RunError> {
        require_positive("--start-temperature", self.start_temperature)?;
        require_positive("--end-temperature", self.end_temperature)?;
        require(self.end_temperature <= self.start_temperature, "--end-temperature is above --start-temperature")?;
        require_positive("--cooling-step", self.cooling_step)?;
        require_count("--neighbours", self.neighbours, MOST_NEIGHBOURS)?;
        require_positive("--boltzmann", self.boltzmann)?;
        require_count("--patience", self.patience, u32::MAX as usize)?;
        require_count("--longest", self.longest, MOST_VECTORS)
    }

    pub(crate) fn schedule(&self) -> Schedule {
        let Self { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience, .. } = *self;
        Schedule { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience }
    }

    pub(crate) fn mutations(&self) -> Mutations {
        Mutations { longest: self.longest, ..Mutations::default() }
    }
}
