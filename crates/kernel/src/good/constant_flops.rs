//! In most tests many flip-flops never change. While that holds, the logic that they decide need not be simulated.

use super::stepper::{ByteValue, Stepper};
use crate::program::Program;

/// A stepper takes about as long to make as this many steps.
const FIRST_PATIENCE: usize = 8;

/// Chooses a stepper for each state. Any that it gives is exact for that state.
#[derive(Clone, Debug)]
pub(super) struct ConstantFlops {
    whole: Stepper,
    /// Takes the constant flip-flops as constants, so it is right only until one of them changes.
    reduced: Option<Stepper>,
    /// For each flip-flop, a mask of all ones if it has never left its start value, and else zero.
    is_constant: Vec<ByteValue>,
    /// The steps since a flip-flop last left its start value for the first time.
    quiet_steps: usize,
    /// The quiet steps after which a reduced stepper is made. It grows, to bound the time spent making them in vain.
    patience: usize,
}

impl ConstantFlops {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            whole: Stepper::new(program, std::iter::empty()),
            reduced: None,
            is_constant: vec![ByteValue::MAX; program.flip_flops],
            quiet_steps: 0,
            patience: FIRST_PATIENCE,
        }
    }

    /// The gates in a step that leaves nothing out.
    pub(super) fn most_gates(&self) -> usize {
        self.whole.gate_count()
    }

    pub(super) fn stepper(&mut self, program: &Program, start: &[ByteValue], state: &[ByteValue]) -> &mut Stepper {
        let mut first_changes = 0;
        for ((is_constant, start), now) in self.is_constant.iter_mut().zip(start).zip(state) {
            first_changes |= *is_constant & (start ^ now);
            *is_constant = if start == now { *is_constant } else { 0 };
        }
        if first_changes != 0 {
            self.reduced = None;
            self.quiet_steps = 0;
        }
        self.quiet_steps += 1;
        if self.reduced.is_none() && self.quiet_steps >= self.patience {
            let constants = self.is_constant.iter().zip(start).map(|(&mask, &value)| (mask != 0).then_some(value));
            let reduced = Stepper::new(program, constants);
            let saves_little = 4 * reduced.gate_count() > 3 * self.whole.gate_count();
            // The constant flip-flops only get fewer, so no later stepper would save more.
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
    use crate::good::stepper::encode;
    use crate::program::FIRST_INPUT;

    #[test]
    fn the_chosen_stepper_agrees_with_the_whole_one_as_flip_flops_begin_to_move() {
        let mut smaller = 0;
        for seed in 0..200 {
            let (program, mut random) = (Program::new(&Case::random(seed).circuit), SplitMix64::new(seed));
            let draw = |random: &mut SplitMix64| encode([Logic::Zero, Logic::One, Logic::X][random.below(3)]);
            let start: Vec<ByteValue> = (0..program.flip_flops).map(|_| draw(&mut random)).collect();
            let (mut steppers, mut whole) = (ConstantFlops::new(&program), Stepper::new(&program, std::iter::empty()));
            for step in 0..200 {
                let moving = 0..start.len().min(step / 25);
                let state: Vec<ByteValue> =
                    moving.clone().map(|_| draw(&mut random)).chain(start[moving.end..].to_vec()).collect();
                let sources: Vec<ByteValue> =
                    (0..program.inputs).map(|_| draw(&mut random)).chain(state.clone()).collect();
                let chosen = steppers.stepper(&program, &start, &state);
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
