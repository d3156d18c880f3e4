//! Tests of `stuckat sim` and of the library behind it.

mod campaigns;
mod clocks;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod conformance;
mod golden;
mod long_tests;
#[cfg(target_os = "linux")]
mod memory_caps;
mod readme;
mod scale;
