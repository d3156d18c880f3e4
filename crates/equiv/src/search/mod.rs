//! The engines that simulate. They can find a difference, and never prove that there is none.

mod annealing;
mod explorer;
mod inputs;
mod scorer;
mod tally;

pub use annealing::Annealing;
pub(crate) use annealing::{Annealer, Moves, chain_lengths};
pub(crate) use explorer::Explorer;
pub(crate) use inputs::{LaneInputs, styled_sequence};
pub(crate) use scorer::{Scorer, SecondCircuit, lanes_still_running, set_inputs};
pub(crate) use tally::Tally;
