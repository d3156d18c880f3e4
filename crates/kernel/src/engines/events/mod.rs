//! The event kernel: evaluates only the nodes that differ from the good circuit in some lane.
//!
//! A node's difference lives in an arena that is filled afresh at each vector, so the work stays in cache however
//! large the circuit is. A level is evaluated in one loop and its readers are queued in another. Neither branches on
//! the data, because mispredictions would cost more than the logic.

mod kernel;
mod queue;

pub(super) use kernel::Events;
