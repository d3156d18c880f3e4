//! The section's record.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Samples;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Data {
    pub(super) vectors: usize,
    pub(super) restart_every: usize,
    pub(super) circuits: Vec<CircuitFacts>,
    /// The executor of every table but the one that compares them.
    pub(super) main_executor: String,
    pub(super) rows: Vec<Row>,
    /// Runs in which each thread did the whole job.
    #[serde(default)]
    pub(super) copies: Vec<Row>,
    pub(super) projection: Option<Projection>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct CircuitFacts {
    pub(super) name: String,
    pub(super) gates: usize,
    pub(super) flip_flops: usize,
    pub(super) faults: usize,
    pub(super) detected: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) circuit: String,
    pub(super) restarts: bool,
    pub(super) scheme: String,
    pub(super) executor: String,
    pub(super) threads: usize,
    #[serde(flatten)]
    pub(super) times: Times,
    /// What the scheme reported of its last run.
    pub(super) statistics: BTreeMap<String, u64>,
}

/// Where one run's time went.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Time {
    pub(super) seconds: f64,
    /// The part of it that passed outside the executor, on one thread.
    pub(super) serial: f64,
    /// The time that the workers spent in the executor and not waiting, summed over them.
    pub(super) busy: f64,
}

/// The samples of each part of a [`Time`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Times {
    pub(super) seconds: Samples,
    pub(super) serial_seconds: Samples,
    pub(super) busy_seconds: Samples,
}

impl Times {
    pub(super) fn push(&mut self, time: Time) {
        self.seconds.0.push(time.seconds);
        self.serial_seconds.0.push(time.serial);
        self.busy_seconds.0.push(time.busy);
    }

    pub(super) fn median(&self) -> f64 {
        self.seconds.median()
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Projection {
    pub(super) circuit: String,
    pub(super) vectors: usize,
    pub(super) schemes: Vec<ProjectedScheme>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct ProjectedScheme {
    pub(super) scheme: String,
    /// Real runs on one thread and on two.
    pub(super) measured: [Times; 2],
    pub(super) replays: Vec<Replayed>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Replayed {
    pub(super) threads: usize,
    #[serde(flatten)]
    pub(super) times: Times,
    /// The tasks, and the stretches of work between waits, that were timed in one replay.
    pub(super) pieces: u64,
}

impl Data {
    /// The row's scheme, and its test if that is not the usual one.
    pub(super) fn label(&self, row: &Row) -> String {
        if row.restarts { format!("{}, RESTART every {}", row.scheme, self.restart_every) } else { row.scheme.clone() }
    }

    pub(super) fn main_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.executor == self.main_executor)
    }

    /// The main rows of a scheme on a circuit, with an unbroken test.
    pub(super) fn series<'a>(&'a self, circuit: &'a str, scheme: &'a str) -> impl Iterator<Item = &'a Row> {
        self.main_rows().filter(move |row| row.circuit == circuit && row.scheme == scheme && !row.restarts)
    }

    fn one_thread_rows<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Row> {
        self.main_rows().filter(|one| one.threads == 1 && one.circuit == row.circuit && one.restarts == row.restarts)
    }

    /// The same scheme and job on one thread.
    pub(super) fn alone<'a>(&'a self, row: &'a Row) -> Option<&'a Row> {
        self.one_thread_rows(row).find(|one| one.scheme == row.scheme)
    }

    /// S against the same scheme on one thread.
    pub(super) fn speed_up(&self, row: &Row) -> f64 {
        self.alone(row).map_or(f64::NAN, |one| one.times.median()) / row.times.median()
    }

    /// S against the fastest scheme on one thread.
    pub(super) fn speed_up_over_fastest(&self, row: &Row) -> f64 {
        self.one_thread_rows(row).map(|one| one.times.median()).fold(f64::NAN, f64::min) / row.times.median()
    }
}
