//! What a run owns.

use std::time::Duration;

use stuckat_core::{Executor, RunError};
use stuckat_kernel::faults::{LiveFault, MemorySteps, Mismatch};
use stuckat_netlist::{Sightings, Status};

use super::upsets::Upsets;
use crate::good_circuit::GoodCircuit;
use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::policy::Plan;
use crate::simulators::Simulators;

/// One test in progress: the good circuit, the screens, and each fault's state and status.
///
/// Between calls it is always in a state that can be observed, saved and gone on from, even after it was stopped.
pub struct Run<'a> {
    pub(super) job: Job<'a>,
    pub(super) lowered: LoweredJob<'a>,
    pub(super) plan: Plan<'a>,
    pub(super) executor: &'a dyn Executor,
    pub(super) simulators: Simulators,
    /// Those for the faults that are simulated in waves.
    pub(super) wave_simulators: Simulators,
    pub(super) good: GoodCircuit<'a>,
    /// There are some if the program has memories, and the plan or its engine does not follow them.
    pub(super) memory_steps: Option<MemorySteps>,
    pub(super) is_open_ended: bool,
    pub(super) wants_stop: Option<Box<dyn Fn() -> bool + Sync + 'a>>,
    pub(super) position: usize,
    /// The faults that are not finished. The furthest behind are at `position`, and those in waves come last.
    pub(super) live: Vec<LiveFault>,
    /// The others, by their places in the job's list. Those that the screen ruled out are in neither list.
    pub(super) finished: Vec<(usize, Status)>,
    /// One for each of those, if the job has any.
    pub(super) finished_sightings: Vec<Sightings>,
    pub(super) upsets: Upsets,
    pub(super) syndromes: Vec<(usize, Vec<Mismatch>)>,
    pub(super) screened_out: usize,
    pub(super) wave_faults: usize,
    pub(super) screen_time: Duration,
    pub(super) fault_time: Duration,
    /// After an error in a window, the faults' states cannot be trusted.
    pub(super) failure: Option<RunError>,
}

impl Run<'_> {
    pub(super) fn check_sound(&self) -> Result<(), RunError> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}
