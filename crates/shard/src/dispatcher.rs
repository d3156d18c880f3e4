//! Decides which worker takes which faults next.
//!
//! Large batches pack best, so each worker holds just one and takes it through the test in short *legs*. When a worker
//! runs out, the next batch to come back is divided with it, from the vector that it has reached.
//!
//! The screen does not divide, so worker 0 alone runs it. A quick screen of the test's start first finds faults that
//! are sure to pass, and the other workers begin on those meanwhile.

use std::time::Duration;

use stuckat_core::Job;

use crate::deal::{Dealer, FINAL_RUNS, PASSING_RUNS};
use crate::{Ledger, Reply, Task};

/// The faults for each thread below which a batch is not worth dividing.
const SMALLEST_BATCH: usize = 64;
/// The same for a batch that cannot pause, which pays for a good simulation and a screen of its own.
const SMALLEST_WHOLE_BATCH: usize = 1024;
/// With a checkpoint, a share that cannot pause is cut into this many batches.
const SAVES_PER_SHARE: usize = 8;
/// The quick screen takes this part of the test.
const QUICK_SCREEN_PART: usize = 16;
/// Legs grow as the run goes on. The first are long against a message, and short against a run worth spreading.
const SHORTEST_LEG: Duration = Duration::from_millis(200);
const LONGEST_LEG: Duration = Duration::from_secs(5);
/// A worker is late when it has taken this many times as long as any task before, and this many legs.
const LATE: (u32, u32) = (3, 10);

/// How a job is handed out.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// Whether faults go to whichever worker is free. Otherwise each has one share, fixed at the start.
    pub on_demand: bool,
    /// Whether the workers' scheme [can pause](crate::can_pause).
    pub can_pause: bool,
    /// Whether there is a checkpoint, so that results should come back before the end.
    pub saves: bool,
}

impl Policy {
    /// Batches on demand.
    pub fn new(can_pause: bool, saves: bool) -> Self {
        Self { on_demand: true, can_pause, saves }
    }
}

#[derive(Clone, Debug, Default)]
struct Member {
    threads: usize,
    batch: Vec<usize>,
    busy_since: Option<Duration>,
    last_task_time: Duration,
    /// The worker that has the same batch, to see which is faster.
    rival: Option<usize>,
    was_overtaken: bool,
}

