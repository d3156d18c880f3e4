//! Where a command's vectors come from.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_formats::{Input, LoadedCircuit, PatternFile, Sampling, read_test};
use stuckat_netlist::{Circuit, Test, Vectors};

use super::circuit_args::print_warnings;
use super::error::CliError;

/// The most memory that `--random` may take for its vectors.
const MOST_RANDOM_BYTES: u64 = 8 << 30;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Test")]
pub struct TestArgs {
    /// Read the vectors from a pattern file or a VCD file
    #[arg(long, value_name = "FILE", required_unless_present = "random", conflicts_with_all = ["random", "seed"])]
    pub patterns: Option<PathBuf>,
    /// Use N random vectors
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=Vectors::MAX_LEN as u64))]
    pub random: Option<usize>,
    /// The seed of the random vectors
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// The scope of the VCD that holds the circuit's ports, such as tb.dut [default: the one that fits]
    #[arg(long, value_name = "PATH", conflicts_with = "random")]
    pub scope: Option<String>,
    /// Sample the VCD once in each such time (10ns, or a number of its units), and not at clock edges
    #[arg(long, value_name = "TIME", conflicts_with = "random")]
    pub period: Option<String>,
    /// Take the first sample just before this time [default: one period]
    #[arg(long, value_name = "TIME", requires = "period")]
    pub offset: Option<String>,
}

impl TestArgs {
    /// The test for `circuit`, which is the loaded one or its full-scan form. Prints the file's warnings.
    pub fn load(&self, loaded: &LoadedCircuit, circuit: &Circuit) -> Result<PatternFile, CliError> {
        let input = self.patterns.as_deref().map(Input::open).transpose()?;
        if !input.as_ref().is_some_and(Input::is_vcd) || self.period.is_some() {
            loaded.check_clock_name()?;
        }
        let Some(input) = input else { return self.random(circuit) };
        let sampling = Sampling {
            scope: self.scope.as_deref(),
            period: self.period.as_deref(),
            offset: self.offset.as_deref(),
            asynchronous_inputs: &loaded.asynchronous_inputs,
        };
        let patterns = read_test(input, circuit, sampling)?;
        print_warnings(&patterns.warnings);
        Ok(patterns)
    }

    fn random(&self, circuit: &Circuit) -> Result<PatternFile, CliError> {
        let (width, count) = (circuit.inputs().len(), self.random.unwrap_or(0));
        let most = MOST_RANDOM_BYTES / (16 * width.div_ceil(64).max(1) as u64);
        if count as u64 > most {
            return Err(CliError::Usage(format!("--random takes at most {most} vectors for {width} inputs")));
        }
        Ok(Test::from(Vectors::random(width, count, self.seed)).into())
    }
}
