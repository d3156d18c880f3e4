//! The options of `stuckat atpg`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, Resettable};
use stuckat_library::atpg::Options;
use stuckat_library::{Executor, RunError, Simd};

use super::search_args::{GeneticArgs, SearchArgs};
use crate::campaign_args::{FaultArgs, ObserverArgs};
use crate::error::CliError;
use crate::fail_under::FailUnder;
use crate::options::{simd_path, thread_count, threads_or_all};
use crate::outputs::{Outputs, check_checkpoint_path};
use crate::short_help;
use crate::sim_inputs::InputArgs;

#[derive(Args, Clone, Debug)]
#[command(mut_arg("patterns", |arg| {
    let arg = arg.required_unless_present(Resettable::Reset).conflicts_with(Resettable::Reset);
    arg.conflicts_with("random").help("Begin with the vectors of this file, which are kept as they are")
}))]
#[command(mut_arg("random", |arg| arg.help("Begin with N random vectors").conflicts_with("hold")))]
#[command(mut_arg("cycles", |arg| arg.help("Begin with N vectors of zeros")))]
#[command(mut_arg("hold", |arg| arg.help("Keep an input constant in every new vector; may be repeated")))]
#[command(mut_arg("seed", |arg| arg.help("The seed of every random choice")))]
#[command(mut_arg("faults", |arg| arg.help("Aim at the faults named in a fault list or a status file")))]
#[command(mut_arg("no_collapse", |arg| arg.help("Count every fault, and not one of each equivalent class")))]
#[command(mut_args(short_help::showing(short_help::OF_ATPG)))]
pub struct AtpgArgs {
    /// Write the test to this pattern file (- is standard output)
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Write it as STIL too; under --full-scan that shifts through the netlist's scan chains
    #[arg(long, value_name = "FILE")]
    pub stil: Option<PathBuf>,
    /// Grade the finished test, beyond --seconds, and write each fault's status or the reason that it escaped
    #[arg(long, value_name = "FILE")]
    pub status: Option<PathBuf>,
    /// Write the counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Grade the finished test, beyond --seconds, and write a report as one web page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Save the test so far in this file every few seconds, and go on from it if it exists
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub(super) limit: FailUnder,
    #[command(flatten)]
    search: SearchArgs,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    /// What runs the threads
    #[arg(long, value_name = "NAME", default_value = "std")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::executor_names()))]
    pub executor: String,
    /// The instruction set
    #[arg(long, value_name = "PATH", default_value = "auto", value_parser = simd_path())]
    pub simd: Simd,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub(super) faults: FaultArgs,
    #[command(flatten)]
    pub(super) observers: ObserverArgs,
    #[command(flatten)]
    genetics: GeneticArgs,
}

impl AtpgArgs {
    /// Finds the mistakes that need no file to be seen.
    pub fn check(&self) -> Result<(), CliError> {
        if !self.simd.is_available() {
            return Err(RunError::SimdUnavailable(self.simd).into());
        }
        self.search.check()?;
        check_checkpoint_path(self.checkpoint.as_deref())?;
        Ok(self.options().check(1)?)
    }

    pub fn outputs(&self) -> Result<Outputs, CliError> {
        let inputs = self.inputs.paths().chain(self.inputs.faults.as_deref());
        let reports = [&self.stil, &self.status, &self.json, &self.html, &self.checkpoint]
            .into_iter()
            .filter_map(Option::as_deref);
        Outputs::new(std::iter::once(self.out.as_path()).chain(reports), inputs)
    }

    pub(super) fn executor(&self) -> Result<Box<dyn Executor>, RunError> {
        stuckat_library::executor_named(&self.executor, threads_or_all(self.threads))
    }

    /// Every option but the held inputs, which need the circuit.
    pub(super) fn options(&self) -> Options {
        self.search.options(&self.genetics, self.inputs.test.seed)
    }
}
