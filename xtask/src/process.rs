//! Runs a whole process against the clock.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

use crate::cargo;

pub struct Finished {
    pub status: ExitStatus,
    pub seconds: f64,
    /// The system counts this from the parent's own peak, so the tasks keep their own memory small.
    pub peak_megabytes: f64,
    pub output: String,
    pub errors: String,
}

pub fn measure(command: &mut Command) -> Result<Finished> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let began = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let usage = child.wait4()?;
    let seconds = began.elapsed().as_secs_f64();
    let peak_megabytes = usage.rusage.maxrss as f64 / 1e6;
    Ok(Finished { status: usage.status, seconds, peak_megabytes, output: text_of(output)?, errors: text_of(errors)? })
}

fn text_of(mut file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// What two simulators must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub faults: u64,
    pub detected: u64,
    /// HOPE does not count these.
    pub potential: Option<u64>,
}

impl Counts {
    pub fn agree_with(self, other: Self) -> bool {
        let potential_agrees = self.potential.zip(other.potential).is_none_or(|(ours, theirs)| ours == theirs);
        (self.faults, self.detected) == (other.faults, other.detected) && potential_agrees
    }

    pub fn percent_detected(self) -> f64 {
        100.0 * self.detected as f64 / self.faults.max(1) as f64
    }
}

/// What `stuckat sim` says of its run.
pub struct SimReport {
    pub counts: Counts,
    /// The time of the good circuit, which not every scheme has as a phase.
    pub good_seconds: Option<f64>,
}

/// The binary under test, or one to set beside it.
pub struct Stuckat(PathBuf);

impl Stuckat {
    /// The user's binary, else a fresh release build.
    pub fn find(given: Option<&Path>) -> Result<Self> {
        given.map_or_else(|| cargo::release(&["-p", "stuckat"], "stuckat"), |path| Ok(path.to_owned())).map(Self)
    }

    pub fn baseline(path: &Path) -> Result<Self> {
        ensure!(path.is_file(), "--baseline: there is no file {}", path.display());
        Ok(Self(std::path::absolute(path)?))
    }

    /// Runs a subcommand, which must succeed.
    pub fn run(&self, name: &str, arguments: impl FnOnce(&mut Command) -> &mut Command) -> Result<Finished> {
        let finished = measure(arguments(Command::new(&self.0).arg(name)))?;
        ensure!(finished.status.success(), "stuckat {name} ended with {}: {}", finished.status, finished.errors.trim());
        Ok(finished)
    }

    pub fn sim(&self, arguments: impl FnOnce(&mut Command) -> &mut Command) -> Result<(Finished, SimReport)> {
        let finished = self.run("sim", |command| arguments(command).args(["--json", "-"]))?;
        let report: Value = serde_json::from_str(&finished.output).context("stuckat sim wrote no JSON")?;
        let count = |key: &str| report[key].as_u64().with_context(|| format!("stuckat's JSON has no `{key}`"));
        let counts =
            Counts { faults: count("faults")?, detected: count("detected")?, potential: Some(count("potential")?) };
        Ok((finished, SimReport { counts, good_seconds: report["seconds"]["good"].as_f64() }))
    }
}
