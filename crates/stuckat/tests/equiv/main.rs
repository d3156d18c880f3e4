//! Tests of `stuckat equiv` and `stuckat init-sequence`.

mod benchmarks;
mod cases;
mod clocked;
mod command_line;
mod desk;
mod init_sequence;
mod library;
#[cfg(target_os = "linux")]
mod lost_output;
