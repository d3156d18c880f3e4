//! The command on tests and fault lists as other tools write them, on pipes, and under signals.
//!
//! Each command line is run by `sh`.
#![cfg(unix)]

mod outputs;
mod patterns;
mod run;
mod stil;
mod streams;
mod waves;
