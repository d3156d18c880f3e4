//! Decides which worker takes which faults next.
//!
//! Large batches pack best, so each worker holds just one and takes it through the test in short time slices. When a worker
//! runs out, the next batch to come back is divided with it, from the vector that it has reached.
//!
//! Worker 0 runs the screen, and the others begin meanwhile. If they are many, they begin on all the faults. If they are
//! few, a quick screen of the test's start first finds faults that are sure to pass, so that none of their work is lost.

use std::time::Duration;

use stuckat_run::{Job, Snapshot};

use crate::deal::{Dealer, FINAL_RUNS, PASSING_RUNS};
use crate::task::{Reply, Task};

/// The faults for each thread below which a batch is not worth dividing.
const SMALLEST_BATCH: usize = 64;
/// The same for a batch that cannot pause, which pays for a good simulation and a screen of its own.
const SMALLEST_WHOLE_BATCH: usize = 1024;
/// With a checkpoint, a share that cannot pause is cut into this many batches.
const SAVES_PER_SHARE: usize = 8;
/// The quick screen takes this part of the test.
const QUICK_SCREEN_PART: usize = 16;
/// So many workers would run out of the faults that pass it.
const MANY_WORKERS: usize = 4;
/// Time slices grow as the run goes on. The first are long against a message, and short against a run worth spreading.
const SHORTEST_SLICE: Duration = Duration::from_millis(100);
const LONGEST_SLICE: Duration = Duration::from_secs(5);
/// A worker is late when it has taken this many times as long as any task before, and this many slices.
const LATE: (u32, u32) = (3, 10);

/// How a job is handed out.
#[derive(Clone, Copy, Debug)]
pub struct DispatchOptions {
    /// Whether faults go to whichever worker is free. Otherwise each has one share, fixed at the start.
    pub on_demand: bool,
    /// Whether the workers' scheme has a [plan](stuckat_run::Scheme::plan), and so can pause.
    pub can_pause: bool,
    /// Whether there is a checkpoint, so that results should come back before the end.
    pub saves: bool,
}

impl DispatchOptions {
    /// Batches on demand.
    pub fn new(can_pause: bool, saves: bool) -> Self {
        Self { on_demand: true, can_pause, saves }
    }
}

#[derive(Clone, Debug, Default)]
struct WorkerRecord {
    threads: usize,
    batch: Vec<usize>,
    busy_since: Option<Duration>,
    last_task_time: Duration,
    /// The worker that has the same batch, to see which is faster.
    rival: Option<usize>,
    was_overtaken: bool,
}

/// Hands out a snapshot's faults. Times are counted from the start of the run.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    options: DispatchOptions,
    dealer: Dealer,
    workers: Vec<WorkerRecord>,
    /// The lengths of the screens still to do, the next one last.
    screens: Vec<usize>,
    /// Faults that wait for a screen.
    held: Vec<usize>,
    /// Faults that wait for a worker.
    loose: Vec<usize>,
    faults_at_start: usize,
}

impl Dispatcher {
    /// A dispatcher for workers that have these numbers of threads.
    pub fn new(job: &Job<'_>, snapshot: &Snapshot, threads: &[usize], options: DispatchOptions) -> Self {
        let (dealer, faults_progress, vectors) = (Dealer::new(job), snapshot.faults(), job.test().len());
        let faults = dealer.shuffle(snapshot.unfinished(), threads.len() * FINAL_RUNS);
        let may_screen = options.can_pause && job.is_screened();
        let screens = may_screen && faults.iter().any(|&fault| faults_progress[fault].observable_until.is_none());
        let others_start = options.on_demand && threads.len() > 1;
        let goes_on =
            |fault: usize| others_start && (threads.len() >= MANY_WORKERS || faults_progress[fault].next_vector > 0);
        let (held, loose): (Vec<_>, _) = faults.iter().partition(|&&fault| screens && !goes_on(fault));
        let quick = (vectors / QUICK_SCREEN_PART).next_multiple_of(32);
        let is_quick_useful = others_start && !held.is_empty() && quick > 0 && 2 * quick <= vectors;
        let screens = [screens.then_some(vectors), is_quick_useful.then_some(quick)].into_iter().flatten().collect();
        let workers = threads.iter().map(|&threads| WorkerRecord { threads, ..WorkerRecord::default() }).collect();
        Self { options, dealer, workers, screens, held, loose, faults_at_start: faults.len() }
    }

