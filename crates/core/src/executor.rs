use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::{Member, RunError};

/// Threads to run a scheme on. Calls must not be nested.
pub trait Executor: Sync {
    /// The name that `--executor` takes and reports show.
    fn name(&self) -> &str;

    /// How many threads work at once, at least 1.
    fn threads(&self) -> usize;

    /// Calls `task(worker, index)` once for each index below `count`, and returns when all have ended.
    ///
    /// `worker` is below [`threads`](Self::threads), and no two tasks with the same one run at once. Tasks must not
    /// wait for each other. After a panic, tasks that have not begun are left out.
    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError>;

    /// Calls `work` on `size` threads at once, so that they may wait for each other. `size` is clamped to
    /// `1..=threads()`. A panic in one member ends the others at their next wait.
    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError>;
}

/// Locks a mutex even if its holder panicked: the executor reports that panic, and a second would only hide it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns the first panic among an executor's workers into an error.
#[derive(Debug, Default)]
pub struct PanicGuard {
    error: OnceLock<RunError>,
}

impl PanicGuard {
    /// Runs `work`, unless something has already failed.
    pub fn run(&self, work: impl FnOnce()) {
        if !self.has_failed()
            && let Err(payload) = catch_unwind(AssertUnwindSafe(work))
        {
            self.fail(RunError::WorkerPanicked(message(&*payload)));
        }
    }

    /// Records an error, unless there is one already.
    pub fn fail(&self, error: RunError) {
        self.error.get_or_init(|| error);
    }

    /// Whether something has failed.
    pub fn has_failed(&self) -> bool {
        self.error.get().is_some()
    }

    /// The first failure.
    pub fn finish(self) -> Result<(), RunError> {
        self.error.into_inner().map_or(Ok(()), Err)
    }
}

fn message(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}
