//! The compiled circuit: an and-inverter graph, with a place for every fault.
//!
//! A three-valued signal is two *rails*, one for each [`Literal`] of its node, and a rail is set where its literal
//! is 1. So X has neither rail set, and inverting swaps the rails. `a AND b` is 1 where `a` and `b` are, and 0 where
//! `!a` or `!b` is 1. Where no X can occur, one rail is enough.

mod derived;
mod effect;
mod graph;
mod literal;
mod lower;
mod memories;
mod numbering;
mod part;

pub(crate) use derived::Table;
pub use effect::{Effect, Injector, Site, Terminal};
pub use graph::{FIRST_INPUT, Program};
pub(crate) use graph::{Node, Shape, UndrivenReach};
pub use literal::Literal;
pub(crate) use memories::{AddressNode, Read};
pub use part::{Part, PartFlipFlop};
