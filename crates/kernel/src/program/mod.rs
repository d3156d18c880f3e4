//! The compiled circuit: an and-inverter graph, with a place for every fault.
//!
//! A three-valued signal is two *rails*, one for each [`Literal`] of its node, and a rail is set where its literal
//! is 1. So X has neither rail set, and inverting swaps the rails. `a AND b` is 1 where `a` and `b` are, and 0 where
//! `!a` or `!b` is 1. Where no X can occur, one rail is enough.

mod effect;
mod graph;
mod literal;
mod lower;
mod numbering;

pub use effect::{Effect, Injector, Site, Terminal};
pub(crate) use graph::{ConeTables, Edge, Node, READER_PADDING};
pub use graph::{FIRST_INPUT, Program};
pub use literal::Literal;
