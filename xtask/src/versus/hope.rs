//! Runs HOPE, and reads its summary.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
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
        // It leaves out the two faults of an input that nothing reads, which stuckat counts as undetected.
        let faults = u64::saturating_add(faults, 2 * unread_inputs(&folder.join(CIRCUIT))?);
        let counts = Counts { faults, detected, potential: None };
        Ok(Run { seconds: run.seconds, good_seconds: None, peak_megabytes: run.peak_megabytes, counts })
    }
}

/// This goes by the lines of the `.bench` file, since a whole netlist here would count in later runs' peak memory.
fn unread_inputs(circuit: &Path) -> io::Result<u64> {
    let mut unread = HashSet::new();
    // An input may be declared after its readers, so all declarations come first.
    for wants_declarations in [true, false] {
        for line in BufReader::new(File::open(circuit)?).split(b'\n') {
            let line = line?;
            let line = String::from_utf8_lossy(&line);
            let statement = line.split('#').next().unwrap_or_default();
            let Some((head, nets)) = statement.split_once('(') else { continue };
            let nets = nets.split([',', ')']).map(str::trim).filter(|net| !net.is_empty());
            match (head.trim().eq_ignore_ascii_case("INPUT"), wants_declarations) {
                (true, true) => unread.extend(nets.map(str::to_owned)),
                (false, false) => nets.for_each(|net| _ = unread.remove(net)),
                _ => {}
            }
        }
    }
    Ok(unread.len() as u64)
}
