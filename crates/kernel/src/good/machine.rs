//! The good circuit, run through a test window by window.

use std::borrow::Cow;
use std::sync::Arc;

use stuckat_core::Simd;
use stuckat_netlist::{Contents, Logic, Test};

use super::any_stepper::AnyStepper;
use super::block_fixpoint::{BlockConditions, BlockFixpoint};
use super::byte_value::{ByteValue, encode};
use super::memories::GoodMemories;
use super::trace::{BLOCK, Block, Trace};
use crate::program::{FIRST_INPUT, Literal, Program};
use crate::simd::{Lanes, transpose};

/// A place in a test, with the good circuit's state there.
#[derive(Clone, Debug)]
pub(super) struct Bookmark {
    vector: usize,
    state: Vec<ByteValue>,
    contents: Vec<Contents>,
}

/// Simulates the good circuit, and records it in a [`Trace`] for each window.
#[derive(Clone, Debug)]
pub struct GoodMachine<'a> {
    program: Arc<Program>,
    test: Cow<'a, Test>,
    start: Vec<ByteValue>,
    fixpoint: BlockFixpoint,
    memories: GoodMemories,
    /// It is made for the first block that needs it.
    stepper: Option<AnyStepper>,
    simd: Simd,
    vector: usize,
    state: Vec<ByteValue>,
}

impl<'a> GoodMachine<'a> {
    /// A machine before the test's first vector.
    ///
    /// # Panics
    /// If the test or the start state does not fit the circuit.
    pub fn new(program: &Arc<Program>, test: &'a Test, start: &[Logic]) -> Self {
        Self::on(program, Cow::Borrowed(test), start)
    }

    /// The same, on a test that it may own.
    pub fn on(program: &Arc<Program>, test: Cow<'a, Test>, start: &[Logic]) -> Self {
        assert_eq!((test.vectors().width(), start.len()), (program.inputs, program.flip_flops));
        let memories = GoodMemories::new(program, start);
        let start: Vec<ByteValue> = start.iter().copied().map(encode).collect();

        let (fixpoint, simd) = (BlockFixpoint::default(), Simd::widest());
        Self {
            program: Arc::clone(program),
            test,
            state: start.clone(),
            start,
            fixpoint,
            memories,
            stepper: None,
            simd,
            vector: 0,
        }
    }

    /// Keeps to that instruction set, and not to the widest.
    #[must_use]
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, stepper: None, ..self }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.vector == self.test.len()
    }

    pub(super) fn bookmark(&self) -> Bookmark {
        Bookmark { vector: self.vector, state: self.state.clone(), contents: self.memories.now.clone() }
    }

    /// Goes to a place that a machine on the same test has been at.
    pub(super) fn seek(&mut self, bookmark: &Bookmark) {
        self.vector = bookmark.vector;
        self.state.clone_from(&bookmark.state);
        self.memories.now.clone_from(&bookmark.contents);
    }

    /// Simulates the next window, or gives `None` at the end of the test.
    pub fn next_window(&mut self) -> Option<Trace> {
        self.advance(Trace::longest_window(&self.program))
    }

    /// Simulates up to `vectors` more vectors, or gives `None` at the end of the test.
    pub fn advance(&mut self, vectors: usize) -> Option<Trace> {
        let range = self.vector..self.test.len().min(self.vector + vectors);
        if range.is_empty() {
            return None;
        }
        let block_lengths = range.clone().step_by(BLOCK).map(|first| BLOCK.min(range.end - first));
        let blocks = block_lengths.map(|len| self.record_block(len)).collect();
        let restarts = self.test.restarts_within(range.start..range.end + 1).to_vec();
        Some(Trace::new(range, blocks, restarts))
    }

    fn record_block(&mut self, len: usize) -> Block {
        let mut sources = vec![0; 2 * self.program.source_count()];
        sources[Literal::TRUE.rail()] = u64::MAX;
        self.record_inputs(len, &mut sources[2 * FIRST_INPUT..][..2 * self.program.inputs]);
        if self.program.flip_flops > 0 {
            let first = self.vector;
            let restarts = self.test.restarts_within(first..first + len);
            let restarts = restarts.iter().fold(0, |bits, vector| bits | 1 << (vector - first));
            let conditions = BlockConditions { len, restarts, start: &self.start };
            // What a memory holds cannot be guessed.
            if !self.memories.is_empty()
                || !self.fixpoint.solve(&self.program, &conditions, &mut sources, &mut self.state)
            {
                let stepper = self.stepper.get_or_insert_with(|| AnyStepper::new(&self.program, self.simd));
                stepper.step_through(&conditions, &mut sources, &mut self.state, &mut self.memories);
            }
        }
        self.vector += len;
        Block::new(&self.program, sources, self.memories.take_history(), len)
    }

    /// Turns rows of the test into rails over time. One transposition serves 256 columns, on both rails.
    fn record_inputs(&self, len: usize, rails: &mut [u64]) {
        let vectors = self.test.vectors().packed_rows(self.vector..self.vector + len);
        for (batch, rails) in rails.chunks_mut(2 * 256).enumerate() {
            let mut rows = [Lanes::NONE; BLOCK];
            for (row, vector) in rows.iter_mut().zip(vectors.iter()) {
                let words = vector.ones.iter().zip(vector.unknowns).skip(4 * batch).take(4);
                for (word, (one, unknown)) in words.enumerate() {
                    row.0[2 * word] = *one;
                    row.0[2 * word + 1] = !(one | unknown);
                }
            }
            transpose(&mut rows);
            for (column, pair) in rails.chunks_exact_mut(2).enumerate() {
                pair.copy_from_slice(&rows[column % 64].0[column / 64 * 2..][..2]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;
    use stuckat_testkit::{Case, Shape};

    use super::*;

    #[test]
    fn blocks_that_settle_agree_with_single_steps() {
        let (mut settled, mut refused) = (0, 0);
        for seed in 0..200 {
            let mut random = SplitMix64::new(seed);
            let shape =
                Shape { inputs: 3, flip_flops: 1 + random.below(8), gates: 20, outputs: 2, undriven: seed % 9 == 0 };
            let case = Case::with_shape(shape, 64 + random.below(200), &mut random);
            let restarts = [random.below(case.test.len()), 64].into_iter().take(seed as usize % 3);
            let test = Test::with_restarts(case.test.vectors().clone(), restarts);
            let program = Arc::new(Program::new(&case.circuit));
            let [mut whole, mut single] = [(); 2].map(|()| GoodMachine::new(&program, &test, &case.start));
            let trace = whole.advance(test.len()).unwrap();
            for vector in trace.vectors() {
                let step = single.advance(1).unwrap();
                let agrees = |net| trace.value(&program, net, vector) == step.value(&program, net, vector);
                assert!(case.circuit.nets().all(agrees), "seed {seed}, vector {vector}");
            }
            assert_eq!(whole.state, single.state, "seed {seed}");
            *if whole.fixpoint.last_try_succeeded() { &mut settled } else { &mut refused } += 1;
        }
        assert!(settled > 50 && refused > 20, "{settled} cases settle and {refused} do not");
    }
}
