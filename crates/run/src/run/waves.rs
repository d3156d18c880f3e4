//! The faults that only the wave kernel can take. No scheme sees them.

use std::sync::atomic::AtomicBool;

use stuckat_core::RunError;
use stuckat_kernel::engines::WaveMachine;
use stuckat_kernel::faults::LiveFault;

use crate::policy::{Batches, Policy};
use crate::simulators::Simulators;
use crate::window::Window;

/// A batch of several groups still fills them as its faults drop out, and a thread that ends early finds another.
const BATCHES: Batches = Batches::of_at_most(16 * WaveMachine::CAPACITY);

/// Takes the faults through the window, on its threads.
pub(super) fn advance_in_waves(
    window: &Window<'_>,
    simulators: &Simulators,
    faults: &mut [LiveFault],
) -> Result<(), RunError> {
    let engine = window.lowered.wave_engine();
    let in_waves = Window {
        job: &window.job.with_engine(&engine),
        simulators,
        has_unknown_screen: false,
        has_private_tables: false,
        vectors: window.vectors(),
        // So that the run's own window knows if it was stopped.
        wants_stop: &|| window.is_stopped(),
        has_stopped: AtomicBool::new(false),
        ..*window
    };
    { BATCHES }.advance(&in_waves, faults)
}
