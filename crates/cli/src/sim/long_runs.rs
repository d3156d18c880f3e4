//! A job in parts: one shard of it, or batches that go to a checkpoint or to other processes.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;
use stuckat_library::cluster::{Coordinator, ProofReply, ProofTask, Shares};
use stuckat_library::shard::{Shard, as_in_checkpoint};
use stuckat_library::sim::Campaign;
use stuckat_library::text::{Thousands, percent};
use stuckat_library::{Grade, Job, Outcome};

use crate::error::{CliError, tell};
use crate::progress::with_progress;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Long runs")]
pub(super) struct LongRunArgs {
    /// Simulate only share I of N of the faults, counted from 1; `stuckat merge` joins the status files
    #[arg(long, value_name = "I/N", conflicts_with = "fail_under")]
    pub(super) shard: Option<Shard>,
    /// Deal the faults as this format of shards does: 1 joins the shards of version 0.1.0 [default: the checkpoint's, else 2]
    #[arg(long, value_name = "N", requires = "shard", value_parser = 1..=i64::from(Shard::LATEST_FORMAT))]
    shard_format: Option<i64>,
    /// Save finished work in this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,
}

/// Other processes that share a job with this one.
pub trait Cluster {
    /// The threads of each process, and how the faults are to be divided among them.
    fn workers(&self) -> (Vec<usize>, Shares);

    /// Carries tasks and replies until no fault is left. Gives this process's measurements.
    fn simulate(&mut self, job: &Job<'_>, coordinator: &mut Coordinator<'_>) -> Result<(Outcome, Additions), CliError>;

    /// Has each process do its own task, and gives their replies.
    fn prove(&mut self, tasks: Vec<ProofTask>) -> Result<Vec<ProofReply>, CliError>;
}

/// What a cluster adds to the reports.
#[derive(Default)]
pub struct Additions {
    pub summary: String,
    pub json: Vec<(&'static str, Value)>,
}

impl LongRunArgs {
    /// The shard, in the format that was asked for or that its checkpoint has.
    pub(super) fn shard(&self) -> Option<Shard> {
        match (self.shard_format, &self.checkpoint) {
            (Some(format), _) => self.shard?.in_format(format as u32),
            (None, Some(checkpoint)) => Some(as_in_checkpoint(self.shard?, checkpoint)),
            (None, None) => self.shard,
        }
    }

    /// The checkpoint of one of the tests, counted from 0. Those after the first have their numbers appended.
    pub(super) fn checkpoint_of(&self, test: usize) -> Option<PathBuf> {
        let mut path = self.checkpoint.clone()?.into_os_string();
        path.push(if test == 0 { String::new() } else { format!(".{}", test + 1) });
        Some(path.into())
    }

    /// Runs the campaign in batches, on the cluster if there is one.
    pub(super) fn run(
        campaign: &Campaign<'_>,
        checkpoint: Option<&Path>,
        cluster: Option<&mut (dyn Cluster + '_)>,
        watch: impl Fn() -> (f64, String) + Send,
    ) -> Result<(Grade, Additions), CliError> {
        let mut coordinator = match cluster.as_deref().map(Cluster::workers) {
            Some((threads, shares)) => Coordinator::new(campaign, checkpoint, &threads, shares)?,
            None => Coordinator::alone(campaign, checkpoint)?,
        };
        let job = campaign.job();
        if let Some(path) = checkpoint.filter(|_| coordinator.has_resumed()) {
            let (snapshot, faults) = (coordinator.snapshot(), job.faults().len());
            let [finished, all] = [faults - snapshot.left(), faults].map(Thousands);
            let behind = percent(snapshot.fault_vectors() as usize, faults * job.test().len());
            let done = format!("{finished} of {all} faults are finished ({behind} of faults times vectors)");
            tell("note", format!("resuming from {}: {done}", path.display()));
        }
        with_progress(watch, || {
            let Some(cluster) = cluster else { return Ok((coordinator.run_here()?, Additions::default())) };
            let (measured, additions) = cluster.simulate(&job, &mut coordinator)?;
            Ok((coordinator.finish(measured)?, additions))
        })
    }
}
