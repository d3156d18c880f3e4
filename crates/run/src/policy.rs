//! Who takes which faults, gates or vectors, and when.

use stuckat_core::RunError;
use stuckat_kernel::engines::even_group_size;
use stuckat_kernel::faults::LiveFault;

use crate::engine::Engine;
use crate::window::Window;

/// A scheme's way through one run. It may keep what it learns from one window to the next.
pub trait Policy {
    /// Takes every fault to the end of the window, or until it is finished.
    ///
    /// All the faults are at the window's first vector, and neighbours in the circuit are next to each other. If the
    /// window [is stopped](Window::is_stopped), each may be left wherever a worker left it.
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError>;

    /// Figures that describe the run so far, for [`Outcome::statistics`](crate::Outcome::statistics).
    fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}

/// How a job is to be run: a policy, and what else its scheme asks for.
#[must_use]
pub struct Plan<'a> {
    pub(crate) policy: Box<dyn Policy + 'a>,
    pub(crate) chosen_scheme: Option<&'a str>,
    pub(crate) engine: Option<&'a dyn Engine>,
    pub(crate) is_serial: bool,
    pub(crate) records_syndromes: bool,
    pub(crate) uses_engine: bool,
    pub(crate) does_chores: bool,
    pub(crate) goes_by_vector: bool,
    pub(crate) has_private_tables: bool,
    pub(crate) window_len: Option<usize>,
}

impl<'a> Plan<'a> {
    /// The policy, on all of the executor's threads and on the job's engine.
    pub fn new(policy: impl Policy + 'a) -> Self {
        Self {
            policy: Box::new(policy),
            chosen_scheme: None,
            engine: None,
            is_serial: false,
            records_syndromes: false,
            uses_engine: true,
            does_chores: false,
            goes_by_vector: false,
            has_private_tables: false,
            window_len: None,
        }
    }

    /// Leaves the executor alone: the calling thread does everything.
    pub fn on_calling_thread(self) -> Self {
        Self { is_serial: true, ..self }
    }

    /// Uses this engine in place of the job's.
    pub fn on_engine(self, engine: &'a dyn Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Says that it is the plan of another scheme, for [`Outcome::chosen_scheme`](crate::Outcome::chosen_scheme).
    pub fn chosen_from(self, scheme: &'a str) -> Self {
        Self { chosen_scheme: Some(scheme), ..self }
    }

    /// Says that its workers [do chores](crate::Worker::do_chore). The faults then start before the support screen ends.
    #[doc(hidden)]
    pub fn doing_chores(self) -> Self {
        Self { does_chores: true, ..self }
    }

    /// Says that the policy takes groups through single vectors, so that lanes never hold vectors.
    #[doc(hidden)]
    pub fn by_single_vectors(self) -> Self {
        Self { goes_by_vector: true, ..self }
    }

    /// Gives each worker its own copy of the compiled circuit.
    #[doc(hidden)]
    pub fn with_private_tables(self) -> Self {
        Self { has_private_tables: true, ..self }
    }

    /// Asks for windows of so many vectors, a power of two from 64 on, if there are several threads.
    #[doc(hidden)]
    pub fn in_windows_of(self, vectors: usize) -> Self {
        Self { window_len: Some(vectors), ..self }
    }

    /// Says that the policy evaluates the faulty gates itself, and so knows nothing of memories.
    #[doc(hidden)]
    pub fn without_engine(self) -> Self {
        Self { uses_engine: false, ..self }
    }

    /// Keeps every mismatch for [`Run::take_syndromes`](crate::Run::take_syndromes). No fault is then dropped.
    pub fn recording_syndromes(self) -> Self {
        Self { records_syndromes: true, ..self }
    }
}

/// The plainest policy: cuts the faults into batches of neighbours, and gives each to a thread for the whole window.
#[derive(Clone, Copy, Debug)]
pub struct Batches {
    largest: usize,
}

impl Batches {
    /// One batch for each thread.
    pub const ONE_PER_THREAD: Self = Self::of_at_most(usize::MAX);

    /// Batches of no more than so many faults.
    pub const fn of_at_most(faults: usize) -> Self {
        Self { largest: if faults == 0 { 1 } else { faults } }
    }
}

impl Policy for Batches {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let size = even_group_size(faults.len(), self.largest, window.threads());
        let mut batches: Vec<_> = faults.chunks_mut(size).collect();
        window.for_each(&mut batches, |worker, batch| worker.advance(window.vectors(), &mut **batch))
    }
}
