//! What the engines that work on one question share.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::Instant;

/// Tells the engines when to stop, and gathers what they learn short of an answer.
#[derive(Debug, Default)]
pub struct Control {
    deadline: Option<Instant>,
    most_work: Option<u64>,
    interrupted: Option<Arc<AtomicBool>>,
    is_won: AtomicBool,
    bound: AtomicUsize,
    work: AtomicU64,
}

impl Control {
    /// Without a deadline, a search for a trace that is not there may never end.
    pub fn until(deadline: Option<Instant>) -> Self {
        Self { deadline, ..Self::default() }
    }

    /// Also ends the race after so much [work](Self::work). On one thread that is the same place on any machine.
    #[must_use]
    pub fn with_most_work(self, work: u64) -> Self {
        Self { most_work: Some(work), ..self }
    }

    /// Also ends the race once the flag is set.
    #[must_use]
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupted: Some(flag), ..self }
    }

    /// Whether a limit is reached, or another engine has won the race.
    pub fn is_over(&self) -> bool {
        self.is_won.load(Relaxed)
            || self.most_work.is_some_and(|most| self.work() >= most)
            || self.interrupted.as_ref().is_some_and(|flag| flag.load(Relaxed))
            || is_past(self.deadline)
    }

    /// It is proved that no trace of this many vectors or fewer makes the output true.
    pub fn bound(&self) -> usize {
        self.bound.load(Relaxed)
    }

    /// The work so far, in the units of [`Engine::step`](crate::Engine::step).
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub(crate) fn set_won(&self, is_won: bool) {
        self.is_won.store(is_won, Relaxed);
    }

    pub(crate) fn raise_bound(&self, bound: usize) {
        self.bound.fetch_max(bound, Relaxed);
    }

    /// Counts work that was done outside a race.
    pub fn add_work(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }
}

/// Whether there is a deadline, and it has come.
pub fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
