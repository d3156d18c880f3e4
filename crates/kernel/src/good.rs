//! The good circuit, run through a test window by window.

use stuckat_netlist::{Logic, Test};

use crate::bits::transpose;
use crate::program::{FIRST_INPUT, Program, TRUE};
use crate::settler::{Given, Settler};
use crate::simd::Lanes;
use crate::stepper::{Code, encode, from_rails, to_rails};
use crate::stillness::Stillness;
use crate::trace::{BLOCK, Block, Trace};

/// A place in a test, with the good circuit's state there.
#[derive(Clone, Debug)]
pub(crate) struct Bookmark {
    vector: usize,
    state: Vec<Code>,
}

/// Simulates the good circuit, and records it in a [`Trace`] for each window.
#[derive(Clone, Debug)]
pub struct GoodMachine<'a> {
    program: &'a Program,
    test: &'a Test,
    start: Vec<Code>,
    settler: Settler,
    stillness: Stillness,
    at: Bookmark,
}

impl<'a> GoodMachine<'a> {
    /// A machine before the test's first vector.
    ///
    /// # Panics
    /// If the test or the start state does not fit the circuit.
    pub fn new(program: &'a Program, test: &'a Test, start: &[Logic]) -> Self {
        assert_eq!((test.vectors().width(), start.len()), (program.inputs, program.flip_flops));
        let start: Vec<Code> = start.iter().copied().map(encode).collect();
        let stillness = Stillness::new(program);
        let settler = Settler::new(program, stillness.most_gates());
        Self { program, test, settler, stillness, at: Bookmark { vector: 0, state: start.clone() }, start }
    }

    /// Where the machine is.
    pub(crate) fn bookmark(&self) -> Bookmark {
        self.at.clone()
    }

    /// Goes to a place that a machine on the same test has been at.
    pub(crate) fn seek(&mut self, bookmark: &Bookmark) {
        self.at.clone_from(bookmark);
    }

    /// Simulates the next window, or gives `None` at the end of the test.
    pub fn next_window(&mut self) -> Option<Trace> {
        self.advance(self.window_len())
    }

    /// The length that keeps a window's trace in bounded memory.
    pub(crate) fn window_len(&self) -> usize {
        const WINDOW_BYTES: usize = 768 << 20;
        const MOST_BLOCKS: usize = 64;
        BLOCK << (WINDOW_BYTES / Block::bytes(self.program)).clamp(2, MOST_BLOCKS).ilog2()
    }

    /// Simulates up to `vectors` more vectors, or gives `None` at the end of the test.
    pub fn advance(&mut self, vectors: usize) -> Option<Trace> {
        let range = self.at.vector..self.test.len().min(self.at.vector + vectors);
        if range.is_empty() {
            return None;
        }
        let blocks =
            range.clone().step_by(BLOCK).map(|first| self.record_block(BLOCK.min(range.end - first))).collect();
        let restarts = self.test.restarts();
        let before = |vector| restarts.partition_point(|&restart| restart < vector);
        Some(Trace::new(range.clone(), blocks, restarts[before(range.start)..before(range.end + 1)].to_vec()))
    }

    fn record_block(&mut self, len: usize) -> Block {
        let mut sources = vec![0; 2 * self.program.source_count()];
        sources[TRUE as usize] = u64::MAX;
        self.record_inputs(len, &mut sources[2 * FIRST_INPUT..][..2 * self.program.inputs]);
        let restarts = (0..len).filter(|offset| self.test.restarts_at(self.at.vector + offset));
        let given = Given { len, restarts: restarts.fold(0, |bits, offset| bits | 1 << offset), start: &self.start };
        if self.program.flip_flops > 0 && !self.settler.settle(self.program, &given, &mut sources, &mut self.at.state) {
            let (inputs, flip_flops) = sources[2 * FIRST_INPUT..].split_at_mut(2 * self.program.inputs);
            self.record_states(len, inputs, flip_flops);
        }
        self.at.vector += len;
        Block::new(self.program, sources, len)
    }

    /// Turns rows of the test into rails over time, 256 columns at once.
    fn record_inputs(&self, len: usize, rails: &mut [u64]) {
        let vectors = self.test.vectors().packed_rows(self.at.vector..self.at.vector + len);
        for (batch, rails) in rails.chunks_mut(2 * 256).enumerate() {
            let mut rows = [Lanes::NONE; BLOCK];
            for (offset, row) in rows[..len].iter_mut().enumerate() {
                let stuckat_netlist::PackedRow { ones, unknowns } = vectors.row(offset);
                for (word, (one, unknown)) in ones.iter().zip(unknowns).skip(4 * batch).take(4).enumerate() {
                    (row.0[2 * word], row.0[2 * word + 1]) = (*one, !(one | unknown));
                }
            }
            transpose(&mut rows);
            for (column, pair) in rails.chunks_exact_mut(2).enumerate() {
                pair.copy_from_slice(&rows[column % 64].0[column / 64 * 2..][..2]);
            }
        }
    }

    fn record_states(&mut self, len: usize, inputs: &[u64], rails: &mut [u64]) {
        // Eight vectors are gathered in bytes first, which the compiler does for many flip-flops at once.
        let (mut ones, mut zeros) = (vec![0u8; self.start.len()], vec![0u8; self.start.len()]);
        for offset in 0..len {
            let state = &mut self.at.state;
            if self.test.restarts_at(self.at.vector + offset) {
                state.copy_from_slice(&self.start);
            }
            for ((one, zero), &code) in ones.iter_mut().zip(&mut zeros).zip(&*state) {
                let (is_one, is_zero) = to_rails(code);
                *one |= u8::from(is_one) << (offset % 8);
                *zero |= u8::from(is_zero) << (offset % 8);
            }
            if offset % 8 == 7 || offset + 1 == len {
                for ((pair, one), zero) in rails.chunks_exact_mut(2).zip(&mut ones).zip(&mut zeros) {
                    pair[0] |= u64::from(std::mem::take(one)) << (offset / 8 * 8);
                    pair[1] |= u64::from(std::mem::take(zero)) << (offset / 8 * 8);
                }
            }
            let code = |pair: &[u64]| from_rails(pair[0] >> offset & 1 == 1, pair[1] >> offset & 1 == 1);
            let stepper = self.stillness.stepper(self.program, &self.start, state);
            stepper.set_sources(FIRST_INPUT, inputs.chunks_exact(2).map(code));
            stepper.set_sources(self.program.flip_flop_nodes().start, state.iter().copied());
            stepper.step(state);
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
            let (test, program) =
                (Test::with_restarts(case.test.vectors().clone(), restarts), Program::new(&case.circuit));
            let [mut whole, mut single] = [(); 2].map(|()| GoodMachine::new(&program, &test, &case.start));
            let trace = whole.advance(test.len()).unwrap();
            for vector in trace.vectors() {
                let step = single.advance(1).unwrap();
                let agrees = |net| trace.value(&program, net, vector) == step.value(&program, net, vector);
                assert!(case.circuit.nets().all(agrees), "seed {seed}, vector {vector}");
            }
            assert_eq!(whole.at.state, single.at.state, "seed {seed}");
            *if whole.settler.pause == 0 { &mut settled } else { &mut refused } += 1;
        }
        assert!(settled > 50 && refused > 20, "{settled} cases settle and {refused} do not");
    }
}
