//! What the two simulators are given.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::VersusArgs;
use crate::data;
use crate::process::Stuckat;

pub const CIRCUIT: &str = "case.bench";
pub const PATTERNS: &str = "case.test";

const SPEED_SET: &str = "s9234:x s9234:0 s13207:x s13207:0 s15850:x s15850:0 s35932:x s35932:0 \
                         s38417:x s38417:0 s38584:x s38584:0 b14:0 b15:0 b17:0 b22:0";

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub init: &'static str,
    pub path: PathBuf,
}

impl Case {
    /// The cases that the user named, else the speed set.
    pub fn list(named: &[String]) -> Result<Vec<Self>> {
        match named {
            [] => SPEED_SET.split_whitespace().map(Self::parse).collect(),
            named => named.iter().map(|text| Self::parse(text)).collect(),
        }
    }

    fn parse(text: &str) -> Result<Self> {
        let split = |init| Some((text.strip_suffix(init)?.strip_suffix(':')?, init));
        let (name, init) = ["x", "0", "1"].into_iter().find_map(split).unwrap_or((text, "x"));
        let path = data::circuit(name)?;
        Ok(Self { name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), init, path })
    }

    /// Puts the circuit and the vectors in the folder, in the one form that both simulators read.
    pub fn lay_out(&self, args: &VersusArgs, stuckat: &Stuckat, folder: &Path) -> Result<()> {
        fs::copy(&self.path, folder.join(CIRCUIT)).with_context(|| format!("cannot read {}", self.path.display()))?;
        let responses = folder.join("responses");
        stuckat.run("sim", |command| {
            command.arg(&self.path).args(["--init", self.init]).arg("--responses").arg(&responses);
            match &args.patterns {
                Some(file) => command.arg("--patterns").arg(file),
                None => command.args(["--random", &args.vectors.to_string(), "--seed", &args.seed.to_string()]),
            }
        })?;
        let mut patterns = BufWriter::new(File::create(folder.join(PATTERNS))?);
        for line in BufReader::new(File::open(responses)?).lines() {
            let line = line?;
            anyhow::ensure!(line != "RESTART" && !line.starts_with("* state:"), "HOPE has nothing like `{line}`");
            if let [number, inputs, ..] = line.split(' ').collect::<Vec<_>>()[..] {
                writeln!(patterns, "{number} {inputs}")?;
            }
        }
        Ok(patterns.flush()?)
    }
}
