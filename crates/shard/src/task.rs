//! What a worker is asked, and what it answers. A fault goes by its place in the job's list.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Standing;

/// Something for one worker to do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    /// Screen every fault against the test's first so many vectors.
    Screen(usize),
    /// Take the faults on from where they stand, and pause once that much time has passed.
    Leg(Vec<(usize, Standing)>, Duration),
    /// Give the faults to the scheme, which takes them through the whole test.
    Whole(Vec<usize>),
}

/// What came of a task.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    /// Each fault's horizon within the vectors that were screened, which is 0 if they cannot show it.
    Horizons(Vec<u32>),
    /// Where the task's faults stand now.
    Standings(Vec<(usize, Standing)>),
}
