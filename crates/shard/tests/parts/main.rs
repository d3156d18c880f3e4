//! Tests of a job in parts, against the reference simulator.

mod dispatch;
mod files;
mod pace;
mod renumbered;
mod rig;
