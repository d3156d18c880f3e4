//! The straight-line kernel: compiles the fanout cone of a busy group into a list of ANDs, and runs that with no
//! branches. An operation costs a small part of what an event does.
//!
//! The code works on *slots*, which are reused like registers so that the working set stays in cache.

mod code;
mod compile;
mod cone;
mod cone_tables;
mod constant_rails;
mod kernel;
mod linked;

pub use cone_tables::prepare_cone_tables;
pub(super) use kernel::StraightLine;
