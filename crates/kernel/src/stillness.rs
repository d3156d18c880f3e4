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

    pub(crate) fn most_gates(&self) -> usize {
        self.whole.gate_count()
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

#[cfg(test)]
mod tests {
    use stuckat_netlist::{Logic, SplitMix64};
    use stuckat_testkit::Case;

    use super::*;
    use crate::program::FIRST_INPUT;
    use crate::stepper::encode;

    #[test]
    fn the_chosen_stepper_agrees_with_the_whole_one_as_flip_flops_begin_to_move() {
        let mut smaller = 0;
        for seed in 0..200 {
            let (program, mut random) = (Program::new(&Case::random(seed).circuit), SplitMix64::new(seed));
            let draw = |random: &mut SplitMix64| encode([Logic::Zero, Logic::One, Logic::X][random.below(3)]);
            let start: Vec<Code> = (0..program.flip_flops).map(|_| draw(&mut random)).collect();
            let (mut stillness, mut whole) = (Stillness::new(&program), Stepper::new(&program, std::iter::empty()));
            for step in 0..200 {
                let moving = 0..start.len().min(step / 25);
                let state: Vec<Code> =
                    moving.clone().map(|_| draw(&mut random)).chain(start[moving.end..].to_vec()).collect();
                let sources: Vec<Code> = (0..program.inputs).map(|_| draw(&mut random)).chain(state.clone()).collect();
                let chosen = stillness.stepper(&program, &start, &state);
                smaller += usize::from(chosen.gate_count() < whole.gate_count());
                let [found, right] = [chosen, &mut whole].map(|stepper| {
                    let mut next = state.clone();
                    stepper.set_sources(FIRST_INPUT, sources.iter().copied());
                    stepper.step(&mut next);
                    next
                });
                assert_eq!(found, right, "seed {seed}, step {step}");
            }
        }
        assert!(smaller > 2000, "the cases no longer reduce the logic");
    }
}
