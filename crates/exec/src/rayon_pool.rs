use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use stuckat_core::{Executor, Member, PanicGuard, RunError, StdThreads, Team, lock};

/// A pool may have this many threads even on fewer cores.
const SMALL_POOL: usize = 16;

/// A rayon pool of its own. The calling thread sleeps while the pool works.
///
/// Each idle thread of a rayon pool polls every other for work, so a pool costs the square of its size. This one
/// therefore grows only to what a call can use, and never far past the cores.
#[derive(Debug)]
pub struct RayonPool {
    threads: usize,
    largest_pool: usize,
    pool: Mutex<Option<Arc<ThreadPool>>>,
}

impl RayonPool {
    /// An executor with that many threads. They are started when a call needs them.
    pub fn new(threads: usize) -> Self {
        let threads = threads.max(1);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads, largest_pool: threads.min(cores.max(SMALL_POOL)), pool: Mutex::new(None) }
    }

    /// The pool, replaced first if it has fewer threads than that.
    fn pool_of(&self, size: usize) -> Result<Arc<ThreadPool>, RunError> {
        let mut kept = lock(&self.pool);
        if let Some(pool) = kept.as_ref().filter(|pool| pool.current_num_threads() >= size) {
            return Ok(Arc::clone(pool));
        }
        let pool = ThreadPoolBuilder::new().num_threads(size).build();
        let pool = pool.map_err(|error| RunError::Spawn(error.to_string()))?;
        Ok(Arc::clone(kept.insert(Arc::new(pool))))
    }
}

impl Executor for RayonPool {
    fn name(&self) -> &str {
        "rayon"
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        let pool = self.pool_of(count.clamp(1, self.largest_pool))?;
        let guard = PanicGuard::default();
        let run = |index| guard.run(|| task(pool.current_thread_index().unwrap_or(0), index));
        pool.install(|| (0..count).into_par_iter().with_max_len(1).for_each(run));
        guard.finish()
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let team = Team::new(size.clamp(1, self.threads));
        if team.size() > self.largest_pool {
            // Members wait for each other, so each needs a thread, however few the cores are.
            return StdThreads::new(self.threads).team(size, work);
        }
        // Ordinary tasks could queue behind a member that waits for them. A broadcast gives each a thread.
        self.pool_of(team.size())?.broadcast(|thread| {
            if thread.index() < team.size() {
                team.run_member(thread.index(), work);
            }
        });
        team.finish()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;

    /// Runs that many tasks, and gives the size of the pool that rayon ran them on.
    fn pool_size_for_tasks(executor: &RayonPool, count: usize) -> usize {
        let size = AtomicUsize::new(0);
        executor.tasks(count, &|_, _| size.store(rayon::current_num_threads(), Relaxed)).unwrap();
        size.into_inner()
    }

    #[test]
    fn a_pool_has_no_more_threads_than_its_calls_and_the_cores_can_use() {
        let executor = RayonPool::new(1000);
        let most = std::thread::available_parallelism().unwrap().get().clamp(SMALL_POOL, 1000);
        assert_eq!(executor.threads(), 1000);
        assert_eq!([3, 5, 2, 5000].map(|count| pool_size_for_tasks(&executor, count)), [3, 5, 5, most]);
        assert_eq!(pool_size_for_tasks(&RayonPool::new(2), 5000), 2);
    }

    #[test]
    fn a_team_that_outnumbers_the_pool_runs_whole_beside_it() {
        let executor = RayonPool::new(4096);
        for (size, in_pool) in [(4, 4), (executor.largest_pool + 1, 0)] {
            let [members, pooled] = [0; 2].map(AtomicUsize::new);
            let work = |member: &Member<'_>| {
                member.barrier();
                members.fetch_add(1, Relaxed);
                pooled.fetch_add(usize::from(rayon::current_thread_index().is_some()), Relaxed);
            };
            executor.team(size, &work).unwrap();
            assert_eq!([members.into_inner(), pooled.into_inner()], [size, in_pool]);
        }
    }
}
