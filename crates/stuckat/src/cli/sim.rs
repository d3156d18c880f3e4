//! `stuckat sim`.

mod journal;
mod parts;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use stuckat_core::{Executor, Job, Outcome, Progress};
use stuckat_formats::{write_patterns, write_status};
use stuckat_netlist::Logic;
use stuckat_report::{SimReport, Thousands, sim_json, sim_summary};
use stuckat_shard::{Checkpoint, Identity, Shard};

pub use self::journal::Journal;
pub use self::parts::{Additions, Cluster, PartArgs};
use super::circuit_args::clock_line;
use super::engine::EngineArgs;
use super::error::{CHECK_FAILED, CliError, CommandResult, tell};
use super::expected::check_responses;
use super::outputs::Outputs;
use super::progress::with_progress;
use super::run_args::RunArgs;
use super::sim_inputs::{InputArgs, SimInputs};
use crate::responses::good_responses;

#[derive(Args, Clone, Debug)]
#[command(after_help = "\
Examples:
  stuckat sim cpu.bench --patterns cpu.test --status faults.tsv
  stuckat sim cpu.bench --random 10000 --init 0 --json -")]
pub struct SimArgs {
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub reports: ReportArgs,
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
    #[command(flatten)]
    pub parts: PartArgs,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output files (- is standard output)")]
pub struct ReportArgs {
    /// Write each fault's status and first detecting vector
    #[arg(long, value_name = "FILE")]
    pub status: Option<PathBuf>,
    /// Write the counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write the vectors with the good circuit's outputs, as a pattern file
    #[arg(long, value_name = "FILE")]
    pub responses: Option<PathBuf>,
}

impl ReportArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.status, &self.json, &self.responses].into_iter().filter_map(Option::as_deref)
    }
}

/// A simulation that has run, and how.
struct Finished<'a> {
    inputs: &'a SimInputs,
    /// The whole job, even if only a shard of it was simulated.
    job: Job<'a>,
    /// The shard, and the places of its faults in the job's list.
    shard: Option<(Shard, Vec<usize>)>,
    outcome: Outcome,
    additions: Additions,
    scheme: &'a str,
    executor: &'a dyn Executor,
    began: Instant,
    read_time: Duration,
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
    let written = args.reports.paths().chain(args.engine.dictionary()).chain(checkpoint);
    let mut outputs = Outputs::new(written, args.inputs.paths())?;
    let reading = Instant::now();
    let inputs = args.inputs.load()?;
    let read_time = reading.elapsed();

    let job = inputs.job()?.with_settings(settings)?;
    let shard = args.parts.shard.map(|shard| (shard, shard.rows(&job)));
    let shard_faults: Option<Vec<_>> =
        shard.as_ref().map(|(_, rows)| rows.iter().map(|&row| job.faults()[row]).collect());
    let part = shard_faults.as_ref().map_or(Ok(job), |faults| job.with_faults(faults))?;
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
    let finished = Finished { inputs, job, shard, outcome, additions, scheme, executor, began, read_time };
    report(&args.reports, &finished, outputs)
}

fn identity(inputs: &SimInputs, job: &Job<'_>) -> Identity {
    Identity::new(inputs.circuit(), &inputs.faults, job)
}

/// Writes the files, prints the summary, and checks the expected responses.
fn report(args: &ReportArgs, finished: &Finished<'_>, mut outputs: Outputs) -> CommandResult {
    let Finished { inputs, job, outcome, additions, .. } = finished;
    let patterns = &inputs.patterns;
    let responses = (args.responses.is_some() || patterns.expected.is_some()).then(|| good_responses(job));
    outputs.write(args.status.as_deref(), |out| match &finished.shard {
        Some((shard, rows)) => {
            shard.write(&identity(inputs, job), (inputs.circuit(), &inputs.faults), (rows, &outcome.statuses), out)
        }
        None => write_status(inputs.circuit(), &inputs.faults, &outcome.statuses, out),
    })?;
    outputs.write(args.responses.as_deref(), |out| {
        write_patterns(job.circuit(), job.test(), &patterns.state, responses.as_ref(), out)
    })?;
    let report = SimReport {
        circuit: inputs.circuit(),
        vectors: job.test().len(),
        fault_kind: inputs.fault_kind,
        outcome,
        scheme: finished.scheme,
        executor: finished.executor.name(),
        threads: finished.executor.threads(),
        simd: job.settings().simd,
        read_time: finished.read_time,
        total_time: finished.began.elapsed(),
    };
    outputs.write_json(args.json.as_deref(), || {
        let mut json = sim_json(&report);
        if let Some(clock) = &inputs.loaded.clock {
            (json["clock"], json["clock_faults"]) = (clock.name.as_str().into(), clock.faults.into());
        }
        additions.json.iter().for_each(|(key, value)| json[key] = value.clone());
        json
    })?;
    outputs.commit(&(sim_summary(&report) + &clock_line(&inputs.loaded) + &additions.summary))?;

    warn_of_unknown_outputs(job, outcome);
    let checked = patterns.expected.as_ref().zip(responses.as_ref());
    let passed = checked.is_none_or(|(expected, found)| check_responses(job.circuit(), expected, found));
    Ok(if passed { 0 } else { CHECK_FAILED })
}

fn warn_of_unknown_outputs(job: &Job<'_>, outcome: &Outcome) {
    if !job.start().contains(&Logic::X) {
        return;
    }
    let values = outcome.good_values.clone().unwrap_or_else(|| stuckat_kernel::good_values(job));
    let stayed_unknown = job.circuit().flip_flops().iter().filter(|&&net| values.stayed_unknown(net)).count();
    if let (outputs @ 1.., flip_flops @ 1..) = (values.unknown_outputs_at_end(), stayed_unknown) {
        let [outputs, all_outputs, flip_flops, all_flip_flops] =
            [outputs, job.circuit().outputs().len(), flip_flops, job.start().len()].map(Thousands);
        tell(
            "warning",
            format!(
                "{outputs} of {all_outputs} outputs are still X at the last vector, and {flip_flops} of \
                 {all_flip_flops} flip-flops never left X. If the circuit starts in a known state, give --init 0 or --init 1."
            ),
        );
    }
}
