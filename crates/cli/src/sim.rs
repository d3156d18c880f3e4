//! `stuckat sim`.

mod journal;
mod parts;
mod report;

use std::time::Instant;

use clap::Args;
use stuckat_core::{Job, Progress};
use stuckat_shard::{Checkpoint, Identity, Shard};

pub use self::journal::Journal;
use self::parts::PartArgs;
pub use self::parts::{Additions, Cluster};
use self::report::{Finished, ReportArgs, report};
use super::engine::EngineArgs;
use super::error::{CliError, CommandResult};
use super::findings::at_rows;
use super::outputs::Outputs;
use super::progress::with_progress;
use super::run_args::RunArgs;
use super::sim_inputs::{InputArgs, SimInputs};

#[derive(Args, Clone, Debug)]
pub struct SimArgs {
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    reports: ReportArgs,
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
    #[command(flatten)]
    pub parts: PartArgs,
}

pub fn run(args: &SimArgs) -> CommandResult {
    run_on(args, None, Instant::now())
}

/// Reads the inputs, simulates here or on the cluster, and writes the reports.
pub fn run_on(args: &SimArgs, cluster: Option<&mut dyn Cluster>, began: Instant) -> CommandResult {
    let (settings, scheme, executor) = (args.run.settings()?, args.engine.scheme(&args.run)?, args.run.executor()?);
    let checkpoint = args.parts.checkpoint.as_deref();
    let in_batches = cluster.is_some() || checkpoint.is_some();
    if args.engine.dictionary().is_some() && (in_batches || args.parts.shard.is_some()) {
        let cause = "--dictionary needs the whole job in one run: no --shard, --checkpoint or stuckat-mpi";
        return Err(CliError::Usage(cause.to_owned()));
    }
    args.parts.check()?;
    let others = || args.reports.other_paths().chain(args.engine.dictionary()).chain(checkpoint);
    if let Some(list) = &args.inputs.faults {
        // Only a status file may take the place of the fault list, since it is one itself.
        drop(Outputs::new(others(), [list.as_path()])?);
    }
    let mut outputs = Outputs::new(args.reports.status.as_deref().into_iter().chain(others()), args.inputs.paths())?;
    let reading = Instant::now();
    let inputs = args.inputs.load()?;
    let read_time = reading.elapsed();

    let job = inputs.job()?.with_settings(settings)?;
    let rows = args.parts.shard.map(|shard| shard.rows(&job));
    let own_faults = at_rows(job.faults(), rows.as_deref());
    let part = if rows.is_some() { job.with_faults(&own_faults)? } else { job };
    let progress = Progress::default();
    let watch = || (progress.fraction(), "simulating".to_owned());
    let (outcome, mut additions) = if in_batches {
        let shard = args.parts.shard.unwrap_or(Shard::WHOLE);
        let file = checkpoint.map(|path| (path, Checkpoint { identity: identity(&inputs, &job), shard }));
        let mut journal = Journal::open(&part, file, &progress)?;
        let resumed = journal.ledger.fault_vectors();
        let (mut outcome, additions) = with_progress(watch, || match cluster {
            Some(cluster) => cluster.simulate(&part, &mut journal),
            None => parts::simulate_alone(&part, scheme, &*executor, &mut journal),
        })?;
        journal.save()?;
        outcome.statuses = journal.ledger.statuses().expect("the work ends only when no fault is left");
        outcome.statistics.extend(checkpoint.map(|_| ("resumed_fault_vectors", resumed)));
        (outcome, additions)
    } else {
        let part = part.with_progress(&progress);
        let outcome = with_progress(watch, || args.engine.run(&args.run, &inputs, &part, &*executor, &mut outputs))?;
        (outcome, Additions::default())
    };
    args.parts.shard.into_iter().for_each(|shard| additions.note_shard(shard));
    let (inputs, scheme, executor) = (&inputs, scheme.name(), &*executor);
    let shard = args.parts.shard.zip(rows.as_deref());
    let finished = Finished { inputs, job, shard, outcome, additions, scheme, executor, began, read_time };
    report(&args.reports, &finished, outputs)
}

fn identity(inputs: &SimInputs, job: &Job<'_>) -> Identity {
    Identity::new(inputs.circuit(), &inputs.faults, job)
}
