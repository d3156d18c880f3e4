//! `stuckat atpg`, in steps that `stuckat-mpi` can take apart: check, load, search and report.

mod args;
mod report;

use std::time::Instant;

pub use args::AtpgArgs;
pub use report::report;
use stuckat_atpg::{Control, Milestone, Options, generate};
pub use stuckat_atpg::{Generated, Peers};
use stuckat_core::Job;
use stuckat_formats::OutputFile;
use stuckat_report::Thousands;

use super::error::{CliError, CommandResult};
use super::progress::with_progress;

static CONTROL: Control = Control::new();

pub fn run(args: &AtpgArgs) -> CommandResult {
    let began = Instant::now();
    args.check()?;
    let outputs = args.outputs()?;
    let inputs = args.load()?;
    let generated = search(args, &inputs.job()?, None, began)?;
    report(args, &inputs, &generated, outputs, began)
}

/// Extends the job's test. Among peers, only rank 0 prints, and only its circuit needs names.
pub fn search(
    args: &AtpgArgs,
    job: &Job<'_>,
    peers: Option<&dyn Peers>,
    began: Instant,
) -> Result<Generated, CliError> {
    let is_first = peers.is_none_or(|peers| peers.rank() == 0);
    OutputFile::interrupt_on_signals(CONTROL.interrupt_flag());
    let held = if is_first { args.held(job.circuit())? } else { Vec::new() };
    let mut options =
        Options { held: peers.map_or_else(|| held.clone(), |peers| held_by_first(&held, peers)), ..args.options() };
    let limit = options.time_limit;
    options.time_limit = limit.map(|limit| limit.saturating_sub(began.elapsed()));
    let (job, executor) = (args.on_chosen_simd(*job)?, args.executor()?);
    let work = || generate(&job, &options, &*executor, peers, &CONTROL);
    let (faults, generations) = (Thousands(job.faults().len()), options.generations);
    let watch = move || {
        let Milestone { generation, detected, vectors, .. } = CONTROL.latest();
        let by_time = limit.map_or(0.0, |limit| began.elapsed().as_secs_f64() / limit.as_secs_f64());
        let by_generations = generations.map_or(0.0, |most| generation as f64 / most.max(1) as f64);
        let [detected, vectors] = [detected, vectors].map(Thousands);
        (by_time.max(by_generations).min(1.0), format!("{detected} of {faults} faults, {vectors} vectors"))
    };
    Ok(if is_first { with_progress(watch, work) } else { work() }?)
}

fn held_by_first(held: &[(usize, bool)], peers: &dyn Peers) -> Vec<(usize, bool)> {
    let message = held.iter().flat_map(|&(column, value)| (2 * column as u64 + u64::from(value)).to_le_bytes());
    let first = peers.all_gather(message.collect()).swap_remove(0);
    first
        .as_chunks()
        .0
        .iter()
        .map(|&word| u64::from_le_bytes(word))
        .map(|word| (word as usize / 2, word % 2 == 1))
        .collect()
}
