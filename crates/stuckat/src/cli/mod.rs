//! The command line. It is public for `stuckat-mpi` alone, and is no part of the stable API.
#![allow(missing_docs, reason = "internal to the two binaries")]

pub mod atpg;
pub mod circuit_args;
pub mod diagnose;
pub mod engine;
pub mod equiv;
pub mod error;
mod expected;
pub mod generate;
mod info;
pub mod init_sequence;
pub mod merge;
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
    /// Generate a test with a genetic algorithm
    Atpg(atpg::AtpgArgs),
    /// Find an input sequence that tells two circuits apart, or prove that none does
    Equiv(equiv::EquivArgs),
    /// Find a short sequence that brings the most flip-flops out of X
    InitSequence(init_sequence::InitSequenceArgs),
    /// Rank the faults that explain a failing chip's responses
    Diagnose(diagnose::DiagnoseArgs),
    /// Join the status files of shards
    Merge(merge::MergeArgs),
    /// Write a seeded random circuit
    Generate(generate::GenerateArgs),
    /// Describe a circuit
    Info(info::InfoArgs),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    error::exit_code(match CommandLine::parse().command {
        Command::Sim(args) => sim::run(&args),
        Command::Atpg(args) => atpg::run(&args),
        Command::Equiv(args) => equiv::run(&args),
        Command::InitSequence(args) => init_sequence::run(&args),
        Command::Diagnose(args) => diagnose::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Info(args) => info::run(&args),
    })
}
