//! The good circuit's next-state logic, 64 gates at a time, on processors that can shuffle the bytes of a whole word.
//!
//! A value is its two rails, side by side, so a word holds 256. Each lane of a *batch* picks the bytes that hold its
//! gate's pins, and three look-ups in tables of a word or two give its output.

mod batches;
mod cover;
mod evaluate;
mod functions;
mod stepper;

pub(super) use stepper::ShuffleStepper;
