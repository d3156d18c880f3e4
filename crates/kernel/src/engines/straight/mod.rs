//! The straight-line kernel: compiles the fanout cone of a busy group into operations of up to four inputs, and
//! runs those with no branch on the data. A node then costs a small part of what an event does.
//!
//! The code works on *slots*, which are reused like registers so that the working set stays in cache.
//! It is interpreted, or turned into machine code where that is possible and pays.

mod code;
mod compile;
mod cone;
mod cone_tables;
mod fuse;
mod gates;
mod group_code;
mod linked;
mod machine;
mod maker;
mod native;
mod ports;
mod schedule;
mod slots;
mod translate;

pub(super) use cone_tables::ConeTables;
pub(super) use group_code::{GroupCode, RunCode};
pub(super) use maker::{Order, StraightLine};
pub use ports::{Ports, Signals};
