//! A slice whose faults start from a guess.

use std::ops::Range;

use stuckat_core::RunError;
use stuckat_run::{LiveFault, Window};

/// A slice goes in legs of so many vectors, after each of which a wrong guess may have come right.
pub(crate) const LEG: usize = 512;

/// A guess starts so many vectors before its cut, or an eighth of its slice if that is less.
const WARM_UP: usize = 128;

pub(crate) struct Guess {
    /// Whether the good state is right, so that the slice needs no warm-up and is one leg.
    pub(crate) is_sure: bool,
    pub(crate) warm_up: Range<usize>,
    pub(crate) legs: Vec<Range<usize>>,
    /// A copy of the faults for the warm-up, and then one for each leg that has been run.
    pub(crate) states: Vec<Vec<LiveFault>>,
}

impl Guess {
    pub(crate) fn new(window: &Window<'_>, slice: &Range<usize>, faults: &[LiveFault]) -> Self {
        let is_sure = window.job().test().restarts_at(slice.start) || window.job().start().is_empty();
        let len = if is_sure { 0 } else { WARM_UP.min(slice.len() / 8).min(slice.start - window.vectors().start) };
        let warm_up = slice.start - len..slice.start;
        window.job().progress().inspect(|progress| progress.expect((faults.len() * len) as u64));
        let leg_len = if is_sure { slice.len() } else { LEG };
        let legs = slice.clone().step_by(leg_len).map(|start| start..slice.end.min(start + leg_len)).collect();
        let states = vec![faults.iter().map(|fault| fault.fork_at(warm_up.start)).collect()];
        Self { is_sure, warm_up, legs, states }
    }

    /// Takes the faults from the start of the slice to its end, and gives the number that had to be simulated again.
    pub(crate) fn join_or_redo(self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<usize, RunError> {
        let (job, mut most_redone) = (window.job(), 0);
        for (leg, states) in self.legs.iter().zip(self.states.windows(2)) {
            let mut wrong_guesses = Vec::new();
            for ((fault, origin), fork) in faults.iter_mut().zip(&states[0]).zip(&states[1]) {
                if !fault.is_finished(job.settings()) {
                    // A copy that ended has given up its state.
                    let has_joined = !origin.is_finished(job.settings()) && fault.join_after(origin, fork);
                    wrong_guesses.extend((!has_joined).then_some(fault));
                }
            }
            most_redone = most_redone.max(wrong_guesses.len());
            job.progress().inspect(|progress| progress.expect((wrong_guesses.len() * leg.len()) as u64));
            let size = wrong_guesses.len().div_ceil(window.threads()).max(window.batch_size(wrong_guesses.len()));
            let mut batches: Vec<_> = wrong_guesses.chunks_mut(size).collect();
            window.for_each(&mut batches, |worker, batch| {
                worker.advance(leg.clone(), batch.iter_mut().map(|it| &mut **it))
            })?;
        }
        Ok(most_redone)
    }
}
