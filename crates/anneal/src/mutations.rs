use stuckat_netlist::SplitMix64;

use crate::Sequence;

/// The three ways to change a sequence. Each is applied with its own probability, and at least one always is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mutations {
    /// The probability of deleting a vector.
    pub delete: f64,
    /// The probability of inserting a vector: a random one, or a neighbour held for longer.
    pub insert: f64,
    /// The probability of flipping bits: a few of one vector, or one column over a run of vectors.
    pub flip: f64,
    /// No insertion makes a sequence longer than this.
    pub longest: usize,
}

impl Default for Mutations {
    fn default() -> Self {
        Self { delete: 0.25, insert: 0.4, flip: 0.7, longest: 1024 }
    }
}

impl Mutations {
    /// Changes the sequence, and leaves it with at least one vector.
    pub fn apply(&self, sequence: &mut Sequence, random: &mut SplitMix64) {
        if sequence.is_empty() {
            return sequence.insert_random(0, random);
        }
        let delete = sequence.len() > 1 && random.chance(self.delete);
        if delete {
            let at = random.below(sequence.len());
            sequence.remove(at..at + 1);
        }
        let insert = sequence.len() < self.longest && random.chance(self.insert);
        if insert && random.next_bool() {
            sequence.insert_random(random.below(sequence.len() + 1), random);
        } else if insert {
            let times = run_length(sequence.len().min(self.longest - sequence.len()), random);
            sequence.hold(random.below(sequence.len()), times);
        }
        if sequence.width() > 0 && (random.chance(self.flip) || !(delete || insert)) {
            flip_bits(sequence, random);
        }
    }
}

fn flip_bits(sequence: &mut Sequence, random: &mut SplitMix64) {
    let (vector, column) = (random.below(sequence.len()), random.below(sequence.width()));
    if random.next_bool() {
        let value = !sequence.get(vector, column);
        let end = vector + run_length(sequence.len() - vector, random);
        (vector..end).for_each(|vector| sequence.set(vector, column, value));
    } else {
        for _ in 0..run_length(sequence.width(), random) {
            sequence.flip(vector, random.below(sequence.width()));
        }
    }
}

/// A number in `1..=most`, with every order of size about as likely.
fn run_length(most: usize, random: &mut SplitMix64) -> usize {
    let bound = most >> random.below(most.ilog2() as usize + 1);
    1 + random.below(bound)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn lengths_wander_over_the_whole_allowed_range_and_no_further() {
        let mutations = Mutations { delete: 0.6, insert: 0.3, longest: 6, ..Mutations::default() };
        for width in [0, 1, 70] {
            let (mut sequence, mut random) = (Sequence::new(width), SplitMix64::new(3));
            let mut step = || {
                mutations.apply(&mut sequence, &mut random);
                sequence.len()
            };
            assert_eq!((0..2000).map(|_| step()).collect::<BTreeSet<_>>(), (1..=6).collect());
        }
    }
}
