//! The files that every program of a case is given.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;

use super::VersusArgs;
use super::case::{Case, Files};
use crate::data;
use crate::process::{Stuckat, measure};

pub const CIRCUIT: &str = "case.bench";
pub const PATTERNS: &str = "case.test";
const CELL_LIBRARY: &str = "cells45.lib";

pub struct Inputs {
    circuit: PathBuf,
    patterns: PathBuf,
    liberty: Option<PathBuf>,
    init: &'static str,
}

impl Inputs {
    /// What HOPE is to run goes into the folder, in the one form that every program reads.
    pub fn lay_out(case: &Case, args: &VersusArgs, stuckat: &Stuckat, folder: &Path) -> Result<Self> {
        let mut inputs =
            Self { circuit: folder.join(CIRCUIT), patterns: folder.join(PATTERNS), liberty: None, init: case.init };
        match &case.files {
            Files::Bench(path) => {
                fs::copy(path, &inputs.circuit).with_context(|| cannot_read(path))?;
                match &args.patterns {
                    Some(file) if args.hope.is_none() => inputs.patterns.clone_from(file),
                    file => inputs.write_vectors(file.as_deref(), args, stuckat)?,
                }
            }
            Files::Cells { netlist, test } => {
                (inputs.circuit, inputs.patterns) = (netlist.clone(), test.clone());
                inputs.liberty = Some(data::processor_file(CELL_LIBRARY));
            }
            Files::Twin { netlist, ready, test } => {
                match ready {
                    Some(twin) => unpack(twin, &inputs.circuit).with_context(|| cannot_read(twin))?,
                    None => write_twin(netlist, &inputs.circuit)?,
                }
                inputs.write_vectors(Some(test), args, stuckat)?;
            }
        }
        Ok(inputs)
    }

    pub fn suit_hope(&self) -> bool {
        self.liberty.is_none()
    }

    /// Adds them to a `stuckat sim`, by flags that every release has.
    pub fn give_to<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.arg(&self.circuit).arg("--patterns").arg(&self.patterns).args(["--init", self.init]);
        match &self.liberty {
            Some(liberty) => command.arg("--liberty").arg(liberty),
            None => command,
        }
    }

    /// stuckat reads the test or draws random vectors. Its responses give them in the order of the circuit's inputs,
    /// which HOPE needs and a test with named columns need not have.
    fn write_vectors(&self, test: Option<&Path>, args: &VersusArgs, stuckat: &Stuckat) -> Result<()> {
        let responses = self.patterns.with_extension("responses");
        stuckat.run("sim", |command| {
            command.arg(&self.circuit).args(["--init", self.init]).arg("--responses").arg(&responses);
            match test {
                Some(file) => command.arg("--patterns").arg(file),
                None => command.args(["--random", &args.vectors.to_string(), "--seed", &args.seed.to_string()]),
            }
        })?;
        let mut patterns = BufWriter::new(File::create(&self.patterns)?);
        for line in BufReader::new(File::open(responses)?).lines() {
            let line = line?;
            ensure!(line != "RESTART" && !line.starts_with("* state:"), "HOPE has nothing like `{line}`");
            if let [number, inputs, ..] = line.split(' ').collect::<Vec<_>>()[..] {
                writeln!(patterns, "{number} {inputs}")?;
            }
        }
        Ok(patterns.flush()?)
    }
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

fn unpack(packed: &Path, plain: &Path) -> io::Result<()> {
    io::copy(&mut MultiGzDecoder::new(File::open(packed)?), &mut File::create(plain)?).map(drop)
}

/// This takes a process of its own, since a netlist in this one would count in the peak memory of every later run.
fn write_twin(netlist: &Path, twin: &Path) -> Result<()> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("twin").arg("--liberty").arg(data::processor_file(CELL_LIBRARY)).arg("--out").arg(twin);
    let finished = measure(command.arg("--").arg(netlist))?;
    ensure!(finished.status.success(), "cannot write a twin: {}", finished.errors.trim().trim_start_matches("error: "));
    Ok(())
}
