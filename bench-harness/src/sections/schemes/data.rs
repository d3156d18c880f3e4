//! The section's record.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::job::JobFacts;
use crate::sampling::Timed;
use crate::statistics::Samples;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Data {
    /// The executor of every table but the one that compares them.
    pub(super) main_executor: String,
    pub(super) blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Experiment {
    /// The papers' circuits and test.
    Papers,
    /// Processors that run programs, with the default settings.
    Processors,
    /// A copy of one circuit for each of the machine's threads.
    Sized,
    /// A copy for each of the row's own threads.
    Weak,
    /// Each thread does the whole job.
    Ceiling,
    /// One row twice.
    NoiseFloor,
    /// Real runs, and replays on more cores than there are.
    Projection,
}

impl Experiment {
    /// Those in which every scheme divides one job among real threads.
    pub(super) const FIXED_JOBS: [Self; 3] = [Self::Papers, Self::Processors, Self::Sized];
}

/// Rows that were sampled together. The first is the serial run of the job.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Block {
    pub(super) name: String,
    pub(super) experiment: Experiment,
    /// The job's short name in tables.
    pub(super) case: String,
    pub(super) job: JobFacts,
    pub(super) rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) scheme: String,
    pub(super) executor: String,
    pub(super) threads: usize,
    #[serde(flatten)]
    pub(super) times: Times,
    /// What the scheme counted in its last run.
    pub(super) statistics: BTreeMap<String, u64>,
}

/// Where one run's time went.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) seconds: f64,
    /// The part of it that passed outside the executor, on one thread.
    pub(super) serial: f64,
    /// The time that the workers spent in the executor and not waiting, summed over them.
    pub(super) busy: f64,
    /// The time that they waited for each other there, at barriers or for results.
    pub(super) waited: f64,
    /// The phases before the faults are simulated.
    pub(super) good: f64,
    pub(super) screen: f64,
    pub(super) statistics: BTreeMap<String, u64>,
}

impl Timed for Run {
    fn seconds(&self) -> f64 {
        self.seconds
    }
}

/// The samples of each time of a [`Run`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Times {
    pub(super) seconds: Samples,
    pub(super) serial_seconds: Samples,
    pub(super) busy_seconds: Samples,
    pub(super) waited_seconds: Samples,
    pub(super) good_seconds: Samples,
    pub(super) screen_seconds: Samples,
}

impl Times {
    pub(super) fn of(runs: &[Run]) -> Self {
        let samples = |part: fn(&Run) -> f64| Samples::of_seconds(runs.iter().map(part));
        Self {
            seconds: samples(|run| run.seconds),
            serial_seconds: samples(|run| run.serial),
            busy_seconds: samples(|run| run.busy),
            waited_seconds: samples(|run| run.waited),
            good_seconds: samples(|run| run.good),
            screen_seconds: samples(|run| run.screen),
        }
    }
}
