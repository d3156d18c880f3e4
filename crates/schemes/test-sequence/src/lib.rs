//! The test-sequence scheme: each worker takes every fault through a slice of the test.
//!
//! A later slice starts every fault from the good state. After a restart that is right. Elsewhere it is a guess: once
//! the slice before it is complete, the faults that left that one with any other state are simulated again. Their
//! states may then differ at the next boundary too, and so on.

mod cuts;

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use stuckat_core::RunError;

use stuckat_run::{Job, LiveFault, Plan, Policy, Scheme, Window, Worker};

/// Each slice has its own copy of the faults, and all copies together stay below this many.
const MOST_COPIES: usize = 1 << 24;

/// Divides the vectors.
#[derive(Clone, Copy, Debug)]
pub struct TestSequence;

impl Scheme for TestSequence {
    fn name(&self) -> &str {
        "test-sequence"
    }

    fn plan<'a>(&'a self, job: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        let earliest_detections = job.faults().iter().map(|_| AtomicU32::new(u32::MAX)).collect();
        Some(Plan::new(TimeSlices { earliest_detections, redone_faults: 0 }))
    }
}

struct TimeSlices {
    /// What the workers tell each other: for each fault, the earliest vector after which it is sure to be dropped.
    earliest_detections: Vec<AtomicU32>,
    redone_faults: usize,
}

impl Policy for TimeSlices {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let count = window.threads().min(MOST_COPIES / faults.len().max(1));
        let slices = cuts::cut(window.job().test(), window.vectors(), count);
        let fork_all = |slice: &Range<usize>| faults.iter().map(|fault| fault.fork_at(slice.start)).collect();
        let mut forks: Vec<Vec<LiveFault>> = slices[1..].iter().map(fork_all).collect();

        let faults_by_slice = std::iter::once(&mut *faults).chain(forks.iter_mut().map(Vec::as_mut_slice));
        let mut tasks: Vec<_> = slices.iter().zip(faults_by_slice).collect();
        window.for_each(&mut tasks, |worker, (slice, faults)| self.run_slice(window, worker, slice, faults))?;

        for (slice, forks) in slices[1..].iter().zip(forks) {
            self.redone_faults += join_or_redo(window, slice, faults, forks)?;
        }
        Ok(())
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        vec![("redone_faults", self.redone_faults as u64)]
    }
}

impl TimeSlices {
    fn run_slice(&self, window: &Window<'_>, worker: &mut Worker<'_>, slice: &Range<usize>, faults: &mut [LiveFault]) {
        let job = window.job();
        let has_true_states =
            slice.start == window.vectors().start || job.test().restarts_at(slice.start) || job.start().is_empty();
        worker.advance_while(slice.clone(), faults, |fault| {
            let earliest = &self.earliest_detections[fault.index()];
            if has_true_states && fault.has_met_goal(fault.next_vector()) {
                earliest.fetch_min(fault.next_vector() as u32 - 1, Relaxed);
            }
            // A detection in a later slice drops nothing here, since this one may still find an earlier vector.
            !job.settings().drop_detected || earliest.load(Relaxed) as usize >= fault.next_vector()
        });
    }
}

/// Takes the faults from the start of the slice to its end, and gives the number that had to be simulated again.
fn join_or_redo(
    window: &Window<'_>,
    slice: &Range<usize>,
    faults: &mut [LiveFault],
    forks: Vec<LiveFault>,
) -> Result<usize, RunError> {
    let job = window.job();
    let mut wrong_guesses = Vec::new();
    for (fault, fork) in faults.iter_mut().zip(forks) {
        if !fault.is_finished(job.settings()) && !fault.join(fork) {
            wrong_guesses.push(fault);
        }
    }
    let count = wrong_guesses.len();
    job.progress().inspect(|progress| progress.expect((count * slice.len()) as u64));
    let mut batches: Vec<_> = wrong_guesses.chunks_mut(window.batch_size(count)).collect();
    window.for_each(&mut batches, |worker, batch| {
        worker.advance(slice.clone(), batch.iter_mut().map(|fault| &mut **fault))
    })?;
    Ok(count)
}