    /// The tasks to give out now, each with its worker. Call it after each reply, and now and then between them.
    pub fn next_tasks(&mut self, snapshot: &Snapshot, now: Duration) -> Vec<(usize, Task)> {
        let mut tasks = Vec::new();
        if let (Some(&vectors), None) = (self.screens.last(), self.workers[0].busy_since) {
            self.workers[0].busy_since = Some(now);
            tasks.push((0, Task::Screen(vectors)));
        }
        let free: Vec<usize> = (0..self.workers.len()).filter(|&at| self.workers[at].busy_since.is_none()).collect();
        if free.is_empty() {
            return tasks;
        }
        if self.options.on_demand {
            self.relieve_late_workers(&free, now);
        }
        let is_open = |fault: &usize| !snapshot.faults()[*fault].is_done();
        self.loose.retain(is_open);
        free.iter().for_each(|&worker| self.workers[worker].batch.retain(is_open));
        if self.loose.is_empty() && self.workers.iter().all(|one| one.busy_since.is_none() && one.batch.is_empty()) {
            self.loose = snapshot.unfinished();
        }
        let (mut idle, holders): (Vec<_>, Vec<_>) = free.iter().partition(|&&at| self.workers[at].batch.is_empty());
        idle.iter().for_each(|&worker| self.end_race(worker));
        self.hand_out_loose(&mut idle);
        if self.options.on_demand && self.options.can_pause {
            holders.into_iter().for_each(|holder| self.divide(holder, &mut idle));
        }
        for worker in free {
            if !self.workers[worker].batch.is_empty() {
                self.workers[worker].busy_since = Some(now);
                tasks.push((worker, self.task_for(worker, snapshot, now)));
            }
        }
        tasks
    }

    /// Enters a worker's reply in the snapshot.
    pub fn receive(&mut self, worker: usize, reply: Reply, snapshot: &mut Snapshot, now: Duration) {
        let record = &mut self.workers[worker];
        let task_time = now.saturating_sub(record.busy_since.take().unwrap_or(now));
        match reply {
            Reply::Advanced(faults_progress) => {
                record.last_task_time = task_time;
                let advanced = faults_progress.into_iter().map(|(fault, new)| usize::from(snapshot.update(fault, new)));
                if advanced.sum::<usize>() == 0 && record.rival.is_some() {
                    record.was_overtaken = true;
                    record.batch.clear();
                }
            }
            Reply::Screened(observable_until) => {
                let vectors = self.screens.pop().unwrap_or(0);
                let is_whole_test = self.screens.is_empty();
                if is_whole_test {
                    snapshot
                        .unfinished()
                        .into_iter()
                        .for_each(|fault| snapshot.set_observable_until(fault, observable_until[fault]));
                }
                // A fault that shows only at the very start may end early, which the whole screen will tell.
                let may_go = |fault: &mut usize| is_whole_test || 2 * observable_until[*fault] as usize > vectors;
                self.loose.extend(self.held.extract_if(.., may_go));
            }
        }
    }

    fn relieve_late_workers(&mut self, free: &[usize], now: Duration) {
        let longest = self.workers.iter().map(|record| record.last_task_time).max().unwrap_or_default();
        let patience = (longest * LATE.0).max(slice_time(now) * LATE.1);
        if free.iter().any(|&worker| self.workers[worker].batch.is_empty()) && self.loose.is_empty() {
            for record in &mut self.workers {
                if record.busy_since.is_some_and(|since| now > since + patience) {
                    self.loose.append(&mut record.batch);
                }
            }
            self.loose.sort_unstable();
            self.loose.dedup();
        }
    }

