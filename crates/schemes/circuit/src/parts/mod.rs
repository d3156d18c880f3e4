//! The circuit in parts, each simulated on its own with values for its own nodes only.
//!
//! Within a vector, values flow only from one part to later ones. Each group carries the good circuit in its last
//! lane, so no part needs a trace of the whole circuit.

mod boundary;
mod evaluate;
mod layout;
mod rails;

pub(crate) use boundary::Boundary;
pub(crate) use evaluate::{Part, PartState};
pub(crate) use layout::Partitioned;
pub(crate) use rails::FAULTS_IN_GROUP;
