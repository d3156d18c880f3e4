//! The paper's cost: how often the watched nets differed, for each candidate of a batch.

use stuckat_core::Simd;
use stuckat_kernel::simd::Lanes;

use super::lane_counts::LaneCounts;

/// The kinds of watched net: outputs, flip-flops and checkpoints.
pub(super) const KINDS: usize = 3;

/// What some vectors of a batch showed, by lane.
#[derive(Clone, Debug, Default)]
pub(super) struct Differences {
    /// The differing nets of each kind, summed over the vectors.
    pub(super) counts: [LaneCounts; KINDS],
    /// The lanes in which an output differed.
    pub(super) distinguishing: Lanes,
}

impl Differences {
    /// Counts the nets of a kind that differ in these lanes.
    #[inline(always)]
    pub(super) fn add(&mut self, kind: usize, lanes: Lanes) {
        self.counts[kind].add(lanes);
        if kind == 0 {
            self.distinguishing = self.distinguishing | lanes;
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(counts, other)| counts.merge(other));
        self.distinguishing = self.distinguishing | other.distinguishing;
    }
}

/// What a batch of candidates did.
#[derive(Debug)]
pub(crate) struct Scores {
    pub(super) differences: Differences,
    /// The number of candidates. They are dealt to the parts of the lanes in equal runs, so that both sides have work.
    pub(super) candidates: usize,
    pub(super) per_part: usize,
    /// Whether time ran out, or another engine won.
    pub(super) is_cut_short: bool,
    pub(super) work: u64,
}

impl Scores {
    /// Whether a flip-flop or a checkpoint differed.
    pub(crate) fn has_inner(&self) -> bool {
        !self.differences.counts[1..].iter().all(LaneCounts::is_zero)
    }

    /// Adds each candidate's counts of differing outputs, flip-flops and checkpoints, with these weights, to its score.
    pub(crate) fn add_weighted(&self, weights: [f64; KINDS], scores: &mut [f64]) {
        for (counts, weight) in self.differences.counts.iter().zip(weights).filter(|(counts, _)| !counts.is_zero()) {
            let counts = counts.transposed(Simd::widest());
            for (part, scores) in scores[..self.candidates].chunks_mut(self.per_part).enumerate() {
                scores.iter_mut().zip(&counts).for_each(|(score, count)| *score += weight * count.0[part] as f64);
            }
        }
    }

    /// The candidates for which an output differed. A batch is cut short soon after the first does.
    pub(super) fn distinguishing(&self) -> impl Iterator<Item = usize> {
        self.differences.distinguishing.iter().map(|lane| lane / 64 * self.per_part + lane % 64)
    }
}
