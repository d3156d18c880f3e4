//! The engines that ask a SAT solver.

mod bounded;
mod classes;
mod correspondence;
mod frames;
mod pdr;
mod solver;

pub(crate) use bounded::Bounded;
pub(crate) use correspondence::Correspondence;
pub(crate) use pdr::Pdr;
