//! The suite that every fault set must pass.

use std::collections::BTreeSet;

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};
use stuckat_netlist::SplitMix64;

const SETS: usize = 6;
/// Powers of two and their neighbours are where structures change their layout.
const FAULTS: [usize; 18] =
    [1, 31, 32, 33, 65, 513, 1000, 1025, 2048, 2049, 4096, 8192, 16_000, 20_000, 32_768, 32_769, 100_000, 100_000];

/// Takes a few sets through random operations, and panics where one differs from a plain model.
pub fn check_fault_set<S: FaultSet>() {
    for (seed, faults) in (0..).zip(FAULTS) {
        let mut random = SplitMix64::new(seed);
        let mut pool = S::pool(faults);
        let mut sets: Vec<(S, BTreeSet<u32>)> = (0..SETS).map(|_| Default::default()).collect();
        for step in 0..400 {
            let context = format!("{} with seed {seed}, step {step}", std::any::type_name::<S>());
            let (mut set, mut model) = sets.swap_remove(random.below(SETS));
            match random.below(8) {
                0 | 1 => {
                    set.update(Operation::Union, &S::default(), &S::default(), Neighbours::NONE, &mut pool);
                    let members = random_members(faults, &mut random);
                    members.iter().for_each(|&fault| set.insert(fault, &mut pool));
                    model = members.into_iter().collect();
                }
                2 => {
                    let share = [0.05, 0.9][random.below(2)];
                    let mut leaving: Vec<u32> = model.iter().copied().filter(|_| random.chance(share)).collect();
                    leaving.push(random.below(faults) as u32);
                    for fault in leaving {
                        set.remove(fault, &mut pool);
                        model.remove(&fault);
                    }
                }
                _ => {
                    let operation = Operation::ALL[random.below(3)];
                    let [(a, in_a), (b, in_b)] = [(); 2].map(|()| &sets[random.below(SETS - 1)]);
                    let own = if random.next_bool() { near(in_a, faults, &mut random) } else { Neighbours::NONE };
                    let mut result = match operation {
                        Operation::Union => in_a | in_b,
                        Operation::Intersection => in_a & in_b,
                        Operation::Difference => in_a - in_b,
                    };
                    result.extend(own.faults());
                    assert_eq!(set.update(operation, a, b, own, &mut pool), result != model, "{context}: changed");
                    assert!(!set.update(operation, a, b, own, &mut pool), "{context}: changed by a repeat");
                    model = result;
                }
            }
            let mut members = Vec::new();
            set.for_each(&pool, |fault| members.push(fault));
            members.sort_unstable();
            assert!(members.iter().eq(&model), "{context}: {members:?} should be {model:?}");
            assert_eq!(set.is_empty(), model.is_empty(), "{context}: is_empty");
            let asked = near(&model, faults, &mut random);
            let found = Neighbours { bits: set.among(asked, &pool), ..asked };
            assert!(found.faults().eq(asked.faults().filter(|fault| model.contains(fault))), "{context}: among");
            // The same members, reached by another way.
            let mut twin = S::default();
            members.iter().rev().for_each(|&fault| twin.insert(fault, &mut pool));
            assert!(set.equals(&twin, &pool), "{context}: equals its twin");
            for (other, in_other) in &sets {
                assert_eq!(set.equals(other, &pool), model == *in_other, "{context}: equals");
            }
            sets.push((set, model));
        }
    }
}

/// From none to hundreds, close together or far apart, with repeats.
fn random_members(faults: usize, random: &mut SplitMix64) -> Vec<u32> {
    let count = [0, 1, 2, 3, 5, 12, 40, 150, 600][random.below(9)];
    let width = [40, 500, faults, faults][random.below(4)].min(faults);
    let first = [0, faults - width, random.below(faults - width)][random.below(3)];
    (0..count).map(|_| (first + random.below(width)) as u32).collect()
}

/// Up to four faults of one group, often beside a member.
fn near(members: &BTreeSet<u32>, faults: usize, random: &mut SplitMix64) -> Neighbours {
    let anywhere = random.below(faults) as u32;
    let member = members.range(anywhere..).next().filter(|_| random.next_bool());
    let first = Neighbours::only(member.copied().unwrap_or(anywhere));
    let in_group = (faults - 32 * first.group as usize).min(32);
    Neighbours { bits: (0..random.below(4)).fold(first.bits, |bits, _| bits | 1 << random.below(in_group)), ..first }
}
