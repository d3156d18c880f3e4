//! Watching a search from another thread, and ending it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use stuckat_anneal::Sequence;
use stuckat_core::lock;
use stuckat_netlist::{Logic, Vectors};
use stuckat_solve::Limits;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Every fault is detected, or proved to have no test.
    Complete,
    /// No new fault was detected for long.
    Stalled,
    /// The generations ran out.
    Generations,
    /// The time ran out.
    TimeLimit,
    /// [`Control::interrupt_flag`] was set.
    Interrupted,
}

impl Stop {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Stalled => "stalled",
            Self::Generations => "generations",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// The best test at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Milestone {
    /// The time since the search began.
    pub time: Duration,
    /// The generations so far.
    pub generation: u64,
    /// The faults that the test detects.
    pub detected: usize,
    /// Its length.
    pub vectors: usize,
}

/// What a search needs to go on from where another had come. Proofs are not part of it, and are made again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct SearchState {
    /// The new vectors so far. None holds an X.
    pub vectors: Vectors,
    pub generations: u64,
}

impl SearchState {
    pub(crate) fn sequence(&self) -> Sequence {
        let mut sequence = Sequence::new(self.vectors.width());
        (0..self.vectors.len())
            .for_each(|vector| sequence.push_with(|column| self.vectors.get(vector, column) == Logic::One));
        sequence
    }
}

/// What a search shares with other threads.
#[derive(Debug)]
pub struct Control {
    interrupted: LazyLock<Arc<AtomicBool>>,
    latest: Mutex<Milestone>,
    /// `None` unless somebody keeps a checkpoint.
    state: Mutex<Option<Arc<SearchState>>>,
}

impl Control {
    /// A control for one search.
    pub const fn new() -> Self {
        let start = Milestone { time: Duration::ZERO, generation: 0, detected: 0, vectors: 0 };
        Self { interrupted: LazyLock::new(Arc::default), latest: Mutex::new(start), state: Mutex::new(None) }
    }

    /// Once this is set, as by a signal handler, the search returns its best test soon.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupted)
    }

    /// Makes the search return its best test soon.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// Where the search is.
    pub fn latest(&self) -> Milestone {
        *lock(&self.latest)
    }

    /// Makes the next search go on from that state, and keep it up to date.
    #[doc(hidden)]
    pub fn resume_from(&self, state: Option<SearchState>) {
        *lock(&self.state) = state.map(Arc::new);
    }

    /// The search's state, if it was given one.
    #[doc(hidden)]
    pub fn state(&self) -> Option<Arc<SearchState>> {
        lock(&self.state).clone()
    }

    pub(crate) fn publish_state(&self, sequence: &Sequence, generations: u64) {
        lock(&self.state)
            .iter_mut()
            .for_each(|state| *state = Arc::new(SearchState { vectors: sequence.to_vectors(), generations }));
    }

    pub(crate) fn publish(&self, milestone: Milestone) {
        *lock(&self.latest) = milestone;
    }
}

impl Default for Control {
    fn default() -> Self {
        Self::new()
    }
}

/// Tells long tasks when to give up. Processes see it at different moments, so it must not steer what they all do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alarm<'a> {
    pub(crate) control: &'a Control,
    pub(crate) deadline: Option<Instant>,
}

impl Alarm<'_> {
    pub(crate) fn cause(&self) -> Option<Stop> {
        if self.control.interrupted.load(Relaxed) {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    /// The same alarm, ringing after so long at the latest.
    pub(crate) fn within(self, time: Option<Duration>) -> Self {
        let own = time.and_then(|time| Instant::now().checked_add(time));
        Self { deadline: self.deadline.into_iter().chain(own).min(), ..self }
    }

    /// The same alarm, ringing once that share of the time that is left has passed.
    pub(crate) fn after_share(self, share: f64) -> Self {
        self.within(self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).mul_f64(share)))
    }

    /// The alarm as the provers take it.
    pub(crate) fn limits(&self) -> Limits {
        Limits::until(self.deadline).interrupted_by(self.control.interrupt_flag())
    }

    pub(crate) fn rings(&self) -> bool {
        self.cause().is_some()
    }
}
