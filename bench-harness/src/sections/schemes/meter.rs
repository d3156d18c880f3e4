//! An executor that passes everything on, and notes how long the workers were busy and how long they waited.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use stuckat::{Executor, Member, RunError};

/// A sum of times that any thread may add to.
#[derive(Debug, Default)]
pub(super) struct Total(AtomicU64);

impl Total {
    pub(super) fn add(&self, time: Duration) {
        self.0.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    pub(super) fn time<T>(&self, work: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let result = work();
        self.add(began.elapsed());
        result
    }

    pub(super) fn seconds(&self) -> f64 {
        self.0.load(Relaxed) as f64 / 1e9
    }
}

pub(super) struct Meter<'a> {
    executor: &'a dyn Executor,
    /// The caller's time in the executor.
    pub(super) inside: Total,
    pub(super) busy: Total,
    pub(super) waited: Total,
}

impl<'a> Meter<'a> {
    pub(super) fn new(executor: &'a dyn Executor) -> Self {
        Self { executor, inside: Total::default(), busy: Total::default(), waited: Total::default() }
    }
}

impl Executor for Meter<'_> {
    fn name(&self) -> &str {
        self.executor.name()
    }

    fn threads(&self) -> usize {
        self.executor.threads()
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        self.inside.time(|| self.executor.tasks(count, &|worker, index| self.busy.time(|| task(worker, index))))
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let metered = |member: &Member<'_>| {
            let began = Instant::now();
            work(member);
            self.busy.add(began.elapsed().saturating_sub(member.waited()));
            self.waited.add(member.waited());
        };
        self.inside.time(|| self.executor.team(size, &metered))
    }
}
