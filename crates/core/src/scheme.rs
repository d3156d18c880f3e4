use std::time::Duration;

use stuckat_netlist::Status;

use crate::{Executor, GoodValues, Job, RunError};

/// A way to divide a job among workers. Every scheme gives the same statuses.
pub trait Scheme: Send + Sync {
    /// The name that `--scheme` takes and reports show.
    fn name(&self) -> &str;

    /// Runs the job on the executor's threads, and on no others.
    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError>;
}

/// A scheme's answer, and what it measured on the way.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// One status for each fault of the job, in the job's order.
    pub statuses: Vec<Status>,
    /// Wall-clock time of each phase, in order.
    pub phases: Vec<(&'static str, Duration)>,
    /// Figures that describe the run, such as the size of a cut.
    pub statistics: Vec<(&'static str, u64)>,
    /// The scheme that did the work, if this one only chose it.
    pub chosen_scheme: Option<String>,
    /// The good circuit's values, if the scheme saw them on its way. Otherwise they are simulated when needed.
    pub good_values: Option<GoodValues>,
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

    /// The figure of that name.
    pub fn statistic(&self, name: &str) -> Option<u64> {
        self.statistics.iter().find(|(other, _)| *other == name).map(|&(_, value)| value)
    }
}
