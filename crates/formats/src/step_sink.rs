//! Gathers the steps of a waveform as they are read.

use stuckat_netlist::{Circuit, Logic, PackedRow, Steps, Vectors};

use crate::test_sink::{RowSink, cannot_store};

pub(crate) struct StepSink {
    inputs: usize,
    rows: RowSink,
    ends: Vec<u32>,
    /// The ones and the unknowns of the next step, laid out as [`Steps`] says.
    next: [Vec<u64>; 2],
    strobed: Vec<usize>,
}

impl StepSink {
    /// Every input and the main clock begin at X.
    pub fn new(circuit: &Circuit) -> Self {
        let inputs = circuit.inputs().len();
        let width = inputs + 1 + circuit.outputs().len();
        let next = [0, 1].map(|_| vec![0; width.div_ceil(64)]);
        let mut sink = Self { inputs, rows: RowSink::new(width), ends: Vec::new(), next, strobed: Vec::new() };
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

    pub fn finish(self) -> Result<Steps, String> {
        Ok(Steps::new(self.inputs, self.rows.finish().map_err(cannot_store)?, self.ends))
    }
}
