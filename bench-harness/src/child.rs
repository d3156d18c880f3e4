//! Work in a fresh process, whose peak memory is then that work's alone.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};

use anyhow::{Context as _, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::machine::proc_bytes;
use crate::registry::Registry;
use crate::section::{AnySection, Section};

/// What a child process answered, and the memory that it took.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ChildRun<T> {
    /// The answer of [`Section::child`].
    pub(crate) reply: T,
    /// The most memory that was ever resident. Only Linux tells.
    pub(crate) peak_bytes: Option<u64>,
}

/// Starts this program again, and has it pass the request to [`Section::child`].
pub(crate) fn in_child<S: Section, T: DeserializeOwned>(_: &S, request: &impl Serialize) -> Result<ChildRun<T>> {
    let mut input = tempfile::tempfile()?;
    input.write_all(&serde_json::to_vec(request)?)?;
    input.rewind()?;
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(["child", S::NAME]).stdin(input).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "a child process of the {} section ended with {}", S::NAME, output.status);
    serde_json::from_slice(&output.stdout).context("a child process gave no proper answer")
}

pub(crate) fn serve(section: &dyn AnySection, registry: &Registry) -> Result<()> {
    let reply = section.answer(serde_json::from_reader(std::io::stdin().lock())?, registry)?;
    // The child reads this itself, because what `wait4` reports starts from the parent's own peak.
    let peak_bytes = proc_bytes("/proc/self/status", "VmHWM");
    Ok(std::io::stdout().write_all(&serde_json::to_vec(&ChildRun { reply, peak_bytes })?)?)
}
