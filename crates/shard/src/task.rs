//! What a worker is asked, and what it answers. A fault goes by its place in the job's list.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use stuckat_run::FaultProgress;

/// Something for one worker to do. Its serialised form is only for the same build of stuckat.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Task {
    /// Screen every fault against the test's first so many vectors.
    #[doc(hidden)]
    Screen(usize),
    /// Take the faults on from where they are, and pause once that much time has passed.
    #[doc(hidden)]
    TimeSlice(Vec<(usize, FaultProgress)>, Duration),
    /// Take the faults through the whole test, with a scheme that cannot pause.
    #[doc(hidden)]
    Whole(Vec<usize>),
}

/// What came of a task. Its serialised form is only for the same build of stuckat.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply {
    /// For each fault, the vector until which the screened vectors can observe it.
    #[doc(hidden)]
    Screened(Vec<u32>),
    /// Where the task's faults are now.
    #[doc(hidden)]
    Advanced(Vec<(usize, FaultProgress)>),
}
