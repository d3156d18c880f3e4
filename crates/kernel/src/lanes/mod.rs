//! Many copies of one circuit side by side, each with inputs of its own. The searches score candidates on this.

mod compare;
mod handover;
mod machine;

pub use compare::{Mismatch, Weights};
pub use machine::{LaneMachine, Trits};
