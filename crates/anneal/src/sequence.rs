use std::ops::Range;

use stuckat_netlist::{SplitMix64, Vectors};

/// Input vectors of 0 and 1, packed so that they are cheap to copy and to edit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sequence {
    width: usize,
    len: usize,
    /// Each vector takes whole words, with column `c` at bit `c % 64` of word `c / 64`. Spare bits are 0.
    words: Vec<u64>,
}

impl Sequence {
    /// No vectors yet.
    pub fn new(width: usize) -> Self {
        Self { width, len: 0, words: Vec::new() }
    }

    /// Uniformly random vectors.
    pub fn random(width: usize, len: usize, random: &mut SplitMix64) -> Self {
        let mut sequence = Self::new(width);
        (0..len).for_each(|at| sequence.insert_random(at, random));
        sequence
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no vectors.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// One vector, with column `c` at bit `c % 64` of word `c / 64`.
    #[inline]
    pub fn row(&self, vector: usize) -> &[u64] {
        &self.words[self.words_of(vector..vector + 1)]
    }

    /// Every [`row`](Self::row), one after the other.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// One value.
    #[inline]
    pub fn get(&self, vector: usize, column: usize) -> bool {
        self.row(vector)[column / 64] >> (column % 64) & 1 == 1
    }

    /// Inverts one value.
    ///
    /// # Panics
    /// If there is no such vector or column.
    #[inline]
    pub fn flip(&mut self, vector: usize, column: usize) {
        assert!(column < self.width, "no such column");
        self.words[vector * self.width.div_ceil(64) + column / 64] ^= 1 << (column % 64);
    }

    /// Sets one value.
    #[inline]
    pub fn set(&mut self, vector: usize, column: usize, value: bool) {
        if self.get(vector, column) != value {
            self.flip(vector, column);
        }
    }

    /// Appends a vector, given each column's value.
    pub fn push_with(&mut self, mut value: impl FnMut(usize) -> bool) {
        for first in (0..self.width).step_by(64) {
            let columns = first..self.width.min(first + 64);
            self.words.push(columns.fold(0, |word, column| word | u64::from(value(column)) << (column % 64)));
        }
        self.len += 1;
    }

    /// Appends a vector, given each word of its [`row`](Self::row). Spare bits are dropped.
    pub fn push_words(&mut self, mut word: impl FnMut(usize) -> u64) {
        for first in (0..self.width).step_by(64) {
            self.words.push(word(first / 64) & u64::MAX >> (64 - (self.width - first).min(64)));
        }
        self.len += 1;
    }

    /// Appends a vector in the form that [`row`](Self::row) gives. Spare bits are dropped.
    #[inline]
    pub fn push_packed(&mut self, row: &[u64]) {
        self.push_words(|word| row[word]);
    }

    /// Inserts a uniformly random vector before `at`.
    pub(crate) fn insert_random(&mut self, at: usize, random: &mut SplitMix64) {
        let (place, width) = (self.words_of(at..at), self.width);
        let row = (0..width).step_by(64).map(|first| random.next_u64() >> (64 - (width - first).min(64)));
        self.words.splice(place, row);
        self.len += 1;
    }

    /// Inserts, before `at`, a copy of some vectors of a sequence of the same width.
    ///
    /// # Panics
    /// If the widths differ.
    pub fn insert_from(&mut self, at: usize, other: &Self, vectors: Range<usize>) {
        assert_eq!(self.width, other.width, "a sequence of another width");
        self.len += vectors.len();
        self.words.splice(self.words_of(at..at), other.words[other.words_of(vectors)].iter().copied());
    }

    /// Appends the whole of a sequence of the same width.
    pub fn append(&mut self, other: &Self) {
        self.insert_from(self.len, other, 0..other.len);
    }

    /// Holds a vector for `times` more cycles.
    pub(crate) fn hold(&mut self, vector: usize, times: usize) {
        let copies = self.row(vector).repeat(times);
        self.words.splice(self.words_of(vector..vector), copies);
        self.len += times;
    }

    /// Deletes some vectors.
    pub fn remove(&mut self, vectors: Range<usize>) {
        self.len -= vectors.len();
        self.words.drain(self.words_of(vectors));
    }

    /// Keeps at most the first `len` vectors.
    pub fn truncate(&mut self, len: usize) {
        self.remove(len.min(self.len)..self.len);
    }

    /// The same vectors, as the simulator takes them.
    pub fn to_vectors(&self) -> Vectors {
        let (mut vectors, unknowns) = (Vectors::new(self.width), vec![0; self.width.div_ceil(64)]);
        (0..self.len).for_each(|vector| vectors.push_packed(self.row(vector), &unknowns));
        vectors
    }

    #[inline]
    fn words_of(&self, vectors: Range<usize>) -> Range<usize> {
        let words = self.width.div_ceil(64);
        vectors.start * words..vectors.end * words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(sequence: &Sequence) -> Vec<Vec<bool>> {
        let vectors = sequence.to_vectors();
        (0..vectors.len()).map(|row| vectors.row(row).map(|value| value.known().unwrap()).collect()).collect()
    }

    #[test]
    fn edits_match_those_on_plain_rows() {
        for width in [0, 1, 64, 65, 130] {
            let mut random = SplitMix64::new(width as u64);
            let mut sequence = Sequence::random(width, 6, &mut random);
            let mut plain = rows(&sequence);
            sequence.hold(2, 2);
            plain.splice(2..2, vec![plain[2].clone(); 2]);
            sequence.remove(0..1);
            plain.remove(0);
            sequence.insert_from(1, &sequence.clone(), 4..6);
            plain.splice(1..1, plain[4..6].to_vec());
            sequence.truncate(8);
            plain.truncate(8);
            sequence.push_with(|column| column % 3 == 0);
            plain.push((0..width).map(|column| column % 3 == 0).collect());
            for column in (0..width).step_by(7) {
                sequence.set(3, column, true);
                plain[3][column] = true;
            }
            assert_eq!(rows(&sequence), plain);
        }
    }
}
