//! Gathers the steps of a waveform as they are read.

use stuckat_netlist::{Circuit, Logic, PackedRow, Steps, Vectors};

use crate::test_sink::{RowSink, cannot_store, packed_word};

pub(crate) struct StepSink {
    inputs: usize,
    rows: RowSink,
    ends: Vec<u32>,
    /// The ones and the unknowns of the next step, laid out as [`Steps`] says.
    next: [Vec<u64>; 2],
    strobed: Vec<usize>,
    /// The bits of all the strobes.
    strobes: Vec<u64>,
}

impl StepSink {
    /// Every input and the main clock begin at X.
    pub fn new(circuit: &Circuit) -> Self {
        let inputs = circuit.inputs().len();
        let width = inputs + 1 + circuit.outputs().len();
        let next = [0, 1].map(|_| vec![0; width.div_ceil(64)]);
        let mut strobes = vec![0; width.div_ceil(64)];
        (inputs + 1..width).for_each(|column| strobes[column / 64] |= 1 << (column % 64));
        let mut sink = Self { inputs, rows: RowSink::new(width), ends: Vec::new(), next, strobed: Vec::new(), strobes };
        (0..=inputs).for_each(|column| sink.set(column, Logic::X));
        sink
    }

    #[inline]
    fn set(&mut self, column: usize, value: Logic) {
        for (words, wanted) in self.next.iter_mut().zip([Logic::One, Logic::X]) {
            let word = &mut words[column / 64];
            *word = *word & !(1 << (column % 64)) | u64::from(value == wanted) << (column % 64);
        }
    }

    /// Gives an input its value from the next step on.
    #[inline]
    pub fn set_input(&mut self, input: usize, value: Logic) {
        self.set(input, value);
    }

    /// Gives the main clock its value from the next step on.
    pub fn set_clock(&mut self, value: Logic) {
        self.set(self.inputs, value);
    }

    /// Observes an output at the end of the next step.
    pub fn strobe(&mut self, output: usize) {
        self.set(self.inputs + 1 + output, Logic::One);
        self.strobed.push(output);
    }

    /// Adds the next step.
    pub fn end_step(&mut self) -> Result<(), String> {
        if self.rows.len() == Vectors::MAX_LEN {
            return Err(format!("the test is past the limit of {} changes of its inputs", Vectors::MAX_LEN));
        }
        self.rows.push(PackedRow { ones: &self.next[0], unknowns: &self.next[1] }).map_err(cannot_store)?;
        while let Some(output) = self.strobed.pop() {
            self.set(self.inputs + 1 + output, Logic::Zero);
        }
        Ok(())
    }

    /// Ends a vector, which must have a step.
    pub fn end_vector(&mut self) {
        self.ends.push(self.rows.len() as u32);
    }

    /// Gives every input, and then the main clock, its value from the next step on. That step has no strobe yet.
    pub fn set_inputs_and_clock(&mut self, values: &[Logic]) {
        for (words, wanted) in self.next.iter_mut().zip([Logic::One, Logic::X]) {
            words.iter_mut().zip(values.chunks(64)).for_each(|(word, part)| *word = packed_word(part, wanted));
        }
    }

    /// Adds the next step with every output observed, and ends the vector with it.
    pub fn end_observed_step(&mut self) -> Result<(), String> {
        self.next[0].iter_mut().zip(&self.strobes).for_each(|(word, strobes)| *word |= strobes);
        self.end_step()?;
        self.next[0].iter_mut().zip(&self.strobes).for_each(|(word, strobes)| *word &= !strobes);
        self.end_vector();
        Ok(())
    }

    /// Takes the first words of the next step from a row.
    fn load(&mut self, row: PackedRow<'_>) {
        self.next[0][..row.ones.len()].copy_from_slice(row.ones);
        self.next[1][..row.unknowns.len()].copy_from_slice(row.unknowns);
    }

    /// Adds the vectors of a pattern file, up to the active edge of the last.
    pub fn add_cycles(&mut self, vectors: &Vectors, idles_high: bool) -> Result<(), String> {
        for piece in vectors.packed_pieces() {
            for inputs in piece.iter() {
                self.load(inputs);
                self.set_clock(idles_high.into());
                self.end_observed_step()?;
                self.set_clock((!idles_high).into());
                self.end_step()?;
            }
        }
        Ok(())
    }

    /// Adds other steps of the same circuit. No more may follow them.
    pub fn append(&mut self, steps: &Steps) -> Result<(), String> {
        let earlier = self.rows.len() as u32;
        for piece in steps.rows().packed_pieces() {
            for row in piece.iter() {
                self.load(row);
                self.end_step()?;
            }
        }
        self.ends.extend(steps.ends().iter().map(|end| earlier + end));
        Ok(())
    }

    pub fn finish(self) -> Result<Steps, String> {
        Ok(Steps::new(self.inputs, self.rows.finish().map_err(cannot_store)?, self.ends))
    }
}
