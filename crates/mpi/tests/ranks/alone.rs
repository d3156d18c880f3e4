//! Plain `stuckat`, to compare with. Cargo builds no other package's program for a test, so this one stands in for it.

use std::path::Path;
use std::process::Command;

use clap::Parser;
use stuckat_cli::error::BAD_INPUT;
use stuckat_cli::{atpg, sim};

const LINE: &str = "STUCKAT_TEST_LINE";

#[derive(Parser)]
#[command(no_binary_name = true)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Line {
    Sim(sim::SimArgs),
    Atpg(atpg::AtpgArgs),
}

#[test]
#[ignore = "not a test: the process that `run` starts"]
fn stuckat() {
    let Ok(line) = std::env::var(LINE) else { return };
    let result = match Line::parse_from(line.split_whitespace()) {
        Line::Sim(args) => sim::run(&args),
        Line::Atpg(args) => atpg::run(&args),
    };
    std::process::exit(result.inspect_err(|error| eprintln!("{error}")).unwrap_or(BAD_INPUT).into());
}

/// Runs a command in a folder, and checks its exit status.
pub fn run(folder: &Path, status: i32, line: &str) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "--exact", "--nocapture", "alone::stuckat"]).env(LINE, line).current_dir(folder);
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}: {}", String::from_utf8_lossy(&output.stderr));
}
