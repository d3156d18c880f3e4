//! The test-sequence scheme: each worker takes every fault through a slice of the test.
//!
//! A later slice has to guess each fault's state. After a restart the good state is right. Elsewhere the fault starts
//! from the good state a little before the cut, and so has often come to its true state by then. Once the slice before
//! is complete, a fault whose guess was wrong is simulated again, but only until it meets the state that its guess led to.

mod cuts;
mod guess;

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use stuckat_core::RunError;
use stuckat_run::{Job, LiveFault, Plan, Policy, Scheme, Window, Worker};

use self::guess::{Guess, LEG};

/// Each leg has its own copy of the faults, and all copies together stay below this many.
const MOST_COPIES: usize = 1 << 24;

/// Each cut costs a warm-up and some wrong guesses, so windows are as long as they can be.
const WINDOW: usize = 4096;

/// Divides the vectors.
#[derive(Clone, Copy, Debug)]
pub struct TestSequence;

impl Scheme for TestSequence {
    fn name(&self) -> &str {
        "test-sequence"
    }

    fn plan<'a>(&'a self, job: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        let earliest_detections = job.faults().iter().map(|_| AtomicU32::new(u32::MAX)).collect();
        Some(Plan::new(TimeSlices { earliest_detections, redone_faults: 0 }).in_windows_of(WINDOW))
    }
}

struct TimeSlices {
    /// What the workers tell each other: for each fault, the earliest vector after which it is sure to be dropped.
    earliest_detections: Vec<AtomicU32>,
    redone_faults: usize,
}

enum Slice<'a> {
    First(&'a mut [LiveFault]),
    Later(&'a mut Guess),
}

impl Policy for TimeSlices {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let copies = MOST_COPIES / faults.len().max(1);
        let count = window.threads().min(copies.saturating_sub(window.vectors().len() / LEG) / 2);
        let slices = cuts::cut(window.job().test(), window.vectors(), count);
        let mut guesses: Vec<_> = slices[1..].iter().map(|slice| Guess::new(window, slice, faults)).collect();

        let mut tasks: Vec<_> =
            std::iter::once(Slice::First(&mut *faults)).chain(guesses.iter_mut().map(Slice::Later)).collect();
        window.for_each(&mut tasks, |worker, task| match task {
            Slice::First(faults) => self.run(window, worker, slices[0].clone(), faults, true),
            Slice::Later(guess) => self.run_guess(window, worker, guess),
        })?;
        for guess in guesses {
            self.redone_faults += guess.join_or_redo(window, faults)?;
        }
        Ok(())
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        vec![("redone_faults", self.redone_faults as u64)]
    }
}

impl TimeSlices {
    fn run_guess(&self, window: &Window<'_>, worker: &mut Worker<'_>, guess: &mut Guess) {
        self.run(window, worker, guess.warm_up.clone(), &mut guess.states[0], false);
        for leg in &guess.legs {
            let mut forks: Vec<_> =
                guess.states.last().into_iter().flatten().map(|it| fork_unless_over(window, it)).collect();
            self.run(window, worker, leg.clone(), &mut forks, guess.is_sure);
            guess.states.push(forks);
        }
    }

    fn run(
        &self,
        window: &Window<'_>,
        worker: &mut Worker<'_>,
        vectors: Range<usize>,
        faults: &mut [LiveFault],
        has_true_states: bool,
    ) {
        // Telling each other takes short rounds, which only the many detections at the start of a test repay.
        if window.vectors().start > 0 {
            return worker.advance(vectors, faults);
        }
        let job = window.job();
        worker.advance_while(vectors, faults, |fault| {
            let earliest = &self.earliest_detections[fault.index()];
            if has_true_states && fault.has_met_goal(fault.next_vector()) {
                earliest.fetch_min(fault.next_vector() as u32 - 1, Relaxed);
            }
            // A detection in a later slice drops nothing here, since this one may still find an earlier vector.
            !job.settings().drop_detected || earliest.load(Relaxed) as usize >= fault.next_vector()
        });
    }
}

/// A fault that is finished stays behind, and no later leg takes it.
fn fork_unless_over(window: &Window<'_>, fault: &LiveFault) -> LiveFault {
    if fault.is_finished(window.job().settings()) { fault.fork_at(0) } else { fault.fork() }
}
