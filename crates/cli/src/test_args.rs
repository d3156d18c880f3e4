//! Where a command's vectors come from.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_library::atpg::Options;
use stuckat_library::{Circuit, Dut, LoadedCircuit, PatternFile, RunError, Stimulus, Vectors, WaveOptions};

use super::error::CliError;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Test")]
pub struct TestArgs {
    /// Read the vectors from a pattern file, or a VCD, extended VCD, FST or STIL file
    #[arg(long, value_name = "FILE", required_unless_present_any = ["random", "cycles"])]
    #[arg(conflicts_with_all = ["random", "seed", "hold"])]
    pub patterns: Vec<PathBuf>,
    /// Use N random vectors
    #[arg(long, value_name = "N", value_parser = vector_count())]
    pub random: Option<usize>,
    /// The seed of the random vectors
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Use N vectors of zeros, for a design that runs by itself
    #[arg(long, value_name = "N", value_parser = vector_count(), conflicts_with_all = ["patterns", "random"])]
    pub cycles: Option<usize>,
    /// With --cycles or --random, give an input this value for the first vectors, and the opposite afterwards
    #[arg(long, value_name = "INPUT=0|1:VECTORS", value_parser = reset_input, conflicts_with = "patterns")]
    pub reset: Vec<(String, bool, usize)>,
    /// With --cycles or --random, keep an input or a bus at this value (may be repeated)
    #[arg(long, value_name = "INPUT=0|1", value_parser = held_input)]
    pub hold: Vec<(String, bool)>,
    /// End the test after the first vector at which this net is 1 in the good circuit
    #[arg(long, value_name = "NET")]
    pub until: Option<String>,
    /// The scope of the dump that holds the circuit's ports, such as tb.dut [default: the one that fits]
    #[arg(long, value_name = "PATH", conflicts_with_all = ["random", "cycles"])]
    pub scope: Option<String>,
    /// Sample the dump once in each such time (10ns, or a number of its units), and not at clock edges
    #[arg(long, value_name = "TIME", conflicts_with_all = ["random", "cycles"])]
    pub period: Option<String>,
    /// Take the first sample just before this time [default: one period]
    #[arg(long, value_name = "TIME", requires = "period")]
    pub offset: Option<String>,
}

/// Where the outputs of black boxes come from.
#[derive(Clone, Copy)]
pub enum BlackBoxes {
    FromWaves,
    /// They are X, as they must be in a test that goes on after its waves.
    Unknown,
}

fn vector_count() -> RangedU64ValueParser<usize> {
    (1..=Vectors::MAX_LEN as u64).into()
}

pub fn held_input(text: &str) -> Result<(String, bool), &'static str> {
    match text.rsplit_once('=') {
        Some((name, value @ ("0" | "1"))) => Ok((name.to_owned(), value == "1")),
        _ => Err("expected an input's name, then =0 or =1"),
    }
}

fn reset_input(text: &str) -> Result<(String, bool, usize), &'static str> {
    let parts = text.rsplit_once(':').and_then(|(held, vectors)| Some((held_input(held).ok()?, vectors.parse().ok()?)));
    let ((name, value), vectors) = parts.ok_or("expected an input's name, its value and a number, as in rst_n=0:4")?;
    Ok((name, value, vectors))
}

impl TestArgs {
    /// Reads one of the files, or else draws the test. Gives the device that it is for.
    pub fn load(&self, path: Option<&Path>, dut: Dut, black_boxes: BlackBoxes) -> Result<(Dut, PatternFile), CliError> {
        let Some(path) = path else {
            dut.file().map_or(Ok(()), LoadedCircuit::check_clock_name)?;
            let test = self.stimulus()?.test_for(&dut)?;
            return Ok((dut, test.into()));
        };
        Ok(match black_boxes {
            BlackBoxes::FromWaves => dut.read_test_with_black_boxes(path, &self.waves())?,
            BlackBoxes::Unknown => dut.read_test(path, &self.waves()).map(|patterns| (dut, patterns))?,
        })
    }

    /// Gives a search or a proof the held inputs.
    pub fn hold_in(&self, options: &mut Options, circuit: &Circuit) -> Result<(), RunError> {
        self.hold.iter().try_for_each(|(input, value)| options.hold(circuit, input, *value))
    }

    fn waves(&self) -> WaveOptions {
        let mut waves = WaveOptions::default();
        waves.scope.clone_from(&self.scope);
        waves.period.clone_from(&self.period);
        waves.offset.clone_from(&self.offset);
        waves
    }

    fn stimulus(&self) -> Result<Stimulus, CliError> {
        let stimulus = match (self.cycles, self.random) {
            (Some(vectors), _) => Stimulus::cycles(vectors),
            (_, Some(vectors)) => Stimulus::random(vectors, self.seed),
            _ if self.reset.is_empty() && self.until.is_none() => return Ok(Stimulus::cycles(0)),
            _ => return Err(CliError::Usage("--reset and --until need a test: give --cycles or --random".to_owned())),
        };
        let held = self.hold.iter().fold(stimulus, |stimulus, (input, value)| stimulus.hold(input, *value));
        Ok(self.reset.iter().fold(held, |stimulus, (input, value, vectors)| stimulus.reset(input, *value, *vectors)))
    }
}
