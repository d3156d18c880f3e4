//! A job in parts: one shard of it, or batches that go to a checkpoint or to other processes.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value};
use stuckat_core::{Executor, Job, Scheme};
use stuckat_shard::{BatchRunner, Batches, Shard};

use super::Ledger;
use crate::cli::error::CliError;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Long runs")]
pub struct PartArgs {
    /// Simulate only share I of N of the faults, counted from 1; `stuckat merge` joins the status files
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Save finished work in this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
}

impl PartArgs {
    pub(super) fn check(&self) -> Result<(), CliError> {
        let is_special =
            |path: &&Path| path.as_os_str() == "-" || path.metadata().is_ok_and(|metadata| !metadata.is_file());
        match self.checkpoint.as_deref().filter(is_special) {
            Some(path) => Err(CliError::Usage(format!("--checkpoint needs a regular file, not `{}`", path.display()))),
            None => Ok(()),
        }
    }
}

/// Other processes that share a job with this one.
pub trait Cluster {
    /// The number of processes, this one included.
    fn size(&self) -> usize;

    /// Simulates the ledger's faults until it is complete.
    fn simulate(&mut self, job: &Job<'_>, ledger: &mut Ledger<'_>) -> Result<Additions, CliError>;
}

/// What a run in parts adds to the reports.
#[derive(Default)]
pub struct Additions {
    pub summary: String,
    pub json: Map<String, Value>,
}

impl Additions {
    pub(super) fn note_shard(&mut self, shard: Shard) {
        let (number, count) = (shard.number(), shard.count());
        self.summary
            .insert_str(0, &format!("{:<12}{number} of {count}; the counts are of its faults alone\n", "Shard"));
        self.json.extend([("shard".to_owned(), number.into()), ("shards".to_owned(), count.into())]);
    }
}

/// Simulates the ledger's faults in this process, and saves after each batch.
pub(super) fn simulate_alone(
    job: &Job<'_>,
    scheme: &dyn Scheme,
    executor: &dyn Executor,
    ledger: &mut Ledger<'_>,
) -> Result<(), CliError> {
    let (faults, threads) = (ledger.faults(job), executor.threads());
    let mut batches = Batches::new(0..faults.len(), threads, true);
    let mut runner = BatchRunner::new(job.with_faults(&faults)?, scheme, executor, batches.repeats_for(threads));
    while let Some(batch) = batches.take(threads) {
        let outcome = runner.run(batch.clone())?;
        ledger.record(batch.start, &outcome.statuses)?;
        ledger.save()?;
        ledger.add_measurements(outcome);
    }
    Ok(())
}
