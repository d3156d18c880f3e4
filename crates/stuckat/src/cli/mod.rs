//! The command line. It is public for `stuckat-mpi` alone, and is no part of the stable API.
#![allow(missing_docs, reason = "internal to the two binaries")]

pub mod circuit_args;
pub mod error;
mod expected;
mod info;
pub mod options;
pub mod outputs;
pub mod progress;
pub mod run_args;
pub mod sim;
pub mod sim_inputs;
pub mod test_args;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A fast and exact stuck-at fault simulator for sequential circuits
#[derive(Parser)]
#[command(name = "stuckat", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Grade a test: find which stuck-at faults it detects
    Sim(sim::SimArgs),
    /// Describe a circuit
    Info(info::InfoArgs),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    error::exit_code(match CommandLine::parse().command {
        Command::Sim(args) => sim::run(&args),
        Command::Info(args) => info::run(&args),
    })
}
