//! Where a command's vectors come from.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_formats::PatternFile;
use stuckat_netlist::{Circuit, Test, Vectors};

use super::error::CliError;

/// The most memory that `--random` may take for its vectors.
const MOST_RANDOM_BYTES: u64 = 8 << 30;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Test")]
pub struct TestArgs {
    /// Read the vectors from a pattern file
    #[arg(long, value_name = "FILE", required_unless_present = "random", conflicts_with_all = ["random", "seed"])]
    pub patterns: Option<PathBuf>,
    /// Use N random vectors
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=Vectors::MAX_LEN as u64))]
    pub random: Option<usize>,
    /// The seed of the random vectors
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
}

impl TestArgs {
    pub fn load(&self, circuit: &Circuit) -> Result<PatternFile, CliError> {
        if let Some(path) = &self.patterns {
            return Ok(crate::read_patterns(path, circuit)?);
        }
        let (width, count) = (circuit.inputs().len(), self.random.unwrap_or(0));
        let most = MOST_RANDOM_BYTES / (16 * width.div_ceil(64).max(1) as u64);
        if count as u64 > most {
            return Err(CliError::Usage(format!("--random takes at most {most} vectors for {width} inputs")));
        }
        Ok(Test::from(Vectors::random(width, count, self.seed)).into())
    }
}
