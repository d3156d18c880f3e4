//! How two individuals make a child.

use stuckat_anneal::{Mutations, Sequence};
use stuckat_netlist::SplitMix64;

use crate::options::Options;

/// A child of at most `mutations.longest` vectors.
pub(crate) fn child(
    parents: [&Sequence; 2],
    options: &Options,
    mutations: &Mutations,
    random: &mut SplitMix64,
) -> Sequence {
    let [first, second] = parents;
    let mut child = if !random.chance(options.crossover) {
        first.clone()
    } else if random.chance(options.vertical) {
        cross_columns(first, second, 1 + random.below(first.width().saturating_sub(1)))
    } else {
        cross_in_time(first, 1 + random.below(first.len()), second, random.below(second.len()))
    };
    child.truncate(mutations.longest);
    mutations.apply(&mut child, random);
    child
}

/// Horizontal crossover: the first `kept` vectors of one parent, then the other's from `from` on.
fn cross_in_time(first: &Sequence, kept: usize, second: &Sequence, from: usize) -> Sequence {
    let mut child = first.clone();
    child.truncate(kept);
    child.insert_from(kept, second, from..second.len());
    child
}

/// Vertical crossover: the first `kept` columns of one parent, and the rest from the other while it lasts.
fn cross_columns(first: &Sequence, second: &Sequence, kept: usize) -> Sequence {
    let (shared, mut child) = (first.len().min(second.len()), Sequence::new(first.width()));
    let mut row = vec![0; first.width().div_ceil(64)];
    for vector in 0..shared {
        for (word, bits) in row.iter_mut().enumerate() {
            let seconds = u64::MAX.unbounded_shl(kept.saturating_sub(64 * word) as u32);
            *bits = first.row(vector)[word] & !seconds | second.row(vector)[word] & seconds;
        }
        child.push_packed(&row);
    }
    child.insert_from(shared, first, shared..first.len());
    child
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_crossover_takes_each_value_from_the_right_parent() {
        let mut random = SplitMix64::new(1);
        let (first, second) = (Sequence::random(130, 7, &mut random), Sequence::random(130, 5, &mut random));
        for kept in [1, 63, 64, 65, 129] {
            let child = cross_columns(&first, &second, kept);
            assert_eq!(child.len(), 7);
            for (vector, column) in (0..7).flat_map(|vector| (0..130).map(move |column| (vector, column))) {
                let parent = if column < kept || vector >= 5 { &first } else { &second };
                assert_eq!(child.get(vector, column), parent.get(vector, column));
            }
        }
        let child = cross_in_time(&first, 2, &second, 3);
        let rows: Vec<_> = (0..child.len()).map(|vector| child.row(vector)).collect();
        assert_eq!(rows, [first.row(0), first.row(1), second.row(3), second.row(4)]);
    }
}
