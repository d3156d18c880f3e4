use std::ops::Range;
use std::sync::Arc;

use crate::{Steps, Vectors};

/// Input vectors, and the places where the flip-flops go back to their start values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Test {
    vectors: Vectors,
    restarts: Vec<usize>,
    steps: Option<Arc<Steps>>,
}

impl Test {
    /// A test that restarts just before each of the given vectors, counted from 0.
    pub fn with_restarts(vectors: Vectors, restarts: impl IntoIterator<Item = usize>) -> Self {
        let mut restarts: Vec<usize> = restarts.into_iter().filter(|at| (1..vectors.len()).contains(at)).collect();
        restarts.sort_unstable();
        restarts.dedup();
        Self { vectors, restarts, steps: None }
    }

    /// A test from a waveform. The steps are what is simulated, and the vectors are the inputs at each observation.
    ///
    /// # Panics
    /// If the two do not fit each other.
    #[doc(hidden)]
    pub fn with_steps(vectors: Vectors, steps: Steps) -> Self {
        assert_eq!((vectors.len(), vectors.width()), (steps.ends().len(), steps.clock_column()), "other steps");
        Self { vectors, restarts: Vec::new(), steps: Some(Arc::new(steps)) }
    }

    /// Its steps, if it comes from a waveform that holds more than its vectors say.
    #[doc(hidden)]
    pub fn steps(&self) -> Option<&Arc<Steps>> {
        self.steps.as_ref()
    }

    /// The test up to that many vectors.
    pub fn first(&self, count: usize) -> Self {
        let steps = self.steps.as_ref().map(|steps| Arc::new(steps.first(count)));
        Self { steps, ..Self::with_restarts(self.vectors.first(count), self.restarts.iter().copied()) }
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
        Self { vectors, restarts: Vec::new(), steps: None }
    }
}
