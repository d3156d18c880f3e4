//! A set structure, in each form in which it is measured.

use std::hint::black_box;
use std::time::Instant;

use stuckat::Simd;
use stuckat::engines::{Deductive, FaultSet, Neighbours, Operation};
use stuckat_kernel::simd::with_simd;
use stuckat_netlist::SplitMix64;

use super::watch::Watched;

/// The members of each small operand, which lie near each other as a gate's faults do.
pub(super) const SMALL_SET: usize = 4;
const NEIGHBOURHOOD: usize = 64;
const FAULTS: usize = 8192;
const PAIRS: usize = 512;
const PASSES: usize = 200;

#[derive(Clone, Copy)]
pub(crate) struct Structure {
    pub(super) engine: Deductive,
    /// The same, with a flag that is up during each operation.
    pub(super) watched: Deductive,
    /// Gives the seconds of one operation on small sets.
    pub(super) time_small_sets: fn() -> f64,
}

impl Structure {
    pub(crate) fn new<S: FaultSet>(name: &'static str) -> Self {
        Self {
            engine: Deductive::on::<S>(name),
            watched: Deductive::on::<Watched<S>>(name),
            time_small_sets: time_small_sets::<S>,
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.engine.sets()
    }
}

fn time_small_sets<S: FaultSet>() -> f64 {
    let (mut pool, mut random) = (S::pool(FAULTS), SplitMix64::new(1));
    let draw = |_| {
        let first = random.below(FAULTS - NEIGHBOURHOOD);
        let mut operands = [S::default(), S::default()];
        for operand in &mut operands {
            (0..SMALL_SET).for_each(|_| operand.insert((first + random.below(NEIGHBOURHOOD)) as u32, &mut pool));
        }
        ([Operation::Union, Operation::Intersection, Operation::Difference][random.below(3)], operands)
    };
    let (calls, mut result): (Vec<_>, _) = ((0..PAIRS).map(draw).collect(), S::default());
    let began = Instant::now();
    // As in the engine, the operation is compiled into a loop for the widest instruction set.
    with_simd(
        Simd::widest(),
        #[inline(always)]
        || {
            for _ in 0..PASSES {
                for (operation, [a, b]) in &calls {
                    black_box(result.update(*operation, a, b, Neighbours::NONE, &mut pool));
                }
            }
        },
    );
    began.elapsed().as_secs_f64() / (PASSES * PAIRS) as f64
}
