//! How every command reads a circuit.

use std::path::{Path, PathBuf};

use clap::Args;
use stuckat_library::{LoadedCircuit, ReadError, ReadOptions};

use super::error::{CliError, tell};

const MOST_WARNINGS: usize = 10;

/// The options that say how a netlist is to be read.
#[derive(Args, Clone, Debug)]
pub struct NetlistOptions {
    /// Read the functions of cells from a Liberty file (may be repeated)
    #[arg(long, value_name = "FILE", help_heading = "Netlist")]
    pub liberty: Vec<PathBuf>,
    /// The top module [default: the one that no other uses]
    #[arg(long, value_name = "NAME", help_heading = "Netlist")]
    pub top: Option<String>,
    /// The main clock [default: the input that clocks the most flip-flops and latches]
    #[arg(long, value_name = "NAME", help_heading = "Netlist")]
    pub clock: Option<String>,
}

impl NetlistOptions {
    /// The files that the options name, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.liberty.iter().map(PathBuf::as_path)
    }

    /// Reads a circuit, and prints its warnings.
    pub fn load(&self, path: &Path) -> Result<LoadedCircuit, CliError> {
        self.load_with(path, ReadOptions::default())
    }

    /// The same, with what a command knows beyond these options.
    pub fn load_with(&self, path: &Path, options: ReadOptions) -> Result<LoadedCircuit, CliError> {
        let options = self.liberty.iter().fold(options, ReadOptions::liberty);
        let options = self.top.iter().fold(options, ReadOptions::top);
        let options = self.clock.iter().fold(options, ReadOptions::clock);
        let loaded = stuckat_library::load_circuit(path, &options)?;
        print_warnings(&loaded.warnings);
        Ok(loaded)
    }
}

#[derive(Args, Clone, Debug)]
pub struct CircuitArgs {
    /// The circuit, as a .bench, Verilog or BLIF file
    #[arg(value_name = "CIRCUIT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: NetlistOptions,
}

impl CircuitArgs {
    /// Reads the circuit for a command that has no waveform, in which alone `--clock` may name what is not in it.
    pub fn load(&self) -> Result<LoadedCircuit, CliError> {
        let loaded = self.options.load(&self.path)?;
        loaded.check_clock_name()?;
        Ok(loaded)
    }
}

pub fn print_warnings(warnings: &[ReadError]) {
    warnings.iter().take(MOST_WARNINGS).for_each(|warning| tell("warning", warning));
    if warnings.len() > MOST_WARNINGS {
        tell("warning", format!("and {} more", warnings.len() - MOST_WARNINGS));
    }
}
