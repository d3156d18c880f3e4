//! One test in progress.

mod advance;
mod carry;
mod observe;
mod start;
mod state;
mod upsets;
mod waves;

pub use start::Memory;
pub use state::Run;
