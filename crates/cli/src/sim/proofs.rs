//! `stuckat sim --prove`.

use std::time::{Duration, Instant};

use clap::Args;
use stuckat_library::atpg::Options;
use stuckat_library::sim::Report;
use stuckat_library::{Circuit, RunError};

use super::Cluster;
use crate::error::CliError;
use crate::options::proof_time;
use crate::progress::with_progress;
use crate::test_args::TestArgs;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Proofs")]
pub(super) struct ProofArgs {
    /// Try to prove that no test detects the faults that this one misses
    #[arg(long)]
    prove: bool,
    /// The time for that
    #[arg(long, value_name = "N", value_parser = proof_time, default_value = "60", requires = "prove")]
    prove_seconds: Duration,
}

impl ProofArgs {
    pub(super) fn check(&self, test: &TestArgs) -> Result<(), CliError> {
        if !test.patterns.is_empty() && !test.hold.is_empty() && !self.prove {
            let cause = "--hold cannot be used with --patterns, except to tell --prove what to assume";
            return Err(CliError::Usage(cause.to_owned()));
        }
        Ok(())
    }

    /// Gives the report its proofs, if any are wanted. The circuit is the one that the test sees.
    pub(super) fn apply_to<'a>(
        &self,
        report: Report<'a>,
        (test, circuit): (&TestArgs, &Circuit),
        cluster: Option<&mut (dyn Cluster + '_)>,
    ) -> Result<Report<'a>, CliError> {
        if !self.prove || self.prove_seconds.is_zero() {
            return Ok(report);
        }
        let (options, began) = (self.options(test, circuit)?, Instant::now());
        let watch = || (began.elapsed().div_duration_f64(self.prove_seconds).min(1.0), "proving".to_owned());
        with_progress(watch, || {
            let Some(cluster) = cluster else { return Ok(report.with_proofs(&options)?) };
            let tasks = report.proof_tasks(&options, &cluster.workers().0)?;
            Ok(report.with_proof_replies(cluster.prove(tasks)?))
        })
    }

    fn options(&self, test: &TestArgs, circuit: &Circuit) -> Result<Options, RunError> {
        let mut options = Options::default();
        options.time_limit = Some(self.prove_seconds);
        test.hold_in(&mut options, circuit)?;
        Ok(options)
    }
}
