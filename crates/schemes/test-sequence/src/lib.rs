//! The test-sequence scheme: each worker takes every fault through a piece of the test.
//!
//! A piece starts every fault from the good state. After a restart that is right. Elsewhere it is a guess, and what
//! the piece finds is provisional: once the piece before it is settled, the faults that left that one with any other
//! state are simulated again. Their states may then differ at the next boundary too, and so on.

mod pieces;

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme};
use stuckat_kernel::{LiveFault, Plan, Program, Rounds, Simulator, Simulators, Trace};
use stuckat_netlist::Status;

/// Each piece has its own copy of the faults, and all copies together stay below this many.
const MOST_COPIES: usize = 1 << 24;

/// Divides the vectors.
#[derive(Clone, Copy, Debug)]
pub struct TestSequence;

struct Piece {
    vectors: Range<usize>,
    /// Whether the faults are known to start it with their true states.
    is_confirmed: bool,
    faults: Vec<LiveFault>,
}

impl Scheme for TestSequence {
    fn name(&self) -> &str {
        "test-sequence"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let program = Program::new(job.circuit());
        let mut plan = Plan::on(job, &program, executor)?;
        let simulators = plan.simulators(executor);
        let detections = Detections::new(job);
        let (mut faults, mut finished, mut redone) = (plan.take_faults(), Vec::new(), 0);
        while let Some(trace) = plan.next_window() {
            let start = trace.vectors().start;
            finished.extend(faults.extract_if(.., |fault| fault.is_finished(job.settings(), start)));

            let count = executor.threads().min(MOST_COPIES / faults.len().max(1));
            let piece = |vectors: Range<usize>| Piece {
                is_confirmed: vectors.start == start || job.test().restarts_at(vectors.start) || job.start().is_empty(),
                faults: if vectors.start == start {
                    faults.clone()
                } else {
                    faults.iter().map(LiveFault::afresh).collect()
                },
                vectors,
            };
            let mut pieces: Vec<Piece> =
                pieces::cut(job.test(), trace.vectors(), count).into_iter().map(piece).collect();
            simulators.for_each(&mut pieces, |simulator, piece| detections.run(simulator, &trace, piece))?;
            for piece in pieces {
                redone += settle(job, &simulators, executor.threads(), &trace, &mut faults, piece)?;
            }
        }
        Ok(plan.finish(finished.into_iter().chain(faults)).with_statistic("redone_faults", redone as u64))
    }
}

/// What the workers tell each other: for each fault, the earliest confirmed detection so far.
struct Detections {
    vectors: Vec<AtomicU32>,
    cancel_later_work: bool,
}

impl Detections {
    fn new(job: &Job<'_>) -> Self {
        let vectors = job.faults().iter().map(|_| AtomicU32::new(u32::MAX)).collect();
        Self { vectors, cancel_later_work: job.settings().drop_detected }
    }

    fn run(&self, simulator: &mut Simulator<'_>, trace: &Trace, piece: &mut Piece) {
        let is_confirmed = piece.is_confirmed;
        simulator.run_rounds(Rounds::new(trace, piece.vectors.clone(), &mut piece.faults), |fault, next_vector| {
            let earliest = &self.vectors[fault.index()];
            if is_confirmed && let Status::Detected { vector } = fault.status() {
                earliest.fetch_min(vector, Relaxed);
            }
            // A detection in a later piece cancels nothing: this one may still find an earlier vector.
            !self.cancel_later_work || earliest.load(Relaxed) as usize >= next_vector
        });
    }
}

/// Takes the faults from the start of the piece to its end, and gives the number that had to be simulated again.
fn settle(
    job: &Job<'_>,
    simulators: &Simulators<'_>,
    threads: usize,
    trace: &Trace,
    faults: &mut [LiveFault],
    piece: Piece,
) -> Result<usize, RunError> {
    let mut wrong_guesses = Vec::new();
    for (fault, result) in faults.iter_mut().zip(piece.faults) {
        if job.settings().drop_detected && fault.status().is_detected() {
            continue;
        }
        if piece.is_confirmed || fault.has_good_state() { fault.follow_with(result) } else { wrong_guesses.push(fault) }
    }
    let count = wrong_guesses.len();
    job.progress().iter().for_each(|progress| progress.expect((count * piece.vectors.len()) as u64));
    let mut batches: Vec<_> = wrong_guesses.chunks_mut(Simulator::group_size(count, threads)).collect();
    simulators.for_each(&mut batches, |simulator, batch| {
        simulator.run(trace, piece.vectors.clone(), batch.iter_mut().map(|fault| &mut **fault));
    })?;
    Ok(count)
}
