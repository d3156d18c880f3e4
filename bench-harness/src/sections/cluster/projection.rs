//! What a run with shares on demand would take on any number of hosts.
//!
//! The real dispatcher hands out real tasks, by a clock of our own. One worker does them all, one at a time, and each
//! task's time goes to the rank that it was meant for. Only the network and each rank's good circuit are modelled.

use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, ensure};
use serde::Serialize;
use stuckat::cluster::{JobData, Reply, Task, Worker};
use stuckat::{Snapshot, Status};
use stuckat_shard::{DispatchOptions, Dispatcher};

use crate::job::Job;
use crate::workload::Workload;

/// Gigabit Ethernet.
pub(super) const BYTES_PER_SECOND: f64 = 110e6;
pub(super) const LATENCY_SECONDS: f64 = 100e-6;

/// The job goes down a binary tree.
pub(super) fn broadcast_seconds(bytes: usize, ranks: usize) -> f64 {
    f64::from(ranks.next_power_of_two().ilog2()) * (bytes as f64 / BYTES_PER_SECOND + LATENCY_SECONDS)
}

/// The time for which a message takes up rank 0's link. Its own tasks need none.
fn message_seconds(rank: usize, message: &impl Serialize) -> Result<f64> {
    Ok(if rank == 0 { 0.0 } else { postcard::to_stdvec(message)?.len() as f64 / BYTES_PER_SECOND + LATENCY_SECONDS })
}

/// Does the work, and adds its seconds to the clock.
fn on_clock<T>(clock: &mut f64, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    *clock += began.elapsed().as_secs_f64();
    result
}

#[derive(Clone, Copy)]
struct Rank {
    free_since: f64,
    /// The seconds that it has spent on the good circuit, which every rank simulates for itself.
    good_done: f64,
}

impl Rank {
    /// Gives when it ends a task that comes at that time, and that needs so many seconds of the good circuit done.
    fn take(&mut self, arrival: f64, work: f64, good_needed: f64) -> f64 {
        // An idle rank looks ahead in the good circuit.
        self.good_done += (arrival - self.free_since).max(0.0);
        let good = (good_needed - self.good_done).max(0.0);
        self.good_done += good;
        self.free_since = self.free_since.max(arrival) + good + work;
        self.free_since
    }
}

/// The share of the test that a task's faults went through. The whole test's screen needs all of it.
fn share_reached(reply: &Reply, screened: usize, vectors: usize) -> f64 {
    let Reply::Advanced(faults) = reply else { return f64::from(screened == vectors) };
    let reached = faults.iter().map(|(_, progress)| match progress.status {
        Status::Detected { vector } => vector,
        _ => progress.next_vector,
    });
    (f64::from(reached.max().unwrap_or(0)) / vectors as f64).min(1.0)
}

/// The seconds from reading the circuit to the last reply.
pub(super) fn projected_seconds(job: &Job, ranks: usize) -> Result<f64> {
    let (mut now, Workload { path, liberty, .. }) = (0.0, &job.workload);
    on_clock(&mut now, || Workload::read(None, path, liberty).map(|workload| workload.circuit().collapsed_faults()))?;
    let campaign = job.simulation().threads(1).campaign()?;
    let whole = campaign.job();
    let mut snapshot = Snapshot::new(whole.faults().len(), whole.test().len());
    let options = DispatchOptions::new(true, false);
    let mut dispatcher = on_clock(&mut now, || Dispatcher::new(&whole, &snapshot, &vec![1; ranks], options));
    let (data, start) = (JobData::new(&whole), now);
    now += broadcast_seconds(postcard::to_stdvec(&data)?.len(), ranks);

    let (mut ready, mut good_seconds) = (now, 0.0);
    let received = on_clock(&mut ready, || data.build())?;
    let new_worker =
        || Worker::new(received.job()?.with_settings(job.settings())?, campaign.scheme(), campaign.executor());
    let mut worker = on_clock(&mut ready, new_worker)?;
    on_clock(&mut good_seconds, || while worker.look_ahead() {});

    let mut ranks = vec![Rank { free_since: ready, good_done: 0.0 }; ranks];
    let mut replies: Vec<(f64, usize, Reply)> = Vec::new();
    let since_start = |now: f64| Duration::from_secs_f64(now - start);
    while snapshot.left() > 0 {
        let time = since_start(now);
        let tasks: Vec<(usize, Task)> = on_clock(&mut now, || dispatcher.next_tasks(&snapshot, time));
        for (rank, task) in tasks {
            now += message_seconds(rank, &task)?;
            let (mut work, screened) = (0.0, if let Task::Screen(vectors) = task { vectors } else { 0 });
            let reply = on_clock(&mut work, || worker.run(task))?;
            let good_needed = good_seconds * share_reached(&reply, screened, whole.test().len());
            replies.push((ranks[rank].take(now, work, good_needed), rank, reply));
        }
        replies.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (sent, rank, reply) = replies.pop().context("faults are left, and no rank has a task")?;
        now = now.max(sent) + message_seconds(rank, &reply)?;
        let time = since_start(now);
        on_clock(&mut now, || dispatcher.receive(rank, reply, &mut snapshot, time));
    }
    ensure!(
        snapshot.statuses().as_deref() == Some(job.answer()?),
        "{} ranks gave a wrong answer on {job}",
        ranks.len()
    );
    Ok(now)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::tests::uart;

    #[test]
    fn a_rank_simulates_the_good_circuit_once_and_does_so_while_it_is_idle() {
        let mut rank = Rank { free_since: 1.0, good_done: 0.0 };
        assert_eq!(rank.take(0.0, 2.0, 4.0), 7.0);
        assert_eq!(rank.take(7.0, 2.0, 3.0), 9.0);
        assert_eq!(rank.take(12.0, 2.0, 8.0), 15.0);
    }

    #[test]
    fn imaginary_ranks_give_the_one_answer() {
        let mut job = uart(600).copies(2).unwrap();
        for (screen, ranks) in [(false, 2), (true, 7), (true, 256)] {
            job.conditions.screen = screen;
            assert!(projected_seconds(&job, ranks).unwrap() > broadcast_seconds(0, ranks));
        }
    }
}
