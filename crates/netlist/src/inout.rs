//! Ports that both the test and the design can drive.

use std::ops::Range;
use std::sync::Arc;

use crate::{Circuit, RowStore, Vectors};

/// An `inout` port with a tri-state driver. The test is one more driver of its net.
///
/// A vector has no value for `z`, so the port takes two inputs. Files show them as one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inout {
    /// The input with the value that the test drives. It is 0 while the test drives nothing.
    pub input: usize,
    /// The input that is 1 while the test drives nothing. It comes after those of all the ports.
    pub release: usize,
    /// The output with the value of the net.
    pub output: usize,
}

impl Circuit {
    /// The `inout` ports that have a tri-state driver, in the order of their inputs.
    pub fn inouts(&self) -> &[Inout] {
        &self.tables.inouts
    }

    /// The input of each column of a pattern file. That leaves out the [releases](Inout::release).
    pub fn inputs_with_columns(&self) -> Vec<usize> {
        let mut has_column = vec![true; self.inputs().len()];
        self.inouts().iter().for_each(|inout| has_column[inout.release] = false);
        (0..has_column.len()).filter(|&input| has_column[input]).collect()
    }

    /// The vectors of `--random count --seed seed`, with one draw for each column. They drive every `inout` port.
    #[doc(hidden)]
    pub fn random_vectors(&self, count: usize, seed: u64) -> Vectors {
        let width = self.inputs().len();
        let columns = Vectors::random(width - self.inouts().len(), count, seed);
        if self.inouts().is_empty() {
            return columns;
        }
        Vectors::stored(width, count, Arc::new(DrawnColumns { columns, inputs: self.inputs_with_columns(), width }))
    }

    /// The name of the port that an input belongs to.
    pub fn input_name(&self, input: usize) -> &str {
        let inout = self.inouts().iter().find(|inout| inout.input == input || inout.release == input);
        self.net_name(inout.map_or(self.inputs()[input], |inout| self.outputs()[inout.output]))
    }
}

/// Random columns, each moved to its input when it is needed.
#[derive(Debug)]
struct DrawnColumns {
    columns: Vectors,
    inputs: Vec<usize>,
    width: usize,
}

impl RowStore for DrawnColumns {
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        words.fill(0);
        let drawn = self.columns.packed_rows(rows);
        for (row, words) in drawn.iter().zip(words.chunks_exact_mut(2 * self.width.div_ceil(64))) {
            for (column, &input) in self.inputs.iter().enumerate() {
                words[input / 64] |= (row.ones[column / 64] >> (column % 64) & 1) << (input % 64);
            }
        }
    }
}
