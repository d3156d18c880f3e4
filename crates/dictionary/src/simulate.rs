//! Takes a run through the test a few vectors at a time, so that rows come out in order and can be forgotten.

use std::ops::Range;

use stuckat_core::{Executor, RunError, for_each_item};
use stuckat_run::{Job, MismatchKind, Outcome, Plan, Run, Scheme};

use crate::row::{Row, Symptom};

const LONGEST_STEP: usize = 64;

/// Steps are made shorter when they hold more symptoms than this, and longer when twice as many would fit.
const SYMPTOMS_IN_STEP: usize = 1 << 21;

/// Runs a job without dropping any fault, and gives `visit` each row in turn. An error from that ends the run.
pub fn simulate<E: From<RunError>>(
    job: &Job<'_>,
    scheme: &dyn Scheme,
    executor: &dyn Executor,
    mut visit: impl FnMut(&Row) -> Result<(), E>,
) -> Result<Outcome, E> {
    let mut run = Run::new(job, Plan::of(scheme, job, executor.threads())?.recording_syndromes(), executor)?;
    let test = job.test();
    let (mut step, mut total) = (1, 0);
    while run.position() < test.len() {
        let vectors = run.position()..test.len().min((run.position() + 1).next_multiple_of(step));
        run.advance(vectors.len())?;
        let rows = symptoms_by_vector(&mut run, vectors.clone(), executor)?;
        let in_step: usize = rows.iter().map(Vec::len).sum();
        for (vector, symptoms) in vectors.clone().zip(rows) {
            visit(&Row {
                vector,
                restarts: test.restarts_at(vector),
                inputs: test.vectors().row(vector).collect(),
                response: run.good_response(vector),
                symptoms,
            })?;
        }
        let fitting = SYMPTOMS_IN_STEP / (in_step / vectors.len()).max(1);
        step = 1 << fitting.clamp(1, LONGEST_STEP.min(2 * step)).ilog2();
        total += in_step as u64;
    }
    Ok(run.finish()?.with_statistic("showings", total))
}

/// The symptoms of each of the vectors that the run has just been through, sorted.
fn symptoms_by_vector(
    run: &mut Run<'_>,
    vectors: Range<usize>,
    executor: &dyn Executor,
) -> Result<Vec<Vec<Symptom>>, RunError> {
    let mut rows = vec![Vec::new(); vectors.len()];
    for (fault, syndrome) in run.take_syndromes() {
        for mismatch in syndrome {
            let symptom = Symptom::new(mismatch.output as usize, mismatch.kind == MismatchKind::Unknown, fault);
            rows[mismatch.vector as usize - vectors.start].push(symptom);
        }
    }
    for_each_item(executor, &mut rows, |_, row| row.sort_unstable())?;
    Ok(rows)
}
