use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How far a job has come, counted in faults times vectors. Another thread may watch it, or cancel the job.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Announces work to come.
    pub fn expect(&self, fault_vectors: u64) {
        self.total.fetch_add(fault_vectors, Relaxed);
    }

    /// Records work that is done, or no longer needed.
    pub fn advance(&self, fault_vectors: u64) {
        self.done.fetch_add(fault_vectors, Relaxed);
    }

    /// The share that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// Makes the job end soon, with [`RunError::Cancelled`](crate::RunError::Cancelled).
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}
