//! Keeps each worker on a core of its own, so that where the system puts threads adds no noise. Linux only.

use std::path::Path;

use stuckat::{Executor, Member, RunError};

use super::topology::{CPU_FOLDER, hardware_threads};

#[cfg(target_os = "linux")]
mod system {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    pub(in crate::machine) fn allowed_cpus() -> Vec<usize> {
        let Ok(allowed) = sched_getaffinity(None) else { return Vec::new() };
        (0..CpuSet::MAX_CPU).filter(|&cpu| allowed.is_set(cpu)).collect()
    }

    /// The calling thread gets its other cores back afterwards, since threads and processes that it starts inherit them.
    pub(super) fn on_cpu<T>(cpu: usize, work: impl FnOnce() -> T) -> T {
        let Ok(before) = sched_getaffinity(None) else { return work() };
        let mut only = CpuSet::new();
        only.set(cpu);
        _ = sched_setaffinity(None, &only);
        let result = work();
        _ = sched_setaffinity(None, &before);
        result
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub(in crate::machine) fn allowed_cpus() -> Vec<usize> {
        Vec::new()
    }

    pub(super) fn on_cpu<T>(_: usize, work: impl FnOnce() -> T) -> T {
        work()
    }
}

pub(super) use system::allowed_cpus;

/// The hardware thread of each worker. The default has none, and pins nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Placement(Vec<usize>);

impl Placement {
    pub(crate) fn detect() -> Self {
        let threads = hardware_threads(Path::new(CPU_FOLDER), &allowed_cpus()).unwrap_or_default();
        Self(threads.iter().map(|thread| thread.cpu).collect())
    }

    pub(crate) fn pins(&self) -> bool {
        !self.0.is_empty()
    }

    /// Does the work of one of so many workers. If they outnumber the cores, the system places them.
    pub(crate) fn run_as<T>(&self, worker: usize, workers: usize, work: impl FnOnce() -> T) -> T {
        if workers <= self.0.len() { system::on_cpu(self.0[worker], work) } else { work() }
    }

    /// Does a run that has so many threads. With one, the calling thread may be the worker.
    pub(crate) fn lead<T>(&self, threads: usize, work: impl FnOnce() -> T) -> T {
        if threads == 1 { self.run_as(0, 1, work) } else { work() }
    }
}

/// An executor whose workers are pinned.
pub(crate) struct Pinned<'a> {
    pub(crate) executor: Box<dyn Executor>,
    pub(crate) placement: &'a Placement,
}

impl Executor for Pinned<'_> {
    fn name(&self) -> &str {
        self.executor.name()
    }

    fn threads(&self) -> usize {
        self.executor.threads()
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        self.executor
            .tasks(count, &|worker, index| self.placement.run_as(worker, self.threads(), || task(worker, index)))
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        self.executor.team(size, &|member| self.placement.run_as(member.index(), self.threads(), || work(member)))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_worker_has_one_core_while_it_works_unless_the_cores_are_too_few() {
        let allowed = allowed_cpus();
        let placement = Placement(allowed.iter().rev().copied().collect());
        for (threads, is_pinned) in [(1, true), (allowed.len(), true), (allowed.len() + 1, false)] {
            let executor = Pinned { executor: stuckat::executor_named("std", threads).unwrap(), placement: &placement };
            let check = |worker: usize| {
                let expected = if is_pinned { &placement.0[worker..=worker] } else { &allowed };
                assert_eq!(allowed_cpus(), expected);
            };
            executor.team(threads, &|member| check(member.index())).unwrap();
            executor.tasks(5, &|worker, _| check(worker)).unwrap();
            assert_eq!(allowed_cpus(), allowed);
        }
    }
}
