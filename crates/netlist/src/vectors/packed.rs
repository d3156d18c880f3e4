//! Rows at two bits a value.

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::{Logic, SplitMix64};

/// The words that a row of that width takes: those for its ones, then as many for its unknowns.
pub(super) fn words_in_row(width: usize) -> usize {
    2 * width.div_ceil(64)
}

/// Keeps the rows of a test that is too long for memory.
pub trait RowStore: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Fills `words` with these rows, laid out as in [`PackedRows::words`].
    fn read(&self, rows: Range<usize>, words: &mut [u64]);
}

/// One row, with column `c` at bit `c % 64` of word `c / 64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedRow<'a> {
    /// The columns that are 1.
    pub ones: &'a [u64],
    /// The columns that are X.
    pub unknowns: &'a [u64],
}

impl PackedRow<'_> {
    /// One column's value.
    #[inline]
    pub fn get(self, column: usize) -> Logic {
        let is_set = |words: &[u64]| words[column / 64] >> (column % 64) & 1 == 1;
        if is_set(self.unknowns) { Logic::X } else { is_set(self.ones).into() }
    }
}

/// Consecutive rows in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackedRows<'a> {
    pub(super) width: usize,
    pub(super) len: usize,
    pub(super) words: Cow<'a, [u64]>,
}

impl PackedRows<'_> {
    /// Row after row, each with its [`ones`](PackedRow::ones) and then its [`unknowns`](PackedRow::unknowns).
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// A row, counted from the first of these.
    #[inline]
    pub fn row(&self, row: usize) -> PackedRow<'_> {
        let size = words_in_row(self.width);
        let (ones, unknowns) = self.words[row * size..][..size].split_at(size / 2);
        PackedRow { ones, unknowns }
    }

    /// Every row.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = PackedRow<'_>> {
        (0..self.len).map(|row| self.row(row))
    }
}

/// Some rows of `--random`, which takes one draw for each column of each row.
pub(super) fn draw_rows(width: usize, seed: u64, rows: Range<usize>) -> Vec<u64> {
    let mut random = SplitMix64::after(seed, (rows.start as u64).wrapping_mul(width as u64));
    let mut words = vec![0; rows.len() * words_in_row(width)];
    for row in words.chunks_exact_mut(words_in_row(width).max(1)) {
        for (ones, first_column) in row.iter_mut().zip((0..width).step_by(64)) {
            let columns = (width - first_column).min(64);
            let top_bits = (0..columns).fold(0, |word, _| word >> 1 | random.next_u64() & 1 << 63);
            *ones = top_bits >> (64 - columns);
        }
    }
    words
}
