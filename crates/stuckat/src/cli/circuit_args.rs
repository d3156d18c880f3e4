//! How every command reads a circuit.

use std::path::{Path, PathBuf};

use clap::Args;
use stuckat_formats::{LoadedCircuit, Warning};

use super::error::{CliError, tell};

const MOST_WARNINGS: usize = 10;

/// The options that say how a netlist is to be read.
#[derive(Args, Clone, Debug)]
pub struct NetlistOptions {}

impl NetlistOptions {
    /// Reads a circuit, and prints its warnings.
    pub fn load(&self, path: &Path) -> Result<LoadedCircuit, CliError> {
        let loaded = stuckat_formats::read_circuit(path)?;
        print_warnings(&loaded.warnings);
        Ok(loaded)
    }
}

#[derive(Args, Clone, Debug)]
pub struct CircuitArgs {
    /// The circuit, as a .bench file
    #[arg(value_name = "CIRCUIT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: NetlistOptions,
}

impl CircuitArgs {
    pub fn load(&self) -> Result<LoadedCircuit, CliError> {
        self.options.load(&self.path)
    }
}

pub fn print_warnings(warnings: &[Warning]) {
    warnings.iter().take(MOST_WARNINGS).for_each(|warning| tell("warning", warning));
    if warnings.len() > MOST_WARNINGS {
        tell("warning", format!("and {} more", warnings.len() - MOST_WARNINGS));
    }
}
