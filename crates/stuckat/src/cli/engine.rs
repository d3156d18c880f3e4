//! Which engine simulates the faults, and the dictionary that either can write.

use std::path::Path;

use clap::Args;
use stuckat_core::{Executor, Job, Outcome, Scheme};

use super::error::CliError;
use super::outputs::Outputs;
use super::run_args::RunArgs;
use super::sim_inputs::SimInputs;

#[derive(Args, Clone, Debug)]
pub struct EngineArgs {}

impl EngineArgs {
    /// Where the dictionary goes, if one is wanted.
    pub fn dictionary(&self) -> Option<&Path> {
        None
    }

    /// What runs a job on the chosen engine.
    pub fn scheme(&self, run: &RunArgs) -> Result<&'static dyn Scheme, CliError> {
        run.scheme()
    }

    /// Runs the whole job, and writes its dictionary if one is wanted.
    pub fn run(
        &self,
        run: &RunArgs,
        _inputs: &SimInputs,
        job: &Job<'_>,
        executor: &dyn Executor,
        _outputs: &mut Outputs,
    ) -> Result<Outcome, CliError> {
        Ok(self.scheme(run)?.run(job, executor)?)
    }
}
