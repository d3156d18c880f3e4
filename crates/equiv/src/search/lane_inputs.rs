//! Turns candidates, which have a row for each vector, into the machines' form, which has a lane for each candidate.

use stuckat_anneal::Sequence;
use stuckat_core::Simd;
use stuckat_kernel::engines::LaneMachine;
use stuckat_kernel::simd::{Lanes, transpose, with_simd};

use crate::pair::Stimulus;

/// The 64-bit parts of a [`Lanes`].
pub(super) const PARTS: usize = Lanes::COUNT / 64;

/// Gives each lane one vector of its own sequence, or zeros past its end.
pub(crate) fn set_inputs<'s>(
    machine: &mut LaneMachine<'_>,
    sequences: impl Iterator<Item = &'s Sequence> + Clone,
    vector: usize,
) {
    for word in 0..sequences.clone().next().map_or(0, Sequence::width).div_ceil(64) {
        let bits = |sequence: &Sequence| if vector < sequence.len() { sequence.row(vector)[word] } else { 0 };
        machine.set_input_word(word, sequences.clone().map(bits));
    }
}

/// For each vector up to the end of the longest sequence, the lanes whose sequences have it.
pub(crate) fn lanes_still_running<'s>(sequences: impl Iterator<Item = &'s Sequence>) -> Vec<Lanes> {
    let mut running = Vec::new();
    for (lane, sequence) in sequences.enumerate().filter(|(_, sequence)| !sequence.is_empty()) {
        running.resize(running.len().max(sequence.len()), Lanes::NONE);
        running[sequence.len() - 1].set(lane);
    }
    for vector in (1..running.len()).rev() {
        running[vector - 1] = running[vector - 1] | running[vector];
    }
    running
}

/// Up to 64 candidates, which fill one part of the lanes. Every word here has a bit for each of them.
#[derive(Debug, Default)]
pub(super) struct PackedCandidates {
    /// Each free value of the power-up.
    pub(super) start: Vec<u64>,
    /// For each vector, each input. A candidate has zeros past its end.
    pub(super) inputs: Vec<u64>,
    /// For each vector up to the end of the longest candidate, those that have it.
    pub(super) running: Vec<u64>,
}

impl PackedCandidates {
    pub(super) fn pack(&mut self, candidates: &[Stimulus], simd: Simd) {
        self.running.clear();
        for (lane, candidate) in candidates.iter().enumerate() {
            self.running.resize(self.running.len().max(candidate.vectors.len()), 0);
            if let Some(last) = candidate.vectors.len().checked_sub(1) {
                self.running[last] |= 1 << lane;
            }
        }
        for vector in (1..self.running.len()).rev() {
            self.running[vector - 1] |= self.running[vector];
        }
        with_simd(
            simd,
            #[inline(always)]
            || {
                transpose_into(&mut self.start, candidates.iter().map(|candidate| &candidate.start));
                transpose_into(&mut self.inputs, candidates.iter().map(|candidate| &candidate.vectors));
            },
        );
    }
}

/// Gives `packed` a word for each vector and column, with a bit for each of up to 64 sequences of one width.
#[inline(always)]
fn transpose_into<'s>(packed: &mut Vec<u64>, sequences: impl Iterator<Item = &'s Sequence> + Clone) {
    packed.clear();
    let Some(longest) = sequences.clone().max_by_key(|sequence| sequence.len()) else { return };
    let (width, words) = (longest.width(), longest.words().len());
    let mut columns_in_word = (0..width).step_by(64).map(|first| (width - first).min(64)).cycle();
    for first in (0..words).step_by(PARTS) {
        let mut rows = [Lanes::NONE; 64];
        for (row, sequence) in rows.iter_mut().zip(sequences.clone()) {
            let rest = sequence.words().get(first..).unwrap_or_default();
            match rest.first_chunk() {
                Some(&parts) => row.0 = parts,
                None => row.0[..rest.len()].copy_from_slice(rest),
            }
        }
        transpose(&mut rows);
        for (part, columns) in (0..PARTS.min(words - first)).zip(&mut columns_in_word) {
            packed.extend(rows[..columns].iter().map(|row| row.0[part]));
        }
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;

    use super::*;

    #[test]
    fn packing_keeps_every_bit_in_its_lane() {
        let (mut random, mut packed) = (SplitMix64::new(1), PackedCandidates::default());
        for (width, count) in [(1, 64), (0, 3), (64, 1), (65, 17), (200, 64), (5, 0)] {
            let draw = |_| Stimulus {
                start: Sequence::random(70, 1, &mut random),
                vectors: Sequence::random(width, random.below(20), &mut random),
            };
            let candidates: Vec<_> = (0..count).map(draw).collect();
            let lanes_with = |has: &dyn Fn(&Stimulus) -> bool| -> u64 {
                (0..count).map(|lane| u64::from(has(&candidates[lane])) << lane).sum()
            };
            let vectors = 0..candidates.iter().map(|it| it.vectors.len()).max().unwrap_or(0);
            let running: Vec<_> = vectors.clone().map(|vector| lanes_with(&|it| vector < it.vectors.len())).collect();
            let input = |vector, column| lanes_with(&|it| vector < it.vectors.len() && it.vectors.get(vector, column));
            let inputs: Vec<_> =
                vectors.flat_map(|vector| (0..width).map(move |column| input(vector, column))).collect();
            let start = (0..if count == 0 { 0 } else { 70 }).map(|column| lanes_with(&|it| it.start.get(0, column)));
            for simd in Simd::available() {
                packed.pack(&candidates, simd);
                assert_eq!((&packed.running, &packed.inputs), (&running, &inputs), "width {width} on {simd}");
                assert!(start.clone().eq(packed.start.iter().copied()), "width {width} on {simd}");
            }
        }
    }
}
