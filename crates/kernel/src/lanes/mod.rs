//! Many copies of one circuit side by side, each with inputs of its own. The searches score candidates on this.

mod machine;

pub use machine::{LaneMachine, Trits};
