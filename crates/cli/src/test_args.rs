//! Where a command's vectors come from.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_library::{Dut, LoadedCircuit, PatternFile, Vectors, WaveOptions};

use super::circuit_args::print_warnings;
use super::error::CliError;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Test")]
pub struct TestArgs {
    /// Read the vectors from a pattern file, or a VCD, extended VCD, FST or STIL file
    #[arg(long, value_name = "FILE", required_unless_present = "random", conflicts_with_all = ["random", "seed"])]
    pub patterns: Option<PathBuf>,
    /// Use N random vectors
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=Vectors::MAX_LEN as u64))]
    pub random: Option<usize>,
    /// The seed of the random vectors
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// The scope of the dump that holds the circuit's ports, such as tb.dut [default: the one that fits]
    #[arg(long, value_name = "PATH", conflicts_with = "random")]
    pub scope: Option<String>,
    /// Sample the dump once in each such time (10ns, or a number of its units), and not at clock edges
    #[arg(long, value_name = "TIME", conflicts_with = "random")]
    pub period: Option<String>,
    /// Take the first sample just before this time [default: one period]
    #[arg(long, value_name = "TIME", requires = "period")]
    pub offset: Option<String>,
}

impl TestArgs {
    /// Reads or draws the test, and prints the file's warnings.
    pub fn load(&self, dut: &Dut) -> Result<PatternFile, CliError> {
        let Some(path) = &self.patterns else {
            dut.file().map_or(Ok(()), LoadedCircuit::check_clock_name)?;
            return Ok(dut.random_test(self.random.unwrap_or(0), self.seed).into());
        };
        let mut waves = WaveOptions::default();
        waves.scope.clone_from(&self.scope);
        waves.period.clone_from(&self.period);
        waves.offset.clone_from(&self.offset);
        let patterns = dut.read_test(path, &waves)?;
        print_warnings(&patterns.warnings);
        Ok(patterns)
    }
}
