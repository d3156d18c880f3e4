//! Who runs the tasks: the threads of this process, and perhaps other processes.

use std::sync::Mutex;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError, lock};
use stuckat_kernel::program::Program;
use stuckat_netlist::{SplitMix64, Test};
use stuckat_run::Simulators;

use crate::control::{Alarm, Stop};
use crate::frontier::{Detection, Frontier};
use crate::subject::Subject;
use crate::wire::Wire;
use crate::workbench::Workbench;

/// The processes of one run. Each runs the same search on the same inputs, and takes its share of every batch of
/// tasks. All end with the same test.
pub trait Peers {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn count(&self) -> usize;

    /// Waits until every process has called this, and gives all their messages, by rank. It is called only on the
    /// thread that started the search.
    fn all_gather(&self, message: Vec<u8>) -> Vec<Vec<u8>>;
}

/// The threads of this process, each with its own simulators.
#[derive(Clone, Copy)]
struct Threads<'a, 's> {
    subject: &'s Subject<'s>,
    executor: &'a dyn Executor,
    benches: &'a [Mutex<Option<Workbench<'s>>>],
}

impl<'s> Threads<'_, 's> {
    fn map<R: Send>(
        self,
        count: usize,
        task: impl Fn(&mut Workbench<'s>, usize) -> R + Sync,
    ) -> Result<Vec<R>, RunError> {
        let results: Vec<Mutex<Option<R>>> = (0..count).map(|_| Mutex::new(None)).collect();
        self.executor.tasks(count, &|worker, index| {
            let mut bench = lock(&self.benches[worker]);
            *lock(&results[index]) = Some(task(bench.get_or_insert_with(|| Workbench::new(self.subject)), index));
        })?;
        Ok(results.iter().filter_map(|result| lock(result).take()).collect())
    }
}

pub(crate) struct Workers<'a> {
    pub(crate) subject: &'a Subject<'a>,
    /// Ends the present stage.
    pub(crate) alarm: Alarm<'a>,
    /// Ends even the simulation of what that stage found.
    last_alarm: Alarm<'a>,
    /// Every process draws the same numbers from it.
    pub(crate) random: SplitMix64,
    executor: &'a dyn Executor,
    peers: Option<&'a dyn Peers>,
    benches: Vec<Mutex<Option<Workbench<'a>>>>,
    /// For a frontier that all the threads take on together.
    simulators: Mutex<Simulators>,
    count: usize,
}

impl<'a> Workers<'a> {
    pub(crate) fn new(
        subject: &'a Subject<'a>,
        [alarm, last_alarm]: [Alarm<'a>; 2],
        executor: &'a dyn Executor,
        peers: Option<&'a dyn Peers>,
    ) -> Result<Self, RunError> {
        let benches = (0..executor.threads()).map(|_| Mutex::new(None)).collect();
        let (random, peers) = (SplitMix64::new(subject.options.seed), peers.filter(|peers| peers.count() > 1));
        let mut workers = Self {
            subject,
            alarm,
            last_alarm,
            random,
            executor,
            peers,
            benches,
            simulators: Mutex::default(),
            count: 0,
        };
        workers.count = workers.gather(executor.threads())?.iter().sum();
        Ok(workers)
    }

    /// The threads of all the processes.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Whether the alarm has rung in any process.
    pub(crate) fn agreed_stop(&self) -> Result<Option<Stop>, RunError> {
        self.agree(self.alarm)
    }

    /// Whether that alarm has.
    pub(crate) fn agree(&self, alarm: Alarm<'_>) -> Result<Option<Stop>, RunError> {
        const CAUSES: [Option<Stop>; 3] = [None, Some(Stop::TimeLimit), Some(Stop::Interrupted)];
        let cause = alarm.cause();
        let own = CAUSES.iter().position(|&known| known == cause).unwrap_or(0);
        Ok(self.gather(own)?.into_iter().max().and_then(|gravest| *CAUSES.get(gravest)?))
    }

    /// Runs tasks, each with random numbers of its own, and gives every process all the results in order.
    pub(crate) fn map<R: Wire + Send>(
        &mut self,
        count: usize,
        task: impl Fn(&mut Workbench<'a>, usize, &mut SplitMix64) -> R + Sync,
    ) -> Result<Vec<R>, RunError> {
        let mut seeds = SplitMix64::new(self.random.next_u64());
        let seeds: Vec<u64> = (0..count).map(|_| seeds.next_u64()).collect();
        let (rank, ranks) = self.peers.map_or((0, 1), |peers| (peers.rank(), peers.count()));
        let (first, end) = ((count * rank).div_ceil(ranks), (count * (rank + 1)).div_ceil(ranks));
        let own = self
            .threads()
            .map(end - first, |bench, at| task(bench, first + at, &mut SplitMix64::new(seeds[first + at])))?;
        let results: Vec<R> = self.gather(own)?.into_iter().flatten().collect();
        if results.len() == count { Ok(results) } else { Err(out_of_step()) }
    }

    /// Takes a frontier through the test, on this process's threads.
    pub(crate) fn advance(&self, frontier: &mut Frontier, test: &Test) -> Result<Vec<Detection>, RunError> {
        self.advance_until(frontier, test, || false)
    }

    /// The same, but it gives nothing if the last alarm rings in any process.
    pub(crate) fn try_advance(
        &self,
        mut frontier: Frontier,
        sequence: &Sequence,
    ) -> Result<Option<(Frontier, Vec<Detection>)>, RunError> {
        let alarm = self.last_alarm;
        let detections = self.advance_until(&mut frontier, &sequence.to_vectors().into(), || alarm.rings())?;
        Ok(self.agree(alarm)?.is_none().then_some((frontier, detections)))
    }

    fn advance_until(
        &self,
        frontier: &mut Frontier,
        test: &Test,
        is_late: impl Fn() -> bool + Sync,
    ) -> Result<Vec<Detection>, RunError> {
        frontier.advance(self.subject, test, (self.executor, &mut lock(&self.simulators)), is_late)
    }

    /// The value that the first process has.
    pub(crate) fn of_first_rank<T: Wire>(&self, own: T) -> Result<T, RunError> {
        Ok(self.gather(own)?.swap_remove(0))
    }

    fn threads(&self) -> Threads<'_, 'a> {
        Threads { subject: self.subject, executor: self.executor, benches: &self.benches }
    }

    fn gather<T: Wire>(&self, own: T) -> Result<Vec<T>, RunError> {
        gather(self.peers, own)
    }
}

/// An amount of work that has a fixed part, and a part for each of the program's nodes.
pub(crate) fn scaled([fixed, per_node]: [u64; 2], program: &Program) -> u64 {
    fixed + per_node * program.node_count() as u64
}

/// Every process's value, by rank.
pub(crate) fn gather<T: Wire>(peers: Option<&dyn Peers>, own: T) -> Result<Vec<T>, RunError> {
    let Some(peers) = peers else { return Ok(vec![own]) };
    let mut message = Vec::new();
    own.write(&mut message);
    let read = |message: &Vec<u8>| T::read(&mut message.as_chunks().0.iter()).ok_or_else(out_of_step);
    peers.all_gather(message).iter().map(read).collect()
}

fn out_of_step() -> RunError {
    RunError::InvalidJob("the processes do not run the same search: give each the same files and options".to_owned())
}
