//! The section's record in format 1, whose projection is of static shares, from the times of some shards.

use serde::Deserialize;

use super::Row;
use super::launch::{Run, Setting};
use super::projection::{BYTES_PER_SECOND, LATENCY_SECONDS, broadcast_seconds};
use crate::job::{Conditions, JobFacts};

#[derive(Deserialize)]
pub(super) struct Data {
    absent: Option<String>,
    paper: Vec<Case>,
    long: Option<Case>,
    projection: Option<Projection>,
}

#[derive(Deserialize)]
struct Case {
    circuit: String,
    vectors: usize,
    rows: Vec<Row>,
}

#[derive(Deserialize)]
struct Projection {
    job_bytes: usize,
    /// What one rank exchanged in a run with static shares, and that run's ranks.
    rank_bytes: usize,
    rank_tasks: usize,
    measured_ranks: usize,
    /// For each number of ranks, the times of some of its shares.
    shares: Vec<(usize, Vec<f64>)>,
}

impl Projection {
    /// After the job has gone out, rank 0's link carries the states of all faults but its own.
    fn exchange_seconds(&self, ranks: usize) -> f64 {
        let states = (self.rank_bytes * self.measured_ranks) as f64 * (ranks as f64 - 1.0) / ranks as f64;
        broadcast_seconds(self.job_bytes, ranks)
            + states / BYTES_PER_SECOND
            + 2.0 * self.rank_tasks as f64 * LATENCY_SECONDS
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        self.shares.iter().map(|&(workers, ref shares)| {
            let seconds = shares.iter().copied().fold(0.0, f64::max) + self.exchange_seconds(workers);
            Row { setting: Setting::ProjectedStatic, workers, runs: vec![Run { seconds, ..Run::default() }] }
        })
    }
}

impl From<Data> for super::Data {
    fn from(Data { absent, paper, long, projection }: Data) -> Self {
        let case = |Case { circuit, vectors, rows }| super::Case {
            job: JobFacts::bare(circuit, Conditions::random(vectors, Some('0'), true)),
            rows,
        };
        let mut long = long.map(case);
        if let (Some(long), Some(projection)) = (&mut long, projection) {
            long.rows.extend(projection.rows());
        }
        Self { absent, paper: paper.into_iter().map(case).collect(), long }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exchange_is_a_tree_for_the_job_and_one_link_for_the_states() {
        let projection = Projection {
            job_bytes: 11_000_000,
            rank_bytes: 44_000_000,
            rank_tasks: 5,
            measured_ranks: 2,
            shares: Vec::new(),
        };
        // Three levels of 0.1 s, seven eighths of 0.8 s, and 13 latencies.
        assert!((projection.exchange_seconds(8) - 1.0013).abs() < 1e-9);
    }
}
