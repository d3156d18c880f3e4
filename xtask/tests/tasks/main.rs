//! The tasks as a user runs them, and the shape of the workspace.

mod fetch;
mod layers;
mod twin;
#[cfg(unix)]
mod versus;

use std::process::Command;

fn xtask(task: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.arg(task).env_clear();
    command
}

/// The exit status, and everything that was printed.
fn outcome(command: &mut Command) -> (i32, String) {
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}
