//! Turns a clocked circuit into a plain synchronous one, by working out its waves at compile time.
//!
//! The waves of one vector are simulated on symbols. A gate gets a new *copy* whenever one of its pins has a new one,
//! and the main clock is a constant in each step. Most copies then lead nowhere and are dropped, so a clock gate becomes
//! an enable and most latches a multiplexer. Every engine, scheme and screen runs on the result as it is.
//!
//! `docs/clocks.md` says why that is exact, and what happens to the faults and designs that it cannot take.

mod clock_gates;
mod copies;
mod emit;
mod framing;
mod lines;
mod schedule;
mod synchronous;
mod targets;
mod unrolled;
mod waves;

pub use framing::Framing;
pub use schedule::Schedule;
pub use synchronous::Synchronous;
pub use unrolled::Unrolled;
