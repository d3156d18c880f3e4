//! The registry of executors.

use stuckat_core::{Executor, RunError, StdThreads};

/// The most threads that a command takes: far more than any machine's cores, and few enough to start.
pub const MOST_THREADS: usize = 4096;

/// The executors in this build. The first is the default.
pub fn executor_names() -> &'static [&'static str] {
    &[
        "std",
        #[cfg(feature = "rayon")]
        "rayon",
        #[cfg(feature = "deque")]
        "deque",
    ]
}

/// Starts the executor of that name.
pub fn executor_named(name: &str, threads: usize) -> Result<Box<dyn Executor>, RunError> {
    match name {
        "std" => Ok(Box::new(StdThreads::new(threads))),
        #[cfg(feature = "rayon")]
        "rayon" => Ok(Box::new(stuckat_exec::RayonPool::new(threads))),
        #[cfg(feature = "deque")]
        "deque" => Ok(Box::new(stuckat_exec::WorkStealing::new(threads))),
        _ => {
            let names = executor_names().join(", ");
            Err(RunError::InvalidJob(format!("this build has no executor `{name}`, only {names}")))
        }
    }
}

/// The cores that this process may use.
pub fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
