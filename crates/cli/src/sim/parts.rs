//! A job in parts: one shard of it, or batches that go to a checkpoint or to other processes.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use serde_json::{Map, Value};
use stuckat_core::{Executor, Job, Outcome, Scheme};
use stuckat_formats::OutputFile;
use stuckat_kernel::Program;
use stuckat_shard::{Dispatcher, Policy, Shard, Task, Worker, can_pause};

use super::Journal;
use crate::error::CliError;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Long runs")]
pub struct PartArgs {
    /// Simulate only share I of N of the faults, counted from 1; `stuckat merge` joins the status files
    #[arg(long, value_name = "I/N", conflicts_with = "fail_under")]
    pub shard: Option<Shard>,
    /// Save finished work in this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
}

impl PartArgs {
    pub(super) fn check(&self) -> Result<(), CliError> {
        let is_special = |path: &&Path| {
            OutputFile::is_standard_output(path) || path.metadata().is_ok_and(|metadata| !metadata.is_file())
        };
        match self.checkpoint.as_deref().filter(is_special) {
            Some(path) => Err(CliError::Usage(format!("--checkpoint needs a regular file, not `{}`", path.display()))),
            None => Ok(()),
        }
    }
}

/// Other processes that share a job with this one.
pub trait Cluster {
    /// Works until the journal's ledger has no fault left. Gives this process's measurements, with no statuses.
    fn simulate(&mut self, job: &Job<'_>, journal: &mut Journal<'_>) -> Result<(Outcome, Additions), CliError>;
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

/// Works until the journal's ledger has no fault left, in this process alone.
pub(super) fn simulate_alone(
    job: &Job<'_>,
    scheme: &dyn Scheme,
    executor: &dyn Executor,
    journal: &mut Journal<'_>,
) -> Result<(Outcome, Additions), CliError> {
    let (began, program) = (Instant::now(), Program::new(job.circuit()));
    let mut worker = Worker::new(*job, &program, scheme, executor)?;
    let policy = Policy::new(can_pause(scheme), journal.has_checkpoint());
    let mut dispatcher = Dispatcher::new(job, &journal.ledger, &[executor.threads()], policy);
    while let Some((_, task)) = dispatcher.next_tasks(&journal.ledger, began.elapsed()).pop() {
        let is_whole_batch = matches!(task, Task::Whole(_));
        dispatcher.receive(0, worker.run(task)?, &mut journal.ledger, began.elapsed());
        journal.update()?;
        if is_whole_batch {
            // The next chance to save may be a long way off.
            journal.save()?;
        }
    }
    Ok((worker.measured().clone(), Additions::default()))
}
