//! The engines that ask a SAT solver.

mod bounded;
mod classes;
mod correspondence;
mod frames;
mod pdr;
mod solver;

pub use bounded::Bounded;
pub use correspondence::Correspondence;
pub use pdr::Pdr;
pub use solver::{SatLit, Solver, Stopped};
