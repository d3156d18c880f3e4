//! Runs HOPE, and reads its summary.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::inputs::{CIRCUIT, PATTERNS};
use super::row::Run;
use crate::process::{Counts, measure};

pub struct Hope(PathBuf);

impl Hope {
    pub fn at(path: &Path) -> Result<Self> {
        ensure!(path.is_file(), "--hope: there is no file {}", path.display());
        Ok(Self(std::path::absolute(path)?))
    }

    /// Runs on the files in the folder. HOPE's exit status and times mean nothing.
    pub fn run(&self, folder: &Path, init: &str) -> Result<Run> {
        let start = (init != "x").then(|| format!("-{init}"));
        // It leaves a file of warnings wherever it runs.
        let run = measure(Command::new(&self.0).current_dir(folder).args(start).args(["-t", PATTERNS, CIRCUIT]))?;
        let figure = |label: &str| {
            let line = run.output.lines().find_map(|line| line.trim_start().strip_prefix(label));
            line.and_then(|rest| rest.trim_start().strip_prefix(':')?.trim().parse().ok()).with_context(|| {
                let last = run.errors.lines().chain(run.output.lines().rev()).find(|line| !line.trim().is_empty());
                format!("HOPE did not print \"{label}\"; it said {:?}", last.unwrap_or_default())
            })
        };
        let (faults, detected) = (figure("Number of collapsed faults")?, figure("Number of detected faults")?);
        let counts = Counts { faults, detected, potential: None };
        Ok(Run { seconds: run.seconds, good_seconds: None, peak_megabytes: run.peak_megabytes, counts })
    }
}
