//! The circuit in parts, each simulated on its own with values for its own nodes only.
//!
//! Within a vector, values flow only from one part to later ones. Each group carries the good circuit in its last
//! lane, so no part needs a trace of the whole circuit.

mod boundary;
mod evaluate;
mod layout;

pub use boundary::Boundary;
pub use evaluate::{Part, PartState};
pub use layout::Partitioned;

use crate::simd::Lanes;

const GOOD_LANE: usize = Lanes::COUNT - 1;

/// A signal's two rails.
type Rails = [Lanes; 2];
