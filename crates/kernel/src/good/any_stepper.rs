//! The choice between the two ways to step the good circuit.

use std::sync::Arc;

use stuckat_core::Simd;

use super::block_fixpoint::BlockConditions;
use super::byte_value::ByteValue;
use super::memories::GoodMemories;
#[cfg(target_arch = "x86_64")]
use super::shuffles::ShuffleStepper;
use super::stepper::Stepper;
use crate::program::Program;

#[derive(Clone, Debug)]
pub(super) enum AnyStepper {
    LookUps(Stepper),
    #[cfg(target_arch = "x86_64")]
    Shuffles(ShuffleStepper),
}

impl AnyStepper {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables, reason = "there is only one way"))]
    pub(super) fn new(program: &Arc<Program>, simd: Simd) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(stepper) = ShuffleStepper::new(program, simd) {
            return Self::Shuffles(stepper);
        }
        Self::LookUps(Stepper::new(program))
    }

    /// Fills in the flip-flops' rails in `rails`, where they must be 0, and moves `state` past the block.
    pub(super) fn step_through(
        &mut self,
        conditions: &BlockConditions<'_>,
        rails: &mut [u64],
        state: &mut [ByteValue],
        memories: &mut GoodMemories,
    ) {
        match self {
            Self::LookUps(stepper) => stepper.step_through(conditions, rails, state, memories),
            #[cfg(target_arch = "x86_64")]
            Self::Shuffles(stepper) => stepper.step_through(conditions, rails, state, memories),
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use stuckat_netlist::{Logic, SplitMix64};
    use stuckat_testkit::{Shape, random_circuit};

    use super::*;
    use crate::good::byte_value::encode;

    #[test]
    fn shuffles_agree_with_look_ups_over_several_words_of_sources() {
        let mut shuffled = 0;
        for seed in 0..40 {
            let mut random = SplitMix64::new(seed);
            let (inputs, flip_flops) = (1 + random.below(300), 1 + random.below(700));
            let shape = Shape { inputs, flip_flops, gates: 20 + flip_flops / 4, outputs: 1, undriven: seed % 4 == 0 };
            let program = Arc::new(Program::new(&random_circuit(shape, &mut random)));
            let start: Vec<_> =
                (0..flip_flops).map(|_| encode([Logic::Zero, Logic::One, Logic::X][random.below(3)])).collect();
            let mut steppers =
                [Simd::Scalar, Simd::Avx512].map(|simd| (AnyStepper::new(&program, simd), start.clone()));
            shuffled += usize::from(matches!(steppers[1].0, AnyStepper::Shuffles(_)));
            for len in [64, 1 + random.below(64), 64] {
                let mut inputs = vec![0; 2 * program.source_count()];
                inputs[1] = u64::MAX;
                for node in program.input_nodes() {
                    let (ones, known) = (random.next_u64(), random.next_u64() | random.next_u64() | random.next_u64());
                    inputs[2 * node..][..2].copy_from_slice(&[ones & known, !ones & known]);
                }
                let restarts = random.next_u64() & random.next_u64() & random.next_u64() & random.next_u64();
                let [by_look_ups, by_shuffles] = steppers.each_mut().map(|(stepper, state)| {
                    let mut rails = inputs.clone();
                    let conditions = BlockConditions { len, restarts, start: &start };
                    stepper.step_through(&conditions, &mut rails, state, &mut GoodMemories::default());
                    (rails, state.clone())
                });
                assert!(by_look_ups == by_shuffles, "seed {seed}");
            }
        }
        assert!(shuffled > 20 || !is_x86_feature_detected!("avx512vbmi"), "only {shuffled} circuits take shuffles");
    }
}
