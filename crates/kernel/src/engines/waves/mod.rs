//! The wave kernel: simulates a clocked circuit wave by wave, just as its meaning is stated, in 512 lanes.
//!
//! It takes the faults and the designs that cannot be unrolled. It holds values and not differences, and has a good
//! circuit of its own in the lane after the faults.

mod circuits;
mod machine;
mod program;
mod simulator;
mod step;
mod stimulus;

pub use machine::WaveMachine;
pub use program::WaveProgram;
pub use simulator::WaveSimulator;
pub use stimulus::Stimulus;
