use std::sync::Mutex;

use crossbeam_deque::{Steal, Stealer, Worker};
use stuckat_core::{Executor, Member, PanicGuard, RunError, StdThreads, lock};

/// Deals the tasks out to a deque for each thread. A thread whose own is empty steals from the others.
#[derive(Clone, Copy, Debug)]
pub struct WorkStealing {
    threads: StdThreads,
}

impl WorkStealing {
    /// An executor with that many threads.
    pub fn new(threads: usize) -> Self {
        Self { threads: StdThreads::new(threads) }
    }
}

impl Executor for WorkStealing {
    fn name(&self) -> &str {
        "deque"
    }

    fn threads(&self) -> usize {
        self.threads.threads()
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        let deques: Vec<Worker<usize>> = (0..count.clamp(1, self.threads())).map(|_| Worker::new_fifo()).collect();
        (0..count).for_each(|index| deques[index % deques.len()].push(index));
        let stealers: Vec<Stealer<usize>> = deques.iter().map(Worker::stealer).collect();
        let deques: Vec<_> = deques.into_iter().map(Mutex::new).collect();
        let guard = PanicGuard::default();
        self.team(deques.len(), &|member| {
            let (worker, own) = (member.index(), lock(&deques[member.index()]));
            let victims = || stealers[worker + 1..].iter().chain(&stealers[..worker]);
            let steal = || std::iter::repeat_with(|| victims().map(Stealer::steal).collect::<Steal<_>>());
            while let Some(index) = own.pop().or_else(|| steal().find(|attempt| !attempt.is_retry())?.success()) {
                guard.run(|| task(worker, index));
            }
        })?;
        guard.finish()
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        self.threads.team(size, work)
    }
}
