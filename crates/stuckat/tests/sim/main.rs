//! Tests of `stuckat sim` and of the library behind it.

mod campaigns;
mod clocks;
mod command_line;
mod conformance;
mod golden;
#[cfg(target_os = "linux")]
mod long_tests;
mod memory_caps;
mod readme;
mod scale;
