//! Which engine simulates the faults, and the dictionary that either can write.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Args, ValueEnum};
use stuckat_core::{Executor, Job, Outcome, RunError, Scheme};
use stuckat_dictionary::{Engine, Header, Parallel, Writer, simulate};
use stuckat_scheme_fault_list::FaultList;

use super::error::{CliError, tell};
use super::outputs::Outputs;
use super::run_args::RunArgs;
use super::sim_inputs::SimInputs;
use stuckat_library::engines::{Deductive, deductive, deductive_named};

/// The values of `--scheme` that need no more than one share of the fault list for each thread.
const FAULT_LIST_SCHEMES: [&str; 3] = ["auto", "serial", "fault-list"];

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum EngineName {
    Parallel,
    Deductive,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Speed (the answer stays the same)")]
pub struct EngineArgs {
    /// How the faults are simulated [default: parallel, or deductive with --sets]
    #[arg(long, value_name = "NAME")]
    engine: Option<EngineName>,
    /// How the deductive engine keeps its sets of faults [default: flp]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(deductive().iter().map(Deductive::sets)))]
    sets: Option<String>,
    /// The memory that --sets bitvec may take before it works in batches [default: 1024]
    #[arg(long, value_name = "MIB", value_parser = RangedU64ValueParser::<usize>::from(1..=1 << 30))]
    set_memory: Option<usize>,
    /// Write every vector and output at which each fault shows; implies --no-drop
    #[arg(long, value_name = "FILE", help_heading = "Output files (- is standard output)")]
    dictionary: Option<PathBuf>,
    #[arg(skip)]
    chosen: OnceLock<&'static Deductive>,
}

impl EngineArgs {
    /// Where the dictionary goes, if one is wanted.
    pub fn dictionary(&self) -> Option<&Path> {
        self.dictionary.as_deref()
    }

    /// What runs a job on the chosen engine.
    pub fn scheme(&self, run: &RunArgs) -> Result<&'static dyn Scheme, CliError> {
        match self.deductive(run)? {
            Some(engine) => Ok(engine),
            None if self.dictionary.is_some() && run.scheme != "serial" => Ok(&FaultList::Static),
            None => run.scheme(),
        }
    }

    /// Runs the whole job, and writes its dictionary if one is wanted.
    pub fn run(
        &self,
        run: &RunArgs,
        inputs: &SimInputs,
        job: &Job<'_>,
        executor: &dyn Executor,
        outputs: &mut Outputs,
    ) -> Result<Outcome, CliError> {
        if self.dictionary.is_none() {
            return Ok(self.scheme(run)?.run(job, executor)?);
        }
        if !FAULT_LIST_SCHEMES.contains(&run.scheme.as_str()) {
            tell("warning", format!("--dictionary uses the fault-list scheme, and not {}", run.scheme));
        }
        let engine = self.deductive(run)?.map_or(&Parallel as &dyn Engine, |engine| engine);
        let mut result = None;
        outputs.write(self.dictionary(), |out| {
            let mut writer = Writer::new(&header(inputs, job), out)?;
            match simulate(engine, job, executor, |row| writer.row(row).map_err(Stop::Write)) {
                Ok(outcome) => result = Some(Ok(outcome)),
                Err(Stop::Run(error)) => {
                    result = Some(Err(error));
                    return Ok(());
                }
                Err(Stop::Write(error)) => return Err(error),
            }
            writer.finish()
        })?;
        // A reader that closed its pipe has had enough of the dictionary, but the other reports are still due.
        match result {
            Some(result) => Ok(result?),
            None => Ok(self.scheme(run)?.run(job, executor)?),
        }
    }

    fn deductive(&self, run: &RunArgs) -> Result<Option<&'static Deductive>, CliError> {
        let usage = |cause: String| Err(CliError::Usage(cause));
        let name = self.sets.as_deref().unwrap_or(deductive()[0].sets());
        let Some(engine) = deductive_named(name) else { return usage(format!("there are no sets `{name}`")) };
        if self.set_memory.is_some() && !engine.has_bit_per_fault() {
            return usage("--set-memory limits bit vectors, and needs --sets bitvec".to_owned());
        }
        match (self.engine, &self.sets) {
            (Some(EngineName::Parallel), Some(_)) => usage("--sets needs --engine deductive".to_owned()),
            (Some(EngineName::Parallel) | None, None) => Ok(None),
            _ if !FAULT_LIST_SCHEMES.contains(&run.scheme.as_str()) => usage(format!(
                "the deductive engine cannot use --scheme {}, only {}",
                run.scheme,
                FAULT_LIST_SCHEMES.join(", ")
            )),
            _ => Ok(Some(self.set_memory.map_or(engine, |mebibytes| {
                self.chosen.get_or_init(|| Box::leak(Box::new(engine.memory_limit(mebibytes.saturating_mul(1 << 20)))))
            }))),
        }
    }
}

/// Why a dictionary was not finished.
enum Stop {
    Run(RunError),
    Write(io::Error),
}

impl From<RunError> for Stop {
    fn from(error: RunError) -> Self {
        Self::Run(error)
    }
}

pub(super) fn header(inputs: &SimInputs, job: &Job<'_>) -> Header {
    Header::new(job, inputs.faults.iter().map(|&fault| inputs.circuit().fault_name(fault).to_string()).collect())
}
