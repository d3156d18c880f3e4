//! A job with memories, or whose clocks are nets. The search runs on a plain circuit, and the simulator grades its test on the job's own.

use std::time::Instant;

use stuckat_core::{Executor, RunError};
use stuckat_netlist::{Fault, Status, Test};
use stuckat_run::{Batches, Job, Plan, Run};
use stuckat_unroll::Synchronous;

use crate::control::{Milestone, Stop};
use crate::generate::Generated;
use crate::growing_test::without_steps;

const FAULTS_AT_A_TIME: usize = 2048;

/// `search` is given a job on a plain circuit with the same inputs.
pub(crate) fn generate_clocked(
    job: &Job<'_>,
    executor: &dyn Executor,
    began: Instant,
    search: impl FnOnce(&Job<'_>) -> Result<Generated, RunError>,
) -> Result<Generated, RunError> {
    job.circuit().check_lowering("atpg").map_err(RunError::InvalidJob)?;
    let plain = Synchronous::new(job.circuit().with_memories_lowered());
    let start = plain.start(&job.circuit().lowered_start(job.start()));
    let given = without_steps(job.test(), job.test().vectors().clone());
    let (rows, targets) = targets_in(&plain, job.faults());
    let mut found = search(&Job::new(plain.circuit(), &given, &start, &targets)?.with_settings(job.settings())?)?;

    let statuses = grade(job, &found.test(), executor)?;
    // A circuit that is only a guide may hide a fault that the design shows.
    found.undetectable =
        found.undetectable.iter().map(|&target| rows[target]).filter(|&row| !statuses[row].is_detected()).collect();
    let missed = || job.faults().iter().zip(&statuses).filter(|(_, status)| !status.is_detected());
    found.detected = statuses.len() - missed().count();
    found.missed_clock_faults = missed().filter(|&(&fault, _)| plain.fault(fault).is_none()).count();
    found.stop = match (found.stop, found.detected + found.undetectable.len() == statuses.len()) {
        (Stop::Stalled | Stop::Generations, true) => Stop::Complete,
        (Stop::Complete, false) => Stop::Stalled,
        (stop, _) => stop,
    };
    end_history_with_grade(&mut found, began);
    Ok(found)
}

/// The faults that the plain circuit can stand for: their places in the list, and what they are there.
pub(crate) fn targets_in(plain: &Synchronous, faults: &[Fault]) -> (Vec<usize>, Vec<Fault>) {
    faults.iter().enumerate().filter_map(|(row, &fault)| Some((row, plain.fault(fault)?))).unzip()
}

fn grade(job: &Job<'_>, test: &Test, executor: &dyn Executor) -> Result<Vec<Status>, RunError> {
    let mut settings = job.settings();
    settings.drop_detected = true;
    let job = job.with_test(test)?.with_settings(settings)?;
    let batch = job.faults().len().div_ceil(executor.threads()).clamp(1, FAULTS_AT_A_TIME);
    Ok(Run::new(&job, Plan::new(Batches::of_at_most(batch)), executor)?.finish()?.statuses)
}

/// The search counted only its targets, and on a circuit that may have been no more than a guide.
fn end_history_with_grade(found: &mut Generated, began: Instant) {
    let Generated { detected, generations: generation, .. } = *found;
    found.history.retain(|milestone| milestone.detected <= detected);
    if found.history.last().is_none_or(|last| last.detected < detected) {
        found.history.push(Milestone { time: began.elapsed(), generation, detected, vectors: found.vectors.len() });
    }
}
