//! The operations of each registered set structure, called as the deductive engine calls them.

#[path = "../common/mod.rs"]
mod common;
mod shape;

use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion};
use stuckat::Simd;
use stuckat::engines::{FaultSet, Neighbours, Operation, SetVisitor, visit_sets};
use stuckat_kernel::simd::with_simd;
use stuckat_netlist::SplitMix64;

use shape::{Shape, fault_count};

/// Operands take turns, so that each result differs from the last and branches are not learned by heart.
const MEMBERS_IN_ALL_PAIRS: usize = 50_000;
const MOST_PAIRS: usize = 512;
const FEWEST_PAIRS: usize = 2;
/// Of 100 real operations, about so many are unions, intersections and differences.
const MIX: [(Operation, usize); 3] =
    [(Operation::Union, 32), (Operation::Intersection, 15), (Operation::Difference, 53)];
/// The share of real operations whose gate has a fault of its own.
const HAS_OWN_FAULT: f64 = 0.45;

/// The operands of one shape and size. Every structure gets the same.
struct Case {
    shape: Shape,
    size: usize,
    pairs: Vec<[BTreeSet<u32>; 2]>,
}

/// What is done with one pair of operands.
type Call = (Operation, Neighbours);

impl Case {
    fn new(shape: Shape, size: usize) -> Self {
        let (mut random, count) = (SplitMix64::new(1), (MEMBERS_IN_ALL_PAIRS / size).clamp(FEWEST_PAIRS, MOST_PAIRS));
        Self { shape, size, pairs: (0..count).map(|_| shape.operands(size, &mut random)).collect() }
    }

    /// A fault just past a member, as a gate's own fault is past those that reach it.
    fn fault_beside(&self, pair: usize, random: &mut SplitMix64) -> u32 {
        let member = self.pairs[pair].iter().flatten().nth(random.below(self.size)).expect("that is the least size");
        (member + 1 + random.below(8) as u32) % fault_count(self.size) as u32
    }

    /// Each operation alone, and then the real mix of them with the gates' own faults.
    fn calls(&self) -> [(&'static str, Vec<Call>); 4] {
        let alone = |operation| vec![(operation, Neighbours::NONE); self.pairs.len()];
        let mix: Vec<_> = MIX.iter().flat_map(|&(operation, count)| vec![operation; count]).collect();
        let random = &mut SplitMix64::new(2);
        let gate = |pair| {
            let own = Neighbours::only(self.fault_beside(pair, random));
            (mix[random.below(mix.len())], if random.chance(HAS_OWN_FAULT) { own } else { Neighbours::NONE })
        };
        [
            ("union", alone(Operation::Union)),
            ("intersection", alone(Operation::Intersection)),
            ("difference", alone(Operation::Difference)),
            ("gates", (0..self.pairs.len()).map(gate).collect()),
        ]
    }
}

fn plain_result([a, b]: &[BTreeSet<u32>; 2], (operation, own): Call) -> Vec<u32> {
    let mut result = match operation {
        Operation::Union => a | b,
        Operation::Intersection => a & b,
        Operation::Difference => a - b,
    };
    result.extend(own.faults());
    result.into_iter().collect()
}

fn members<S: FaultSet>(set: &S, pool: &S::Pool) -> Vec<u32> {
    let mut members = Vec::new();
    set.for_each(pool, |fault| members.push(fault));
    members.sort_unstable();
    members
}

/// Makes the calls in turn. As in the engine's sweep, `update` is compiled into one loop for the widest instruction
/// set, and does not know its operation beforehand.
fn update<S: FaultSet>(result: &mut S, pairs: &[[S; 2]], calls: &[Call], turns: u64, pool: &mut S::Pool) {
    with_simd(
        Simd::widest(),
        #[inline(always)]
        || {
            let mut at = 0;
            for _ in 0..turns {
                let ([a, b], (operation, own)) = (&pairs[at], calls[at]);
                black_box(result.update(operation, a, b, own, pool));
                at = if at + 1 == pairs.len() { 0 } else { at + 1 };
            }
        },
    );
}

struct Benches<'a> {
    criterion: &'a mut Criterion,
    case: Case,
}

impl SetVisitor for Benches<'_> {
    fn visit<S: FaultSet>(&mut self, sets: &'static str) {
        let Self { criterion, case } = self;
        let mut pool = S::pool(fault_count(case.size));
        let mut build = |model: &BTreeSet<u32>| {
            let mut set = S::default();
            model.iter().for_each(|&fault| set.insert(fault, &mut pool));
            set
        };
        let mut pairs: Vec<[S; 2]> = case.pairs.iter().map(|pair| pair.each_ref().map(&mut build)).collect();
        let (id, shape) = (BenchmarkId::new(sets, case.size), case.shape.name());

        for (title, calls) in case.calls() {
            let mut result = S::default();
            update(&mut result, &pairs, &calls, 1, &mut pool);
            assert!(members(&result, &pool) == plain_result(&case.pairs[0], calls[0]), "{title} on {sets} is wrong");
            criterion.benchmark_group(format!("{title}-{shape}")).bench_function(id.clone(), |bencher| {
                bencher.iter_custom(|turns| {
                    let began = Instant::now();
                    update(&mut result, &pairs, &calls, turns, &mut pool);
                    began.elapsed()
                });
            });
        }

        // The engine inserts and removes outside its sweep, with no choice of instruction set.
        let (set, model, random) = (&mut pairs[0][0], &case.pairs[0][0], &mut SplitMix64::new(3));
        let absent = std::iter::repeat_with(|| case.fault_beside(0, random)).filter(|fault| !model.contains(fault));
        let mut absent = absent.take(256).collect::<Vec<_>>().into_iter().cycle();
        criterion.benchmark_group(format!("insertion-and-removal-{shape}")).bench_function(id, |bencher| {
            bencher.iter(|| {
                let fault = absent.next().expect("a cycle has no end");
                set.insert(fault, &mut pool);
                black_box(&mut *set).remove(fault, &mut pool);
            });
        });
        assert!(members(set, &pool).iter().eq(model), "insertion and removal on {sets} are wrong");
    }
}

fn main() {
    let mut criterion = common::brief_criterion(Duration::from_millis(150));
    for shape in Shape::ALL {
        for &size in shape.sizes() {
            visit_sets(&mut Benches { criterion: &mut criterion, case: Case::new(shape, size) });
        }
    }
    criterion.final_summary();
}
