//! Rows of values, which may be far more than fit in memory.

mod derived;
mod packed;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub use self::packed::{PackedRow, PackedRows, RowStore};
use self::packed::{draw_rows, words_in_row};
use crate::{Logic, SplitMix64};

/// A pass over all the rows takes this many words at a time.
const WORDS_IN_PIECE: usize = 1 << 14;

/// Where the rows come from.
#[derive(Clone, Debug)]
enum Rows {
    Held(Vec<u64>),
    Drawn { seed: u64 },
    Stored(Arc<dyn RowStore>),
}

/// Rows of 0, 1 and X of one width: a test's inputs, or a circuit's responses.
#[derive(Clone, Debug)]
pub struct Vectors {
    width: usize,
    len: usize,
    rows: Rows,
}

impl Vectors {
    /// The most rows that a test may have, so that a vector's number fits in 32 bits.
    pub const MAX_LEN: usize = 2_000_000_000;

    /// No rows yet.
    pub fn new(width: usize) -> Self {
        Self { width, len: 0, rows: Rows::Held(Vec::new()) }
    }

    /// The vectors of `--random count --seed seed`. They are drawn when they are needed, and take no memory.
    pub fn random(width: usize, count: usize, seed: u64) -> Self {
        Self { width, len: count, rows: Rows::Drawn { seed } }
    }

    /// Rows that are fetched from the store when they are needed.
    #[doc(hidden)]
    pub fn stored(width: usize, len: usize, store: Arc<dyn RowStore>) -> Self {
        Self { width, len, rows: Rows::Stored(store) }
    }

    /// Rows laid out as in [`PackedRows::words`], with no bit set past the last column.
    ///
    /// # Panics
    /// If the words are not those of `len` rows.
    #[doc(hidden)]
    pub fn from_words(width: usize, len: usize, words: Vec<u64>) -> Self {
        assert_eq!(words.len(), len * words_in_row(width), "rows of another width");
        Self { width, len, rows: Rows::Held(words) }
    }

    /// The seed, if these are the vectors of [`random`](Self::random).
    #[doc(hidden)]
    pub fn seed(&self) -> Option<u64> {
        if let Rows::Drawn { seed } = self.rows { Some(seed) } else { None }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Appends a row.
    ///
    /// # Panics
    /// If the row has another width.
    pub fn push(&mut self, row: &[Logic]) {
        assert_eq!(row.len(), self.width, "a row of another width");
        let words = self.held_words();
        for wanted in [Logic::One, Logic::X] {
            let pack =
                |part: &[Logic]| part.iter().rev().fold(0, |word, &value| word << 1 | u64::from(value == wanted));
            words.extend(row.chunks(64).map(pack));
        }
        self.len += 1;
    }

    /// Appends a row, given as the fields of a [`PackedRow`]. Bits past the last column are ignored.
    ///
    /// # Panics
    /// If either slice has another length than such a row's.
    #[doc(hidden)]
    pub fn push_packed(&mut self, ones: &[u64], unknowns: &[u64]) {
        let (width, size) = (self.width, self.width.div_ceil(64));
        assert!(ones.len() == size && unknowns.len() == size, "a row of another width");
        let columns = |word: usize| u64::MAX >> (64 - (width - 64 * word).min(64));
        let words = self.held_words();
        words.extend((0..size).map(|word| ones[word] & !unknowns[word] & columns(word)));
        words.extend((0..size).map(|word| unknowns[word] & columns(word)));
        self.len += 1;
    }

    /// Appends all the rows of another.
    ///
    /// # Panics
    /// If they have another width.
    pub fn append(&mut self, other: &Self) {
        assert_eq!(other.width, self.width, "rows of another width");
        let words = self.held_words();
        other.packed_pieces().for_each(|piece| words.extend_from_slice(piece.words()));
        self.len += other.len;
    }

    /// Only rows in memory can be added to.
    #[inline]
    fn held_words(&mut self) -> &mut Vec<u64> {
        if !matches!(self.rows, Rows::Held(_)) {
            self.rows = Rows::Held(self.packed_rows(0..self.len).words.into_owned());
        }
        let Rows::Held(words) = &mut self.rows else { unreachable!("they were just brought into memory") };
        words
    }

    /// The first `count` rows, or all if there are fewer.
    pub fn first(&self, count: usize) -> Self {
        let len = count.min(self.len);
        let rows = match &self.rows {
            Rows::Held(_) => Rows::Held(self.packed_rows(0..len).words.into_owned()),
            elsewhere => elsewhere.clone(),
        };
        Self { width: self.width, len, rows }
    }

    /// Some rows, in memory.
    ///
    /// # Panics
    /// If there are no such rows.
    #[inline]
    #[doc(hidden)]
    pub fn packed_rows(&self, rows: Range<usize>) -> PackedRows<'_> {
        assert!(rows.end <= self.len, "no such row");
        let (size, len) = (words_in_row(self.width), rows.len());
        let words = match &self.rows {
            Rows::Held(words) => Cow::Borrowed(&words[size * rows.start..size * rows.end]),
            Rows::Drawn { seed } => Cow::Owned(draw_rows(self.width, *seed, rows)),
            Rows::Stored(store) => {
                let mut words = vec![0; size * len];
                store.read(rows, &mut words);
                Cow::Owned(words)
            }
        };
        PackedRows { width: self.width, len, words }
    }

    /// All the rows, in pieces of bounded size.
    #[doc(hidden)]
    pub fn packed_pieces(&self) -> impl Iterator<Item = PackedRows<'_>> {
        let step = WORDS_IN_PIECE.div_ceil(words_in_row(self.width).max(1));
        (0..self.len).step_by(step).map(move |first| self.packed_rows(first..self.len.min(first + step)))
    }

    /// One value.
    ///
    /// # Panics
    /// If there is no such row or column.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Logic {
        assert!(row < self.len && column < self.width, "no such row or column");
        if let Rows::Drawn { seed } = self.rows {
            let earlier_draws = (row as u64).wrapping_mul(self.width as u64).wrapping_add(column as u64);
            return SplitMix64::after(seed, earlier_draws).next_bool().into();
        }
        self.packed_rows(row..row + 1).row(0).get(column)
    }

    /// One row's values.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Logic> + '_ {
        let packed = self.packed_rows(row..row + 1);
        (0..self.width).map(move |column| packed.row(0).get(column))
    }
}

impl Default for Vectors {
    fn default() -> Self {
        Self::new(0)
    }
}

/// Equal values are equal, wherever they come from.
impl PartialEq for Vectors {
    fn eq(&self, other: &Self) -> bool {
        self.width == other.width && self.len == other.len && self.packed_pieces().eq(other.packed_pieces())
    }
}

impl Eq for Vectors {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drawn_vectors_are_those_of_one_draw_after_another() {
        for (width, len) in [(0, 3), (1, 9000), (63, 70), (64, 70), (130, 3000)] {
            let (mut random, mut held) = (SplitMix64::new(5), Vectors::new(width));
            (0..len).for_each(|_| held.push(&(0..width).map(|_| random.next_bool().into()).collect::<Vec<_>>()));
            let mut drawn = Vectors::random(width, len, 5);
            assert_eq!(drawn, held);
            assert_eq!(drawn.first(2), held.first(2));
            assert!((0..width).map(|column| drawn.get(len - 1, column)).eq(held.row(len - 1)));

            drawn.push(&vec![Logic::X; width]);
            assert_ne!(drawn, held);
            assert_eq!(drawn.first(len), held);
        }
    }
}
