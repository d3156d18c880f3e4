//! The ways to take a group of faults through some vectors.
//!
//! [`Simulator`] is what any engine offers. [`ParallelSimulator`] is the default engine, which puts a fault in each
//! lane and has three kernels: events, straight-line code, and PPSFP. The searches use [`LaneMachine`], which puts a
//! test in each lane. [`WaveSimulator`] takes the faults of a clocked circuit that no synchronous one can stand for.

mod adaptive;
mod costs;
mod events;
mod lane_machine;
mod packing;
mod parallel;
mod ppsfp;
mod simulator;
mod standing;
mod straight;
mod trial;
mod waves;
mod work;

pub use adaptive::{Strategy, prepare_tables};
pub use lane_machine::{LaneMachine, Trits};
pub use parallel::ParallelSimulator;
pub use simulator::{Simulator, SimulatorOptions, cut_evenly, even_group_size};
pub use standing::{PartCompiler, PartOfGroup, StandingGroup};
pub use straight::{Ports, Signals};
pub use waves::{Stimulus, WaveMachine, WaveProgram, WaveSimulator};
