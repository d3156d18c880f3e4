//! The event kernel: keeps each gate's difference from the good circuit, and evaluates it only when that may change.
//!
//! It may change when the difference on a pin does, or when a good value that steers it does. The first kind of event
//! goes along the fanout. The second is read from the trace in advance, and sets an *alarm*. So a difference that rests
//! in a register, or in logic whose inputs hold still, costs nothing. Where differences are short-lived, the
//! kernel keeps only the state and starts each vector afresh.
//!
//! A level is evaluated in one loop and its readers are queued in another. Neither branches on the data, because
//! mispredictions would cost more than the logic.

mod alarms;
mod differences;
mod ends;
mod evaluate;
mod gates;
mod kernel;
mod memories;
mod queue;
mod settle;
mod shares;
mod sites;

pub(super) use gates::GateGraph;
pub(super) use kernel::Events;
