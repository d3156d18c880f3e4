use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::parked_threads::run_on_threads;
use crate::{Executor, Member, PanicGuard, RunError, Team};

/// The executor that needs only the standard library: threads that are kept between calls, and a shared counter for tasks.
#[derive(Clone, Copy, Debug)]
pub struct StdThreads {
    threads: usize,
}

impl StdThreads {
    /// An executor with that many threads. The caller works only if it would be the one.
    pub const fn new(threads: usize) -> Self {
        Self { threads: if threads == 0 { 1 } else { threads } }
    }
}

impl Executor for StdThreads {
    fn name(&self) -> &str {
        "std"
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        let (next, guard) = (AtomicUsize::new(0), PanicGuard::default());
        self.team(count, &|member| {
            while let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count) {
                guard.run(|| task(member.index(), index));
            }
        })?;
        guard.finish()
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let team = Team::new(size.clamp(1, self.threads));
        if team.size() == 1 {
            team.run_member(0, work);
            return team.finish();
        }
        // A woken thread may be queued on the caller's core, and would wait a whole tick there if the caller went on.
        let refused = |error: std::io::Error| team.fail(RunError::Spawn(error.to_string()));
        run_on_threads(team.size(), &|index| team.run_member(index, work), refused);
        team.finish()
    }
}
