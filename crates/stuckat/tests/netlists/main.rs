//! Netlists, libraries and VCD files as real tools write them, checked against those tools.
//!
//! Those tools are run through `sh`.
#![cfg(unix)]

mod benchmarks;
mod clocked;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod dumps;
mod icarus;
mod proofs;
mod random_modules;
mod structural;
mod systems;
mod walk;
