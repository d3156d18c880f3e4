//! A test as a waveform gives it: every change of the inputs, and not only one for each vector.

use std::ops::Range;

use crate::{PackedRow, Vectors};

/// The steps of a test. In a step some inputs change, all at once, and the circuit then settles.
///
/// Each step is a row: the value of each input, that of the main clock, and then a *strobe* for each output, which is 1
/// if the output is observed at the end of the step and else 0. Within a vector, an output has at most one strobe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Steps {
    inputs: usize,
    rows: Vectors,
    ends: Vec<u32>,
}

impl Steps {
    /// The steps of a circuit with so many inputs. `ends` has, for each vector, the number of steps up to its end.
    ///
    /// # Panics
    /// If the rows have no column for the clock, or a vector has no step.
    pub fn new(inputs: usize, rows: Vectors, ends: Vec<u32>) -> Self {
        assert!(inputs < rows.width(), "no column for the main clock");
        let rises = ends.first() != Some(&0) && ends.is_sorted_by(|a, b| a < b);
        assert!(rises && ends.last().is_none_or(|&end| end as usize <= rows.len()), "a vector with no step");
        Self { inputs, rows, ends }
    }

    /// A row for each step. Any after the last vector's play no part.
    pub fn rows(&self) -> &Vectors {
        &self.rows
    }

    /// The main clock's column, which is also the number of inputs. The strobes follow it.
    pub fn clock_column(&self) -> usize {
        self.inputs
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.rows.width() - self.inputs - 1
    }

    /// For each vector, the number of steps up to its end.
    pub fn ends(&self) -> &[u32] {
        &self.ends
    }

    /// The steps of a vector.
    pub fn of_vector(&self, vector: usize) -> Range<usize> {
        vector.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[vector] as usize
    }

    /// The step at whose end a vector is observed, and whether it has a strobe. It is the first that has one. If none
    /// does, it is the last before the main clock leaves its idle level, or else the vector's last.
    pub fn observation(&self, vector: usize, idles_high: bool) -> (usize, bool) {
        let (steps, clock) = (self.of_vector(vector), self.inputs);
        let rows = self.rows.packed_rows(steps.clone());
        let has_strobe = |row: PackedRow<'_>| {
            row.ones[clock / 64] >> (clock % 64) > 1 || row.ones[clock / 64 + 1..].iter().any(|&word| word != 0)
        };
        let strobed = rows.iter().position(has_strobe);
        let is_idle = |step: usize| rows.row(step).get(clock) == idles_high.into();
        let before_pulse = || (0..steps.len() - 1).find(|&step| is_idle(step) && !is_idle(step + 1));
        (steps.start + strobed.or_else(before_pulse).unwrap_or(steps.len() - 1), strobed.is_some())
    }

    /// The steps of the first so many vectors.
    pub(crate) fn first(&self, vectors: usize) -> Self {
        let ends = self.ends[..vectors.min(self.ends.len())].to_vec();
        Self { inputs: self.inputs, rows: self.rows.first(ends.last().map_or(0, |&end| end as usize)), ends }
    }
}
