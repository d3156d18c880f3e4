//! How a group of faults is taken through some vectors.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use stuckat_kernel::engines::{
    ParallelSimulator, Simulator, SimulatorOptions, Stimulus, Strategy, WaveMachine, WaveProgram, WaveSimulator,
};
use stuckat_kernel::program::Program;
use stuckat_kernel::simd::Lanes;

/// A method of fault simulation. It knows nothing of threads, so it is chosen apart from the scheme. Every engine gives
/// the same answer.
///
/// Engines work on the kernel's own types, so only the built-in ones implement this.
pub trait Engine: Debug + Send + Sync + RefUnwindSafe {
    /// The name that `--engine` takes and reports show.
    fn engine_name(&self) -> &'static str;

    /// The most faults that it simulates side by side, or `None` if more at once are always better.
    fn group_capacity(&self) -> Option<usize>;

    /// Whether its simulators read and write memories. If not, the run does that for them, a vector at a time.
    #[doc(hidden)]
    fn follows_memories(&self) -> bool {
        false
    }

    /// One thread's memory for it.
    #[doc(hidden)]
    fn simulator(&self, program: &Arc<Program>, options: SimulatorOptions) -> Box<dyn Simulator>;
}

/// The default engine: 512 faults in the lanes of a word, or 512 vectors if the circuit has no state.
#[derive(Clone, Copy, Debug)]
pub struct Parallel {
    strategy: Strategy,
}

impl Parallel {
    /// The engine, choosing the best kernel for each group.
    pub const DEFAULT: Self = Self { strategy: Strategy::Adaptive };

    /// The engine on one kernel alone, for tests and benchmarks.
    #[doc(hidden)]
    pub const fn with_strategy(strategy: Strategy) -> Self {
        Self { strategy }
    }
}

impl Engine for Parallel {
    fn engine_name(&self) -> &'static str {
        "parallel"
    }

    fn group_capacity(&self) -> Option<usize> {
        Some(Lanes::COUNT)
    }

    fn follows_memories(&self) -> bool {
        true
    }

    fn simulator(&self, program: &Arc<Program>, options: SimulatorOptions) -> Box<dyn Simulator> {
        Box::new(ParallelSimulator::new(program, options, self.strategy))
    }
}

/// What takes the faults of a clocked circuit that the job's engine cannot, in one test. No user chooses it.
#[derive(Debug)]
pub(crate) struct WaveEngine {
    pub program: Arc<WaveProgram>,
    pub stimulus: Arc<Stimulus>,
}

impl Engine for WaveEngine {
    fn engine_name(&self) -> &'static str {
        "waves"
    }

    fn group_capacity(&self) -> Option<usize> {
        Some(WaveMachine::CAPACITY)
    }

    fn simulator(&self, traced: &Arc<Program>, options: SimulatorOptions) -> Box<dyn Simulator> {
        Box::new(WaveSimulator::new(traced, &self.program, &self.stimulus, options))
    }
}
