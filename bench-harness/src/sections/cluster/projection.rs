//! What 8 to 256 ranks would take, from the time of real shares and the size of real messages.

use std::collections::HashSet;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::Case;
use super::launch::{Launcher, Setting};
use crate::{Context, LinePlot, Page, Result, Scale, Scaling, Series, Table, Workload, escape, fixed, seconds};

const RANKS: [usize; 6] = [8, 16, 32, 64, 128, 256];
/// Gigabit Ethernet.
const BYTES_PER_SECOND: f64 = 110e6;
const LATENCY_SECONDS: f64 = 100e-6;

#[derive(Serialize, Deserialize)]
pub(super) struct Projection {
    circuit: String,
    vectors: usize,
    one_worker_seconds: f64,
    job_bytes: u64,
    /// What one rank exchanged in a run with static shares, and that run's ranks.
    rank_bytes: u64,
    rank_tasks: u64,
    measured_ranks: usize,
    /// For each number of ranks, the times of some of its shares.
    shares: Vec<(usize, Vec<f64>)>,
}

impl Projection {
    /// Gives `None` if the case has no run with messages.
    pub(super) fn measure(
        context: &Context,
        launcher: &Launcher,
        job: (&Workload, usize),
        case: &Case,
    ) -> Result<Option<Self>> {
        let row = case.rows.iter().find(|row| row.setting == Setting::Tcp && row.workers > 1);
        let Some((run, rank)) = row.and_then(|row| row.runs.first()).and_then(|run| Some((run, run.workers.last()?)))
        else {
            return Ok(None);
        };
        context.say("cluster: shares for the projection");
        let (whole, answer) = launcher.run(Setting::Threads, 1, job, &[])?;
        let right_rows: HashSet<&str> = answer.lines().collect();
        let share_time = |number: usize, count: usize| {
            let (run, file) = launcher.run(Setting::Threads, 1, job, &["--shard", &format!("{number}/{count}")])?;
            let mut rows = file.lines().filter_map(|line| line.rsplit_once('\t'));
            ensure!(rows.all(|(row, _)| right_rows.contains(row)), "shard {number}/{count} gave another answer");
            Ok(run.seconds)
        };
        let sampled = context.quick_or(1, 3);
        let times =
            |count| (0..sampled).map(|sample| share_time(1 + sample * count / sampled, count)).collect::<Result<_>>();
        Ok(Some(Self {
            circuit: case.circuit.clone(),
            vectors: case.vectors,
            one_worker_seconds: whole.seconds,
            job_bytes: run.job_bytes,
            rank_bytes: rank.bytes_in + rank.bytes_out,
            rank_tasks: rank.tasks,
            measured_ranks: run.workers.len(),
            shares: RANKS.into_iter().map(|count| Ok((count, times(count)?))).collect::<Result<_>>()?,
        }))
    }

    /// The job goes down a binary tree. Rank 0's link then carries the states of all faults but its own.
    fn exchange_seconds(&self, ranks: usize) -> f64 {
        let (levels, others) = (f64::from(ranks.next_power_of_two().ilog2()), ranks as f64 - 1.0);
        let states = (self.rank_bytes * self.measured_ranks as u64) as f64 * others / ranks as f64;
        let messages = levels + 2.0 * self.rank_tasks as f64;
        (levels * self.job_bytes as f64 + states) / BYTES_PER_SECOND + messages * LATENCY_SECONDS
    }

    pub(super) fn render(&self, page: &mut Page) -> Result<()> {
        page.heading("Projection to 8 to 256 ranks");
        page.text(format!(
            "**This is a projection: no run had this many ranks.** It is for {} with {} vectors and static shares, \
             which takes one worker {} s. *Share* is measured: the slowest of the shards `I/N` that were tried ({} for \
             each N), each with the reading, good circuit and screen that no rank count divides. A share that was not \
             tried may be slower. *Exchange* is a model of a network of {} MB/s and {} µs, fed with the sizes from a \
             run on {} ranks: the job of {} bytes goes down a binary tree, and {} bytes of fault states pass rank 0. \
             Starting MPI is left out.",
            escape(&self.circuit),
            self.vectors,
            seconds(self.one_worker_seconds),
            self.shares.first().map_or(0, |(_, times)| times.len()),
            fixed(BYTES_PER_SECOND / 1e6, 0),
            fixed(LATENCY_SECONDS * 1e6, 0),
            self.measured_ranks,
            self.job_bytes,
            self.rank_bytes * self.measured_ranks as u64,
        ));
        let columns =
            ["Ranks", "Share, s (measured)", "Exchange, s (model)", "Projected s", "Projected S", "Projected E"];
        let (mut table, mut points) = (Table::new(columns), Vec::new());
        for &(ranks, ref times) in &self.shares {
            let (share, exchange) = (times.iter().copied().fold(0.0, f64::max), self.exchange_seconds(ranks));
            let Scaling { speed_up, efficiency, .. } =
                Scaling::new(self.one_worker_seconds / (share + exchange), ranks);
            let times = [share, exchange, share + exchange].map(seconds);
            table.row([ranks.to_string()].into_iter().chain(times).chain([fixed(speed_up, 2), fixed(efficiency, 3)]));
            points.push((ranks as f64, speed_up));
        }
        page.table("projection", &table);
        let mut plot =
            LinePlot::new("Projection, not a measurement", "Ranks", "Projected S").scales(Scale::Log2, Scale::Linear);
        plot.add(Series::new(&self.circuit, points).dashed());
        page.line_plot("projection", &plot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exchange_is_a_tree_for_the_job_and_one_link_for_the_states() {
        let projection = Projection {
            circuit: String::new(),
            vectors: 0,
            one_worker_seconds: 0.0,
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
