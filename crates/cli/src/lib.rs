//! The command line: arguments in and text out. It is public for the two programs and the Python package alone, and
//! is no part of the API.
#![allow(missing_docs, reason = "internal to the workspace")]

pub mod atpg;
pub mod campaign_args;
pub mod circuit_args;
pub mod config;
mod diagnose;
pub mod equiv;
pub mod error;
pub mod examples;
mod explain;
mod fail_under;
mod generate;
pub mod huge_pages;
mod info;
mod init_sequence;
mod merge;
pub mod options;
pub mod out_of_memory;
mod outputs;
mod progress;
mod rank;
mod short_help;
pub mod sim;
pub mod sim_inputs;
pub mod speed_args;
pub mod start_args;
pub mod test_args;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use self::error::{BAD_INPUT, CommandResult};
use self::outputs::{Outputs, check_printed};

/// A fast and exact stuck-at fault simulator for sequential circuits
#[derive(Parser)]
#[command(name = "stuckat", version, after_help = examples::ALL)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Grade a test: find which faults it detects
    #[command(after_help = examples::SIM)]
    Sim(sim::SimArgs),
    /// Tell what a test does with one fault, and what blocks it
    #[command(after_help = examples::EXPLAIN)]
    Explain(explain::ExplainArgs),
    /// Order tests by the faults that each adds
    #[command(after_help = examples::RANK)]
    Rank(rank::RankArgs),
    /// Generate a test, and prove which faults have none
    #[command(after_help = examples::ATPG)]
    Atpg(atpg::AtpgArgs),
    /// Find an input sequence that tells two circuits apart, or prove that none does
    #[command(after_help = examples::EQUIV)]
    Equiv(equiv::EquivArgs),
    /// Find a short sequence that brings the most flip-flops out of X
    #[command(after_help = examples::INIT_SEQUENCE)]
    InitSequence(init_sequence::InitSequenceArgs),
    /// Rank the faults that explain a failing chip's responses
    #[command(after_help = examples::DIAGNOSE)]
    Diagnose(diagnose::DiagnoseArgs),
    /// Join the status files of shards
    #[command(after_help = examples::MERGE)]
    Merge(merge::MergeArgs),
    /// Write a seeded random circuit
    #[command(after_help = examples::GENERATE)]
    Generate(generate::GenerateArgs),
    /// Describe a circuit
    #[command(after_help = examples::INFO)]
    Info(info::InfoArgs),
    /// Print the script that makes a shell complete commands and options
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Runs a command line, whose first word is the program's name. Gives the exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    error::exit_status(match config::parse_with_config::<CommandLine>(words) {
        Ok(line) => run(line.command),
        Err(mistake) if mistake.use_stderr() => {
            _ = mistake.print();
            Ok(BAD_INPUT)
        }
        Err(help) => check_printed(help.print()).map(|()| 0),
    })
}

fn run(command: Command) -> CommandResult {
    match command {
        Command::Sim(args) => sim::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Rank(args) => rank::run(&args),
        Command::Atpg(args) => atpg::run(&args),
        Command::Equiv(args) => equiv::run(&args),
        Command::InitSequence(args) => init_sequence::run(&args),
        Command::Diagnose(args) => diagnose::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: Shell) -> CommandResult {
    // Into memory first, because the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "stuckat", &mut script);
    Outputs::new([], [])?.commit(&String::from_utf8_lossy(&script))?;
    Ok(0)
}
