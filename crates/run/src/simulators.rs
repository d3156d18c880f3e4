//! The memory of each thread that works on a run.

use std::sync::Mutex;

use stuckat_core::lock;
use stuckat_kernel::engines::Simulator;

use crate::outcome::{Outcome, add_by_name};

/// One thread's part.
#[derive(Default)]
pub(crate) struct Slot {
    /// It is made at its first use, so a thread that gets no work takes no memory.
    pub(crate) simulator: Option<Box<dyn Simulator>>,
    pub(crate) has_worked: bool,
}

/// A simulator for each thread. They may go on to another run with the same model, engine and settings.
#[derive(Default)]
pub struct Simulators {
    pub(crate) slots: Vec<Mutex<Slot>>,
}

impl Simulators {
    pub(crate) fn make_room(&mut self, threads: usize) {
        self.slots.resize_with(threads.max(self.slots.len()), Mutex::default);
    }

    pub(crate) fn working_threads(&self) -> usize {
        self.slots.iter().filter(|slot| lock(slot).has_worked).count()
    }

    pub(crate) fn report(&self, outcome: &mut Outcome) {
        // With nothing left to simulate, the calling thread has still worked.
        outcome.working_threads = Some(self.working_threads().max(1));
        for slot in &self.slots {
            let statistics = lock(slot).simulator.as_ref().map(|simulator| simulator.statistics());
            add_by_name(&mut outcome.statistics, statistics.unwrap_or_default());
        }
    }
}
