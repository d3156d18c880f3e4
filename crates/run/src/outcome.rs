//! The answer to a job.

use std::ops::AddAssign;
use std::time::Duration;

use stuckat_core::GoodValues;
use stuckat_netlist::{Sightings, Status};

/// A scheme's answer, and what it measured on the way.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// One status for each fault of the job, in the job's order.
    pub statuses: Vec<Status>,
    /// The same for what else is known of each, if the job counts detections, has alarms or is of upsets.
    pub sightings: Vec<Sightings>,
    /// Wall-clock time of each phase, in order.
    pub phases: Vec<(&'static str, Duration)>,
    /// Figures that describe the run, such as the size of a cut.
    pub statistics: Vec<(&'static str, u64)>,
    /// The scheme that did the work, if this one only chose it.
    pub chosen_scheme: Option<String>,
    /// The good circuit's values, if the scheme saw them on its way. Otherwise they are simulated when needed.
    pub good_values: Option<GoodValues>,
    /// The name of the engine that did the work, if the scheme says.
    pub engine: Option<&'static str>,
    /// How many threads simulated faults, if that was counted. A small job leaves some of an executor's unused.
    pub working_threads: Option<usize>,
}

impl Outcome {
    /// An answer with no measurements.
    pub fn new(statuses: Vec<Status>) -> Self {
        Self { statuses, ..Self::default() }
    }

    /// Adds a figure.
    pub fn with_statistic(mut self, name: &'static str, value: u64) -> Self {
        self.statistics.push((name, value));
        self
    }

    /// Adds the times and figures of another part of the same job. The statuses stay as they are.
    #[doc(hidden)]
    pub fn add_measurements(&mut self, other: Self) {
        add_by_name(&mut self.phases, other.phases);
        add_by_name(&mut self.statistics, other.statistics);
        self.chosen_scheme = self.chosen_scheme.take().or(other.chosen_scheme);
        self.engine = other.engine.or(self.engine);
        self.good_values = self.good_values.take().or(other.good_values);
        self.working_threads = self.working_threads.max(other.working_threads);
    }

    /// The figure of that name.
    pub fn statistic(&self, name: &str) -> Option<u64> {
        self.statistics.iter().find(|(other, _)| *other == name).map(|&(_, value)| value)
    }
}

/// Adds each value to the sum of its name, which goes at the end if it is new.
pub fn add_by_name<T: AddAssign>(sums: &mut Vec<(&'static str, T)>, values: Vec<(&'static str, T)>) {
    for (name, value) in values {
        match sums.iter_mut().find(|(other, _)| *other == name) {
            Some((_, sum)) => *sum += value,
            None => sums.push((name, value)),
        }
    }
}