    fn hand_out_loose(&mut self, idle: &mut Vec<usize>) {
        if self.loose.is_empty() || idle.is_empty() {
            return;
        }
        if self.options.on_demand && !self.options.can_pause {
            // Such a batch cannot be divided later. So they shrink, for the workers to end together.
            for &worker in &*idle {
                let half = self.part_for(worker, self.loose.len()) / self.workers.len().min(2);
                let size = half.max(self.smallest_whole_batch(worker)).min(self.loose.len());
                self.workers[worker].batch = self.loose.drain(..size).collect();
            }
            return;
        }
        let count = if self.options.on_demand { self.worth_dividing_among(self.loose.len(), idle) } else { idle.len() };
        let (faults, takers) = (std::mem::take(&mut self.loose), idle.drain(..count).collect::<Vec<_>>());
        self.deal(faults, &takers);
    }

    /// Lets idle workers take parts of a batch that has just come back.
    fn divide(&mut self, holder: usize, idle: &mut Vec<usize>) {
        if idle.is_empty() || self.workers[holder].rival.is_some() {
            return;
        }
        // The batches that are still out should get helpers too.
        let helpers = idle.len().div_ceil(self.workers.iter().filter(|record| !record.batch.is_empty()).count());
        let mut takers = [&[holder], &idle[..helpers]].concat();
        takers.truncate(self.worth_dividing_among(self.workers[holder].batch.len(), &takers));
        if takers.len() > 1 {
            idle.drain(..takers.len() - 1);
            let faults = std::mem::take(&mut self.workers[holder].batch);
            self.deal(faults, &takers);
        } else if let Some(place) = idle.iter().position(|&worker| !self.workers[worker].was_overtaken) {
            // Even a small batch would hold everyone up on a slow host. Of two that run it, the slower drops out.
            let rival = idle.remove(place);
            self.workers[rival].batch = self.workers[holder].batch.clone();
            (self.workers[rival].rival, self.workers[holder].rival) = (Some(holder), Some(rival));
        }
    }

    fn end_race(&mut self, worker: usize) {
        if let Some(rival) = self.workers[worker].rival.take() {
            self.workers[rival].rival = None;
        }
    }

    /// How many of the workers, at least the first, that many faults can keep busy.
    fn worth_dividing_among(&self, faults: usize, workers: &[usize]) -> usize {
        let mut needed = 0;
        let is_filled = |worker: &&usize| {
            needed += SMALLEST_BATCH * self.workers[**worker].threads;
            needed <= faults
        };
        workers.iter().take_while(is_filled).count().max(1)
    }

    fn deal(&mut self, faults: Vec<usize>, takers: &[usize]) {
        let threads: Vec<usize> = takers.iter().map(|&worker| self.workers[worker].threads).collect();
        let runs_each = if self.options.on_demand { PASSING_RUNS } else { FINAL_RUNS };
        let batches = self.dealer.deal(faults, &threads, runs_each);
        takers.iter().zip(batches).for_each(|(&worker, batch)| self.workers[worker].batch = batch);
    }

    /// The part of that many faults that matches the worker's part of the threads.
    fn part_for(&self, worker: usize, faults: usize) -> usize {
        (faults * self.workers[worker].threads).div_ceil(self.workers.iter().map(|record| record.threads).sum())
    }

    fn smallest_whole_batch(&self, worker: usize) -> usize {
        self.part_for(worker, self.faults_at_start).min(SMALLEST_WHOLE_BATCH * self.workers[worker].threads)
    }

    fn task_for(&self, worker: usize, snapshot: &Snapshot, now: Duration) -> Task {
        let batch = self.workers[worker].batch.iter().copied();
        if self.options.can_pause {
            return Task::TimeSlice(
                batch.map(|fault| (fault, snapshot.faults()[fault].clone())).collect(),
                slice_time(now),
            );
        }
        let between_saves = self.part_for(worker, self.faults_at_start).div_ceil(SAVES_PER_SHARE);
        let most = if self.options.saves { between_saves.max(self.smallest_whole_batch(worker)) } else { usize::MAX };
        Task::Whole(batch.take(most).collect())
    }
}

fn slice_time(now: Duration) -> Duration {
    (now / 12).clamp(SHORTEST_SLICE, LONGEST_SLICE)
}
