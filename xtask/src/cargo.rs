//! Builds the programs that the tasks drive.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The top folder of the source tree.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// Builds what the arguments select in the release profile, and gives the path of one of its programs.
pub fn release(selection: &[&str], program: &str) -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--release", "--message-format=json-render-diagnostics"]).current_dir(workspace());
    let output = cargo.args(selection).stderr(Stdio::inherit()).output().context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo could not build {program}");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map_while(Result::ok);
    let mut ours = messages.filter(|message| message["target"]["name"] == program);
    ours.find_map(|message| message["executable"].as_str().map(PathBuf::from)).context("cargo named no program")
}
