use crate::{Logic, SplitMix64};

/// Rows of 0, 1 and X of one width, at two bits a value: a test's inputs, or a circuit's responses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vectors {
    width: usize,
    len: usize,
    /// Each row takes whole words, with column `c` at bit `c % 64` of word `c / 64`.
    ones: Vec<u64>,
    unknowns: Vec<u64>,
}

impl Vectors {
    /// The most rows that a test may have, so that a vector's number fits in 32 bits.
    pub const MAX_LEN: usize = 2_000_000_000;

    /// No rows yet.
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// The vectors of `--random count --seed seed`.
    pub fn random(width: usize, count: usize, seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        let mut ones = Vec::with_capacity(count * width.div_ceil(64));
        for _ in 0..count {
            for first in (0..width).step_by(64) {
                let columns = (width - first).min(64);
                let top_bits = (0..columns).fold(0, |word, _| word >> 1 | random.next_u64() & 1 << 63);
                ones.push(top_bits >> (64 - columns));
            }
        }
        Self { width, len: count, unknowns: vec![0; ones.len()], ones }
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
        for part in row.chunks(64) {
            let bits = |wanted| part.iter().rev().fold(0, |word, &value| word << 1 | u64::from(value == wanted));
            self.ones.push(bits(Logic::One));
            self.unknowns.push(bits(Logic::X));
        }
        self.len += 1;
    }

    /// Appends a row in the form that [`packed_row`](Self::packed_row) gives.
    ///
    /// # Panics
    /// If either slice has another length than such a row's.
    #[doc(hidden)]
    pub fn push_packed(&mut self, ones: &[u64], unknowns: &[u64]) {
        let words = self.width.div_ceil(64);
        assert!(ones.len() == words && unknowns.len() == words, "a row of another width");
        for (word, (one, unknown)) in ones.iter().zip(unknowns).enumerate() {
            let columns = u64::MAX >> (64 - (self.width - 64 * word).min(64));
            self.ones.push(one & !unknown & columns);
            self.unknowns.push(unknown & columns);
        }
        self.len += 1;
    }

    /// The columns that are 1 and those that are X, with column `c` at bit `c % 64` of word `c / 64`.
    #[inline]
    #[doc(hidden)]
    pub fn packed_row(&self, row: usize) -> (&[u64], &[u64]) {
        let words = self.width.div_ceil(64);
        (&self.ones[row * words..][..words], &self.unknowns[row * words..][..words])
    }

    /// One value.
    ///
    /// # Panics
    /// If there is no such row or column.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Logic {
        assert!(column < self.width, "no such column");
        let (ones, unknowns) = self.packed_row(row);
        let bit = |words: &[u64]| words[column / 64] >> (column % 64) & 1 == 1;
        if bit(unknowns) { Logic::X } else { bit(ones).into() }
    }

    /// One row's values.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Logic> + '_ {
        (0..self.width).map(move |column| self.get(row, column))
    }
}

/// Input vectors, and the places where the flip-flops go back to their start values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Test {
    vectors: Vectors,
    restarts: Vec<usize>,
}

impl Test {
    /// A test that restarts just before each of the given vectors, counted from 0.
    pub fn with_restarts(vectors: Vectors, restarts: impl IntoIterator<Item = usize>) -> Self {
        let mut restarts: Vec<usize> = restarts.into_iter().filter(|at| (1..vectors.len()).contains(at)).collect();
        restarts.sort_unstable();
        restarts.dedup();
        Self { vectors, restarts }
    }

    /// The input vectors.
    pub fn vectors(&self) -> &Vectors {
        &self.vectors
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.vectors.len()
    }

    /// Whether there are no vectors.
    pub fn is_empty(&self) -> bool {
        self.vectors.is_empty()
    }

    /// The vectors that a restart comes just before, in order. Vector 0 is never among them.
    pub fn restarts(&self) -> &[usize] {
        &self.restarts
    }

    /// Whether a restart comes just before the vector.
    pub fn restarts_at(&self, vector: usize) -> bool {
        self.restarts.binary_search(&vector).is_ok()
    }
}

impl From<Vectors> for Test {
    fn from(vectors: Vectors) -> Self {
        Self { vectors, restarts: Vec::new() }
    }
}
