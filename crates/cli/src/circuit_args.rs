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
    /// Add a Verilog file to the design; behavioural modules go through Yosys, and have no faults (may be repeated)
    #[arg(long, value_name = "FILE", help_heading = "Netlist")]
    pub verilog: Vec<PathBuf>,
    /// Synthesise the behavioural modules with Yosys, and put faults on the resulting gates
    #[arg(long, help_heading = "Netlist")]
    pub synthesise: bool,
    /// Use only the pins of this module or cell; its outputs are X, or come from the waves (may be repeated)
    #[arg(long, value_name = "MODULE", help_heading = "Netlist")]
    pub black_box: Vec<String>,
    /// Fill a memory from a $readmemh file, a .bin file or an ELF file (may be repeated)
    #[arg(long = "load", value_name = "INSTANCE=FILE", value_parser = memory_image, help_heading = "Netlist")]
    pub images: Vec<(String, PathBuf)>,
    /// The top module [default: the one that no other uses]
    #[arg(long, value_name = "NAME", help_heading = "Netlist")]
    pub top: Option<String>,
    /// The main clock [default: the input that clocks the most flip-flops and latches]
    #[arg(long, value_name = "NAME", help_heading = "Netlist")]
    pub clock: Option<String>,
}

fn memory_image(text: &str) -> Result<(String, PathBuf), &'static str> {
    let parts = text.split_once('=').filter(|(instance, file)| !instance.is_empty() && !file.is_empty());
    parts.map(|(instance, file)| (instance.to_owned(), file.into())).ok_or("expected a memory's path, = and a file")
}

impl NetlistOptions {
    /// The files that the options name, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.liberty.iter().chain(&self.verilog).chain(self.images.iter().map(|image| &image.1)).map(PathBuf::as_path)
    }

    /// Reads a circuit, and prints its warnings.
    pub fn load(&self, path: &Path) -> Result<LoadedCircuit, CliError> {
        self.load_with(path, ReadOptions::default())
    }

    /// The same, with what a command knows beyond these options.
    pub fn load_with(&self, path: &Path, options: ReadOptions) -> Result<LoadedCircuit, CliError> {
        let loaded = stuckat_library::load_circuit(path, &self.added_to(options))?;
        print_warnings(&loaded.warnings);
        Ok(loaded)
    }

    pub fn added_to(&self, options: ReadOptions) -> ReadOptions {
        let options = self.liberty.iter().fold(options, ReadOptions::liberty);
        let options = self.verilog.iter().fold(options, ReadOptions::verilog).synthesise(self.synthesise);
        let options = self.black_box.iter().fold(options, ReadOptions::black_box);
        let options = self.images.iter().fold(options, |options, (instance, path)| options.load(instance, path));
        let options = self.top.iter().fold(options, ReadOptions::top);
        self.clock.iter().fold(options, ReadOptions::clock)
    }
}

#[derive(Args, Clone, Debug)]
pub struct CircuitArgs {
    /// The circuit, as a .bench, Verilog, BLIF or Yosys JSON file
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
