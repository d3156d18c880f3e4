//! What happens when a worker panics.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::RunError;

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
