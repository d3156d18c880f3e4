//! Annealing on the circuits themselves. It can find a difference, and never prove that there is none.

mod annealing;
mod lane_counts;
mod scorer;

pub use annealing::Annealing;
pub(crate) use annealing::{Annealer, Moves, Statistics, chain_lengths};
pub(crate) use lane_counts::LaneCounts;
pub(crate) use scorer::{Scorer, SecondCircuit, lanes_still_running, set_inputs};
