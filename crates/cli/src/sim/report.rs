//! The files, the summary and the checks of `stuckat sim`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use stuckat_core::{Executor, Job, Outcome};
use stuckat_formats::write_patterns;
use stuckat_report::{SimReport, sim_json, sim_summary};
use stuckat_shard::Shard;

use super::{Additions, identity};
use crate::circuit_args::clock_line;
use crate::error::{CommandResult, status_of_checks};
use crate::expected::check_responses;
use crate::fail_under::FailUnder;
use crate::findings::Findings;
use crate::outputs::Outputs;
use crate::sim_inputs::SimInputs;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output files (- is standard output)")]
pub(super) struct ReportArgs {
    /// Write each fault's status, with its first detecting vector or the reason that it escaped
    #[arg(long, value_name = "FILE")]
    pub(super) status: Option<PathBuf>,
    /// Write the counts and times as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a report as one web page, which needs no network
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the vectors with the good circuit's outputs, as a pattern file
    #[arg(long, value_name = "FILE")]
    responses: Option<PathBuf>,
    #[command(flatten)]
    limit: FailUnder,
}

impl ReportArgs {
    /// Every file but the status file.
    pub(super) fn other_paths(&self) -> impl Iterator<Item = &Path> {
        [&self.json, &self.html, &self.responses].into_iter().filter_map(Option::as_deref)
    }
}

/// A simulation that has run, and how.
pub(super) struct Finished<'a> {
    pub(super) inputs: &'a SimInputs,
    /// The whole job, even if only a shard of it was simulated.
    pub(super) job: Job<'a>,
    /// The shard, and the places of its faults in the job's list.
    pub(super) shard: Option<(Shard, &'a [usize])>,
    pub(super) outcome: Outcome,
    pub(super) additions: Additions,
    pub(super) scheme: &'a str,
    pub(super) executor: &'a dyn Executor,
    pub(super) began: Instant,
    pub(super) read_time: Duration,
}

/// Writes the files, prints the summary, and checks the expected responses and the coverage.
pub(super) fn report(args: &ReportArgs, finished: &Finished<'_>, mut outputs: Outputs) -> CommandResult {
    let Finished { inputs, job, shard, outcome, additions, .. } = finished;
    let explaining = Instant::now();
    let findings = Findings::new(inputs, job, shard.map(|(_, rows)| rows), outcome);
    let reasons_time = explaining.elapsed();
    let patterns = &inputs.patterns;
    let responses =
        (args.responses.is_some() || patterns.expected.is_some()).then(|| stuckat_library::good_responses(job));
    outputs.write(args.status.as_deref(), |out| {
        let Some((shard, rows)) = shard else { return findings.write_status(out) };
        let mut table = Vec::new();
        findings.write_status(&mut table)?;
        shard.write_table(&identity(inputs, job), job.faults().len(), rows, &table, out)
    })?;
    outputs.write(args.html.as_deref(), |out| {
        findings.write_html(shard.map(|(shard, _)| format!("the faults of shard {shard} alone")), None, out)
    })?;
    outputs.write(args.responses.as_deref(), |out| {
        write_patterns(job.circuit(), job.test(), &patterns.state, responses.as_ref(), out)
    })?;
    let report = SimReport {
        circuit: inputs.circuit(),
        vectors: job.test().len(),
        tally: findings.tally,
        outcome,
        scheme: finished.scheme,
        executor: finished.executor.name(),
        threads: finished.executor.threads(),
        simd: job.settings().simd,
        read_time: finished.read_time,
        reasons_time,
        total_time: finished.began.elapsed(),
    };
    outputs.write_json(args.json.as_deref(), || {
        let mut json = sim_json(&report);
        json["unknown_flip_flops"] = findings.unknown_flip_flops().count().into();
        if let Some(clock) = &inputs.loaded.clock {
            (json["clock"], json["clock_faults"]) = (clock.name.as_str().into(), clock.faults.into());
        }
        additions.json.iter().for_each(|(key, value)| json[key] = value.clone());
        json
    })?;
    outputs.commit(&(sim_summary(&report) + &clock_line(&inputs.loaded) + &additions.summary))?;

    findings.warn_of_unknown_outputs();
    let (checked, totals) = (patterns.expected.as_ref().zip(responses.as_ref()), findings.tally.totals);
    Ok(status_of_checks([
        checked.is_none_or(|(expected, found)| check_responses(job.circuit(), expected, found)),
        args.limit.passes(totals.detected, totals.faults()),
    ]))
}
