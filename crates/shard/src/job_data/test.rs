//! A test as plain data.

use serde::{Deserialize, Serialize};
use stuckat_netlist::{Steps, Test, Vectors};

#[derive(Serialize, Deserialize)]
enum Values {
    Random {
        seed: u64,
    },
    /// As in [`PackedRows::words`](stuckat_netlist::PackedRows::words).
    Packed(Vec<u64>),
}

#[derive(Serialize, Deserialize)]
struct RowData {
    width: usize,
    len: usize,
    values: Values,
}

impl RowData {
    fn new(rows: &Vectors) -> Self {
        let packed = || Values::Packed(rows.packed_rows(0..rows.len()).words().to_vec());
        Self {
            width: rows.width(),
            len: rows.len(),
            values: rows.seed().map_or_else(packed, |seed| Values::Random { seed }),
        }
    }

    fn build(&self) -> Vectors {
        match &self.values {
            Values::Random { seed } => Vectors::random(self.width, self.len, *seed),
            Values::Packed(words) => Vectors::from_words(self.width, self.len, words.clone()),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct TestData {
    vectors: RowData,
    restarts: Vec<usize>,
    /// The rows and the ends of its steps.
    steps: Option<(RowData, Vec<u32>)>,
}

impl TestData {
    pub fn new(test: &Test) -> Self {
        let steps = test.steps().map(|steps| (RowData::new(steps.rows()), steps.ends().to_vec()));
        Self { vectors: RowData::new(test.vectors()), restarts: test.restarts().to_vec(), steps }
    }

    pub fn build(&self) -> Test {
        let vectors = self.vectors.build();
        match &self.steps {
            Some((rows, ends)) => Test::with_steps(vectors, Steps::new(self.vectors.width, rows.build(), ends.clone())),
            None => Test::with_restarts(vectors, self.restarts.iter().copied()),
        }
    }
}
