//! Machine code for the whole circuit, which is compiled once and serves every group in every round.
//!
//! A group takes a copy, in which the few instructions that its faults touch are replaced. Its code has no jumps, and
//! three registers are set aside, so the others stay as they are.

mod cover;
mod patch;
mod template;

pub(super) use patch::Patcher;
