use std::ops::Range;

use stuckat_netlist::Test;

const SHORTEST_SLICE: usize = 8;

/// Cuts the vectors into up to `count` slices of like length. A cut moves to a restart within half a slice of it.
pub(crate) fn cut(test: &Test, vectors: Range<usize>, count: usize) -> Vec<Range<usize>> {
    let count = count.min(vectors.len() / SHORTEST_SLICE).max(1);
    let restarts = test.restarts();
    let inner_cut = |index: usize| {
        let even = vectors.start + vectors.len() * index / count;
        let after = restarts.partition_point(|&restart| restart < even);
        let neighbours = &restarts[after.saturating_sub(1)..restarts.len().min(after + 1)];
        let nearest = neighbours.iter().copied().min_by_key(|restart| restart.abs_diff(even));
        nearest.filter(|restart| restart.abs_diff(even) <= vectors.len() / count / 2).unwrap_or(even)
    };
    let mut cuts: Vec<usize> =
        [vectors.start].into_iter().chain((1..count).map(inner_cut)).chain([vectors.end]).collect();
    cuts.dedup();
    cuts.windows(2).map(|ends| ends[0]..ends[1]).collect()
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::Vectors;

    use super::*;

    #[test]
    fn cuts_move_to_nearby_restarts_only() {
        let test = Test::with_restarts(Vectors::random(1, 1000, 1), [20, 300, 760]);
        assert_eq!(cut(&test, 0..1000, 4), [0..300, 300..500, 500..760, 760..1000]);
        assert_eq!(cut(&test, 500..517, 64), [500..508, 508..517]);
    }
}
