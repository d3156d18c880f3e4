//! `stuckat sim`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use stuckat_core::{Executor, Job, Outcome, Progress};
use stuckat_formats::{write_patterns, write_status};
use stuckat_netlist::Logic;
use stuckat_report::{SimReport, Thousands, sim_json, sim_summary};

use super::engine::EngineArgs;
use super::error::{CHECK_FAILED, CommandResult, tell};
use super::expected::check_responses;
use super::outputs::Outputs;
use super::progress::with_progress;
use super::run_args::RunArgs;
use super::sim_inputs::{InputArgs, SimInputs};
use crate::responses::{good_responses, unknowns};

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
pub struct Finished<'a> {
    pub inputs: &'a SimInputs,
    pub job: Job<'a>,
    pub outcome: Outcome,
    pub scheme: &'a str,
    pub executor: &'a dyn Executor,
    pub began: Instant,
    pub read_time: Duration,
}

pub fn run(args: &SimArgs) -> CommandResult {
    let began = Instant::now();
    let (settings, scheme, executor) = (args.run.settings()?, args.engine.scheme(&args.run)?, args.run.executor()?);
    let mut outputs = Outputs::new(args.reports.paths().chain(args.engine.dictionary()), args.inputs.paths())?;
    let inputs = args.inputs.load()?;
    let read_time = began.elapsed();

    let progress = Progress::default();
    let job = inputs.job()?.with_settings(settings)?.with_progress(&progress);
    let outcome = with_progress(
        || (progress.fraction(), "simulating".to_owned()),
        || args.engine.run(&args.run, &inputs, &job, &*executor, &mut outputs),
    )?;
    let finished =
        Finished { inputs: &inputs, job, outcome, scheme: scheme.name(), executor: &*executor, began, read_time };
    report(&args.reports, &finished, outputs)
}

/// Writes the files, prints the summary, and checks the expected responses.
pub fn report(args: &ReportArgs, finished: &Finished<'_>, mut outputs: Outputs) -> CommandResult {
    let Finished { inputs, job, outcome, .. } = finished;
    let patterns = &inputs.patterns;
    let responses = (args.responses.is_some() || patterns.expected.is_some()).then(|| good_responses(job));
    outputs
        .write(args.status.as_deref(), |out| write_status(inputs.circuit(), &inputs.faults, &outcome.statuses, out))?;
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
    outputs.write_json(args.json.as_deref(), || sim_json(&report))?;
    outputs.commit(&sim_summary(&report))?;

    warn_of_unknown_outputs(job, outcome);
    let checked = patterns.expected.as_ref().zip(responses.as_ref());
    let passed = checked.is_none_or(|(expected, found)| check_responses(job.circuit(), expected, found));
    Ok(if passed { 0 } else { CHECK_FAILED })
}

fn warn_of_unknown_outputs(job: &Job<'_>, outcome: &Outcome) {
    if !job.start().contains(&Logic::X) {
        return;
    }
    let unknowns = outcome.unknowns.clone().unwrap_or_else(|| unknowns(job));
    if let (Some(outputs @ 1..), flip_flops @ 1..) = (unknowns.final_outputs, unknowns.flip_flops.len()) {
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
