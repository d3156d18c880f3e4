//! Annealing on the circuits themselves. It can find a difference, and never prove that there is none.

mod annealing;
mod exchange;
mod lane_counts;
mod lane_inputs;
mod origin;
mod scorer;
mod scores;
mod side;

pub use annealing::Annealing;
pub(crate) use annealing::{Annealer, Statistics, chain_lengths};
pub(crate) use exchange::Exchange;
pub(crate) use lane_counts::LaneCounts;
pub(crate) use lane_inputs::{lanes_still_running, set_inputs};
pub(crate) use origin::Moves;
pub(crate) use scorer::Scorer;
