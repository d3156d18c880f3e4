use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use stuckat_core::{Executor, Member, PanicGuard, RunError, Team};

/// A rayon pool of its own. The calling thread sleeps while the pool works.
#[derive(Debug)]
pub struct RayonPool {
    pool: ThreadPool,
}

impl RayonPool {
    /// Starts that many threads.
    pub fn new(threads: usize) -> Result<Self, RunError> {
        let pool = ThreadPoolBuilder::new().num_threads(threads.max(1)).build();
        Ok(Self { pool: pool.map_err(|error| RunError::Spawn(error.to_string()))? })
    }
}

impl Executor for RayonPool {
    fn name(&self) -> &str {
        "rayon"
    }

    fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        let guard = PanicGuard::default();
        let run = |index| guard.run(|| task(self.pool.current_thread_index().unwrap_or(0), index));
        self.pool.install(|| (0..count).into_par_iter().with_max_len(1).for_each(run));
        guard.finish()
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let team = Team::new(size.clamp(1, self.threads()));
        // Ordinary tasks could queue behind a member that waits for them. A broadcast gives each a thread.
        self.pool.broadcast(|thread| {
            if thread.index() < team.size() {
                team.run_member(thread.index(), work);
            }
        });
        team.finish()
    }
}
