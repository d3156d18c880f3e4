//! In most tests many flip-flops never change. While that holds, the logic that they decide needs no simulating.

use crate::program::Program;
use crate::stepper::{Code, Stepper};

/// A stepper takes about as long to make as this many steps.
const FIRST_PATIENCE: usize = 8;

/// Chooses a stepper for each state. Any that it gives is exact for that state.
#[derive(Clone, Debug)]
pub(crate) struct Stillness {
    whole: Stepper,
    /// Right only while every still flip-flop has its start value.
    reduced: Option<Stepper>,
    /// All ones for each flip-flop that has never left its start value.
    still: Vec<Code>,
    /// The steps since one of those last did.
    calm_steps: usize,
    /// The calm steps after which a reduced stepper is made. It grows, to bound the cost of wrong guesses.
    patience: usize,
}

impl Stillness {
    pub(crate) fn new(program: &Program) -> Self {
        let (whole, still) = (Stepper::new(program, std::iter::empty()), vec![Code::MAX; program.flip_flops]);
        Self { whole, reduced: None, still, calm_steps: 0, patience: FIRST_PATIENCE }
    }

    pub(crate) fn stepper(&mut self, program: &Program, start: &[Code], state: &[Code]) -> &mut Stepper {
        let mut stirred = 0;
        for ((still, start), now) in self.still.iter_mut().zip(start).zip(state) {
            stirred |= *still & (start ^ now);
            *still = if start == now { *still } else { 0 };
        }
        if stirred != 0 {
            (self.reduced, self.calm_steps) = (None, 0);
        }
        self.calm_steps += 1;
        if self.reduced.is_none() && self.calm_steps >= self.patience {
            let fixed = self.still.iter().zip(start).map(|(&still, &code)| (still != 0).then_some(code));
            let reduced = Stepper::new(program, fixed);
            let saves_little = 4 * reduced.gate_count() > 3 * self.whole.gate_count();
            // The flip-flops that are still only get fewer, so no later stepper would save more.
            self.patience = if saves_little { usize::MAX } else { self.patience + 1 };
            self.reduced = Some(reduced);
        }
        self.reduced.as_mut().unwrap_or(&mut self.whole)
    }
}
