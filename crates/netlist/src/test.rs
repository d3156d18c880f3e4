use std::ops::Range;

use crate::Vectors;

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

    /// The test up to that many vectors.
    pub fn first(&self, count: usize) -> Self {
        Self::with_restarts(self.vectors.first(count), self.restarts.iter().copied())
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

    /// Those of the [`restarts`](Self::restarts) that lie in the range.
    pub fn restarts_within(&self, vectors: Range<usize>) -> &[usize] {
        let before = |vector| self.restarts.partition_point(|&restart| restart < vector);
        &self.restarts[before(vectors.start)..before(vectors.end.max(vectors.start))]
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
