//! How a command ends, and what it tells the user on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use stuckat_library::text::Printable;
use stuckat_library::{Error, ReadError, RunError};

use super::out_of_memory::print_last_line;

/// The run finished and wrote its files, but a check failed.
pub(super) const CHECK_FAILED: u8 = 1;
/// Bad input or usage.
pub const BAD_INPUT: u8 = 2;

/// An exit status, or why the command could not finish.
pub type CommandResult = Result<u8, CliError>;

#[derive(Debug, thiserror::Error)]
pub enum CliError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Library(#[from] Error),
    #[error("cannot write {}: {source}", if path.as_os_str() == "-" { "standard output".into() } else { path.to_string_lossy() })]
    Write { path: PathBuf, source: io::Error },
    #[error("{0}")]
    Usage(String),
}

/// A message with its label, as a line and any indented lines that go on from it.
fn labelled(label: &str, message: impl Display) -> String {
    let lines: Vec<String> = message.to_string().split("\n  ").map(|line| Printable(line).to_string()).collect();
    format!("{label}: {}\n", lines.join("\n  "))
}

/// Prints a message on standard error. If that is closed there is nobody to tell.
pub fn tell(label: &str, message: impl Display) {
    _ = io::stderr().write_all(labelled(label, message).as_bytes());
}

pub(super) fn warn_of(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| tell("warning", warning));
}

/// The exit status of a finished run, given whether each of its checks passed.
pub(super) fn status_of_checks<const N: usize>(passed: [bool; N]) -> u8 {
    if passed.contains(&false) { CHECK_FAILED } else { 0 }
}

pub(super) fn exit_status(result: CommandResult) -> u8 {
    result.unwrap_or_else(|error| {
        print_last_line(&labelled("error", error));
        BAD_INPUT
    })
}
