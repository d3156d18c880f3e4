//! The deductive engine, on a structure for its sets.

use std::sync::Arc;

use stuckat_core::fault_set::FaultSet;
use stuckat_kernel::engines::{Simulator, SimulatorOptions};
use stuckat_kernel::program::Program;
use stuckat_run::{Batches, Engine, Job, Plan, Scheme};

use crate::simulator::DeductiveSimulator;

/// The deductive engine on one structure for its sets.
///
/// As an [`Engine`] it goes with any scheme but `circuit`. It is also a [`Scheme`] of its own, which gives each thread
/// one batch of neighbouring faults, so that each stirs its own part of the circuit.
#[derive(Clone, Copy, Debug)]
pub struct Deductive {
    sets: &'static str,
    memory_limit: usize,
    has_bit_per_fault: bool,
    make_simulator: fn(&Arc<Program>, SimulatorOptions, usize) -> Box<dyn Simulator>,
}

impl Deductive {
    /// The engine on sets of type `S`. `sets` is the name that `--sets` takes.
    pub const fn on<S: FaultSet>(sets: &'static str) -> Self {
        Self {
            sets,
            memory_limit: 1 << 30,
            has_bit_per_fault: S::HAS_BIT_PER_FAULT,
            make_simulator: |program, options, limit| Box::new(DeductiveSimulator::<S>::new(program, options, limit)),
        }
    }

    /// Sets the bytes that bit vectors may take on all threads together, which is 1 GiB by default. Past that, the
    /// faults are worked through in batches, of no fewer than 512.
    #[must_use]
    pub const fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// The name of its structure.
    pub const fn sets(&self) -> &'static str {
        self.sets
    }

    /// Whether the sets take a bit for every fault, and so heed the [limit](Self::memory_limit).
    pub const fn has_bit_per_fault(&self) -> bool {
        self.has_bit_per_fault
    }
}

impl Engine for Deductive {
    fn engine_name(&self) -> &'static str {
        "deductive"
    }

    fn group_capacity(&self) -> Option<usize> {
        None
    }

    fn simulator(&self, program: &Arc<Program>, options: SimulatorOptions) -> Box<dyn Simulator> {
        (self.make_simulator)(program, options, self.memory_limit / options.threads)
    }
}

impl Scheme for Deductive {
    fn name(&self) -> &str {
        self.engine_name()
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Batches::ONE_PER_THREAD).on_engine(self))
    }
}