/// Hands out a ledger's faults. Times are counted from the start of the run.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    policy: Policy,
    dealer: Dealer,
    members: Vec<Member>,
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
    pub fn new(job: &Job<'_>, ledger: &Ledger, threads: &[usize], policy: Policy) -> Self {
        let (dealer, standings, vectors) = (Dealer::new(job), ledger.standings(), job.test().len());
        let faults = dealer.shuffle(ledger.unfinished(), threads.len() * FINAL_RUNS);
        let may_screen = policy.can_pause && job.settings().screen && !job.start().is_empty();
        let screens = may_screen && faults.iter().any(|&fault| standings[fault].horizon.is_none());
        let others_start = policy.on_demand && threads.len() > 1;
        let (held, loose): (Vec<_>, _) =
            faults.iter().partition(|&&fault| screens && !(others_start && standings[fault].at > 0));
        let quick = (vectors / QUICK_SCREEN_PART).next_multiple_of(32);
        let is_quick_useful = others_start && !held.is_empty() && quick > 0 && 2 * quick <= vectors;
        let screens = [screens.then_some(vectors), is_quick_useful.then_some(quick)].into_iter().flatten().collect();
        let members = threads.iter().map(|&threads| Member { threads, ..Member::default() }).collect();
        Self { policy, dealer, members, screens, held, loose, faults_at_start: faults.len() }
    }

    /// The tasks to give out now, each with its worker. Call it after each reply, and now and then between them.
    pub fn next_tasks(&mut self, ledger: &Ledger, now: Duration) -> Vec<(usize, Task)> {
        let mut tasks = Vec::new();
        if let (Some(&vectors), None) = (self.screens.last(), self.members[0].busy_since) {
            self.members[0].busy_since = Some(now);
            tasks.push((0, Task::Screen(vectors)));
        }
        let free: Vec<usize> = (0..self.members.len()).filter(|&at| self.members[at].busy_since.is_none()).collect();
        if free.is_empty() {
            return tasks;
        }
        if self.policy.on_demand {
            self.relieve_late_workers(&free, now);
        }
        let is_open = |fault: &usize| !ledger.standings()[*fault].is_done();
        self.loose.retain(is_open);
        free.iter().for_each(|&worker| self.members[worker].batch.retain(is_open));
        if self.loose.is_empty() && self.members.iter().all(|one| one.busy_since.is_none() && one.batch.is_empty()) {
            self.loose = ledger.unfinished();
        }
        let (mut idle, holders): (Vec<_>, Vec<_>) = free.iter().partition(|&&at| self.members[at].batch.is_empty());
        idle.iter().for_each(|&worker| self.end_race(worker));
        self.hand_out_loose(&mut idle);
        if self.policy.on_demand && self.policy.can_pause {
            holders.into_iter().for_each(|holder| self.divide(holder, &mut idle));
        }
        for worker in free {
            if !self.members[worker].batch.is_empty() {
                self.members[worker].busy_since = Some(now);
                tasks.push((worker, self.task_for(worker, ledger, now)));
            }
        }
        tasks
    }

    /// Enters a worker's reply in the ledger.
    pub fn receive(&mut self, worker: usize, reply: Reply, ledger: &mut Ledger, now: Duration) {
        let member = &mut self.members[worker];
        let task_time = now.saturating_sub(member.busy_since.take().unwrap_or(now));
        match reply {
            Reply::Standings(standings) => {
                member.last_task_time = task_time;
                let advanced = standings.into_iter().map(|(fault, new)| usize::from(ledger.advance(fault, new)));
                if advanced.sum::<usize>() == 0 && member.rival.is_some() {
                    member.was_overtaken = true;
                    member.batch.clear();
                }
            }
            Reply::Horizons(horizons) => {
                let vectors = self.screens.pop().unwrap_or(0);
                let is_whole_test = self.screens.is_empty();
                if is_whole_test {
                    ledger.unfinished().into_iter().for_each(|fault| ledger.set_horizon(fault, horizons[fault]));
                }
                // A fault that shows only at the very start may end early, which the whole screen will tell.
                let may_go = |fault: &mut usize| is_whole_test || 2 * horizons[*fault] as usize > vectors;
                self.loose.extend(self.held.extract_if(.., may_go));
            }
        }
    }

    fn relieve_late_workers(&mut self, free: &[usize], now: Duration) {
        let longest = self.members.iter().map(|member| member.last_task_time).max().unwrap_or_default();
        let patience = (longest * LATE.0).max(leg_time(now) * LATE.1);
        if free.iter().any(|&worker| self.members[worker].batch.is_empty()) && self.loose.is_empty() {
            for member in &mut self.members {
                if member.busy_since.is_some_and(|since| now > since + patience) {
                    self.loose.append(&mut member.batch);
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
        if self.policy.on_demand && !self.policy.can_pause {
            // Such a batch cannot be divided later. So they shrink, for the workers to end together.
            for &worker in &*idle {
                let half = self.part_for(worker, self.loose.len()) / self.members.len().min(2);
                let size = half.max(self.smallest_whole_batch(worker)).min(self.loose.len());
                self.members[worker].batch = self.loose.drain(..size).collect();
            }
            return;
        }
        let count = if self.policy.on_demand { self.worth_dividing_among(self.loose.len(), idle) } else { idle.len() };
        let (faults, takers) = (std::mem::take(&mut self.loose), idle.drain(..count).collect::<Vec<_>>());
        self.deal(faults, &takers);
    }

    /// Lets idle workers take parts of a batch that has just come back.
    fn divide(&mut self, holder: usize, idle: &mut Vec<usize>) {
        if idle.is_empty() || self.members[holder].rival.is_some() {
            return;
        }
        // The batches that are still out should get helpers too.
        let helpers = idle.len().div_ceil(self.members.iter().filter(|member| !member.batch.is_empty()).count());
        let mut takers = [&[holder], &idle[..helpers]].concat();
        takers.truncate(self.worth_dividing_among(self.members[holder].batch.len(), &takers));
        if takers.len() > 1 {
            idle.drain(..takers.len() - 1);
            let faults = std::mem::take(&mut self.members[holder].batch);
            self.deal(faults, &takers);
        } else if let Some(place) = idle.iter().position(|&worker| !self.members[worker].was_overtaken) {
            // Even a small batch would hold everyone up on a slow host. Of two that run it, the slower drops out.
            let rival = idle.remove(place);
            self.members[rival].batch = self.members[holder].batch.clone();
            (self.members[rival].rival, self.members[holder].rival) = (Some(holder), Some(rival));
        }
    }

    fn end_race(&mut self, worker: usize) {
        if let Some(rival) = self.members[worker].rival.take() {
            self.members[rival].rival = None;
        }
    }

    /// How many of the workers, at least the first, that many faults can keep busy.
    fn worth_dividing_among(&self, faults: usize, workers: &[usize]) -> usize {
        let mut needed = 0;
        let is_filled = |worker: &&usize| {
            needed += SMALLEST_BATCH * self.members[**worker].threads;
            needed <= faults
        };
        workers.iter().take_while(is_filled).count().max(1)
    }

    fn deal(&mut self, faults: Vec<usize>, takers: &[usize]) {
        let threads: Vec<usize> = takers.iter().map(|&worker| self.members[worker].threads).collect();
        let runs_each = if self.policy.on_demand { PASSING_RUNS } else { FINAL_RUNS };
        let batches = self.dealer.deal(faults, &threads, runs_each);
        takers.iter().zip(batches).for_each(|(&worker, batch)| self.members[worker].batch = batch);
    }

    /// The part of that many faults that matches the worker's part of the threads.
    fn part_for(&self, worker: usize, faults: usize) -> usize {
        (faults * self.members[worker].threads).div_ceil(self.members.iter().map(|member| member.threads).sum())
    }

    fn smallest_whole_batch(&self, worker: usize) -> usize {
        self.part_for(worker, self.faults_at_start).min(SMALLEST_WHOLE_BATCH * self.members[worker].threads)
    }

    fn task_for(&self, worker: usize, ledger: &Ledger, now: Duration) -> Task {
        let batch = self.members[worker].batch.iter().copied();
        if self.policy.can_pause {
            return Task::Leg(batch.map(|fault| (fault, ledger.standings()[fault].clone())).collect(), leg_time(now));
        }
        let between_saves = self.part_for(worker, self.faults_at_start).div_ceil(SAVES_PER_SHARE);
        let most = if self.policy.saves { between_saves.max(self.smallest_whole_batch(worker)) } else { usize::MAX };
        Task::Whole(batch.take(most).collect())
    }
}

fn leg_time(now: Duration) -> Duration {
    (now / 40).clamp(SHORTEST_LEG, LONGEST_LEG)
}
