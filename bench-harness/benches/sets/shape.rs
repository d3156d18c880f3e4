//! Seeded operands, either spread evenly or clustered as real fault lists are.
//!
//! The clustered figures are the rounded means of deductive runs on s9234, s38417 and s38584: random vectors from the
//! all-zero state, with no screen, and with every 61st operation sampled.

use std::collections::BTreeSet;

use stuckat_netlist::SplitMix64;

/// The range of the faults' numbers on s38417. A larger even set gets a range that can hold it.
const FAULTS: usize = 32_000;
/// Of 1,000 gaps between neighbouring members, how many are 1, 2 to 3, 4 to 7, and so on.
const GAPS: [usize; 15] = [168, 309, 200, 72, 50, 39, 30, 33, 31, 18, 19, 12, 8, 8, 3];
/// The mean number of neighbouring members that are in the same operands, where both have eight or more.
const MEAN_RUN: f64 = 6.5;
/// The share of the members that are in both operands.
const SHARED: f64 = 0.15;

#[derive(Clone, Copy)]
pub enum Shape {
    Clustered,
    Even,
}

impl Shape {
    pub const ALL: [Self; 2] = [Self::Clustered, Self::Even];

    pub fn name(self) -> &'static str {
        match self {
            Self::Clustered => "clustered",
            Self::Even => "even",
        }
    }

    /// The members of both operands together. Real operands seldom have more than 1,000.
    pub fn sizes(self) -> &'static [usize] {
        match self {
            Self::Clustered => &[3, 10, 100, 1_000],
            Self::Even => &[3, 10, 100, 1_000, 10_000, 100_000],
        }
    }

    /// Two operands with `size` members between them, all below [`fault_count`].
    pub fn operands(self, size: usize, random: &mut SplitMix64) -> [BTreeSet<u32>; 2] {
        let faults = fault_count(size);
        let (mut members, mut last) = (BTreeSet::new(), random.below(faults));
        while members.len() < size {
            last = match self {
                Self::Clustered => (last + clustered_gap(random)) % faults,
                Self::Even => random.below(faults),
            };
            members.insert(last as u32);
        }
        let (mut operands, mut is_in) = ([BTreeSet::new(), BTreeSet::new()], holders(random));
        for fault in members {
            // A new run may be in the same operands as the last, which happens about half of the time.
            if matches!(self, Self::Even) || random.chance(2.0 / MEAN_RUN) {
                is_in = holders(random);
            }
            operands.iter_mut().zip(is_in).for_each(|(operand, is_in)| operand.extend(is_in.then_some(fault)));
        }
        operands
    }
}

/// The range of the faults' numbers for operands of that size.
pub fn fault_count(size: usize) -> usize {
    FAULTS.max(4 * size)
}

fn clustered_gap(random: &mut SplitMix64) -> usize {
    let (draw, mut sum) = (random.below(GAPS.iter().sum()), 0);
    let power = GAPS.iter().position(|count| {
        sum += count;
        draw < sum
    });
    let least = 1 << power.expect("the draw is below the sum");
    least + random.below(least)
}

/// Which of the two operands have a run.
fn holders(random: &mut SplitMix64) -> [bool; 2] {
    let is_in_first = random.next_bool();
    if random.chance(SHARED) { [true; 2] } else { [is_in_first, !is_in_first] }
}
