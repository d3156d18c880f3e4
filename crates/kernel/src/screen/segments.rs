//! Some of the test cut into 64 segments, which the support screen goes through side by side.

use std::ops::Range;
use std::sync::Arc;

use crate::good::{BLOCK, Trace};
use crate::simd::{Lanes, transpose};

/// The good circuit's sources, with a segment in each bit of a word. A *row* is one vector of every segment.
pub(super) struct Segments {
    vectors: Range<usize>,
    /// For each row, both rails of each source.
    rails: Vec<u64>,
    rails_in_row: usize,
    /// For each row, the segments that have a vector there. The last may be short.
    pub(super) present: Vec<u64>,
    /// Of those, the ones whose vector does not follow a restart.
    pub(super) clocked: Vec<u64>,
}

impl Segments {
    /// The windows must follow each other, and all but the last be whole blocks.
    #[inline(always)]
    pub(super) fn new(windows: &[Arc<Trace>]) -> Self {
        let vectors = windows[0].vectors().start..windows[windows.len() - 1].vectors().end;
        let rows = vectors.len().div_ceil(64);
        let (mut present, mut clocked) = (vec![0; rows], vec![0; rows]);
        for window in windows {
            for vector in window.vectors() {
                let (segment, row) = ((vector - vectors.start) / rows, (vector - vectors.start) % rows);
                present[row] |= 1 << segment;
                clocked[row] |= u64::from(!window.restarts_at(vector)) << segment;
            }
        }
        let spans = windows.iter().flat_map(|window| window.spans(window.vectors()));
        let blocks: Vec<&[u64]> = spans.map(|span| &span.block.sources[..]).collect();
        assert_eq!(blocks.len(), rows, "a window ends within a block");

        let rails_in_row = blocks[0].len();
        let mut rails = vec![0; rows * rails_in_row];
        for (first_row, rails) in (0..).step_by(64).zip(rails.chunks_mut(64 * rails_in_row)) {
            for first_rail in (0..rails_in_row).step_by(8) {
                let eight = first_rail..rails_in_row.min(first_rail + 8);
                let mut words = [Lanes::NONE; 64];
                for (segment, word) in words.iter_mut().enumerate() {
                    *word = from_vector(&blocks, eight.clone(), segment * rows + first_row);
                }
                transpose(&mut words);
                for (row, word) in rails.chunks_exact_mut(rails_in_row).zip(&words) {
                    row[eight.clone()].iter_mut().zip(word.0).for_each(|(rail, bits)| *rail = bits);
                }
            }
        }
        Self { vectors, rails, rails_in_row, present, clocked }
    }

    pub(super) fn rows(&self) -> usize {
        self.present.len()
    }

    #[inline(always)]
    pub(super) fn sources(&self, row: usize) -> &[u64] {
        &self.rails[row * self.rails_in_row..][..self.rails_in_row]
    }

    /// The vector after the first so many segments.
    pub(super) fn end_of(&self, segments: usize) -> usize {
        self.vectors.end.min(self.vectors.start + segments * self.rows())
    }
}

/// Up to eight rails over the 64 vectors from that one on.
#[inline(always)]
fn from_vector(blocks: &[&[u64]], rails: Range<usize>, vector: usize) -> Lanes {
    let (block, shift) = (vector / BLOCK, vector % BLOCK);
    let mut word = Lanes::NONE;
    if let Some(block) = blocks.get(block) {
        word.0.iter_mut().zip(&block[rails.clone()]).for_each(|(part, bits)| *part = bits >> shift);
    }
    if let Some(next) = blocks.get(block + 1).filter(|_| shift > 0) {
        word.0.iter_mut().zip(&next[rails]).for_each(|(part, bits)| *part |= bits << (BLOCK - shift));
    }
    word
}
