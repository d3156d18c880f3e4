//! Takes the batches through a block, and turns the sources between rails over time and words of values.

use std::sync::Arc;

use stuckat_core::Simd;

use super::batches::{Batches, VALUES_IN_WORD};
use super::evaluate::ByteShuffles;
use crate::good::block_fixpoint::BlockConditions;
use crate::good::byte_value::{ByteValue, from_rails};
use crate::good::memories::{GoodMemories, Sources};
use crate::good::trace::BLOCK;
use crate::program::Program;
use crate::simd::{Lanes, transpose, with_simd};

/// Does what a [`Stepper`](crate::good::stepper::Stepper) does.
#[derive(Clone, Debug)]
pub(in crate::good) struct ShuffleStepper {
    program: Arc<Program>,
    shuffles: ByteShuffles,
    values: Vec<Lanes>,
    /// For each word of sources, its values at each vector of the block.
    history: Vec<[Lanes; BLOCK]>,
}

impl ShuffleStepper {
    /// A stepper, if the path and the processor allow one and it suits the circuit.
    pub(in crate::good) fn new(program: &Arc<Program>, simd: Simd) -> Option<Self> {
        let shuffles = ByteShuffles::detect().filter(|_| simd == Simd::Avx512)?;
        let batches = Batches::of(program)?;
        let (values, history) = (vec![Lanes::NONE; batches.words], vec![[Lanes::NONE; BLOCK]; batches.source_words]);
        Some(Self { program: Arc::clone(program), shuffles, values, history })
    }

    /// Fills in the flip-flops' rails in `rails`, where they must be 0, and moves `state` past the block.
    pub(in crate::good) fn step_through(
        &mut self,
        conditions: &BlockConditions<'_>,
        rails: &mut [u64],
        state: &mut [ByteValue],
        memories: &mut GoodMemories,
    ) {
        with_simd(
            Simd::Avx512,
            #[inline(always)]
            || {
                self.take_inputs(rails);
                self.step(conditions, state, memories);
                self.give_sources(rails);
            },
        );
    }

    #[inline(always)]
    fn take_inputs(&mut self, rails: &[u64]) {
        self.history.as_flattened_mut().fill(Lanes::NONE);
        let inputs = &rails[..2 * self.program.input_nodes().end];
        for (rows, rails) in self.history.iter_mut().zip(inputs.chunks(Lanes::COUNT)) {
            rails.iter().enumerate().for_each(|(rail, &bits)| rows[rail % 64].0[rail / 64] = bits);
            transpose(rows);
        }
    }

    #[inline(always)]
    fn give_sources(&mut self, rails: &mut [u64]) {
        for (rows, rails) in self.history.iter_mut().zip(rails.chunks_mut(Lanes::COUNT)) {
            transpose(rows);
            rails.iter_mut().enumerate().for_each(|(rail, bits)| *bits = rows[rail % 64].0[rail / 64]);
        }
    }

    #[inline(always)]
    fn step(&mut self, conditions: &BlockConditions<'_>, state: &mut [ByteValue], memories: &mut GoodMemories) {
        let program = Arc::clone(&self.program);
        let batches = Batches::of(&program).expect("a stepper is made only if there are batches");
        let next_state = batches.words - batches.source_words;
        self.set_next_state(next_state, state);
        for bit in 0..conditions.len {
            let restarts = conditions.restarts >> bit & 1 == 1;
            if restarts {
                self.set_next_state(next_state, conditions.start);
            }
            for (word, rows) in self.history.iter_mut().enumerate() {
                rows[bit] = rows[bit] | self.values[next_state + word];
                self.values[word] = rows[bit];
            }
            if !memories.is_empty() {
                memories.read(&program, restarts, &mut self.values[..]);
                self.history.iter_mut().zip(&self.values).for_each(|(rows, &word)| rows[bit] = word);
            }
            self.shuffles.evaluate(batches, &mut self.values);
            let (clocked, first) = (&self.values[next_state..], program.flip_flop_nodes().start);
            memories.write(&program, |flip_flop| clocked.value(first + flip_flop));
        }
        for (node, value) in self.program.flip_flop_nodes().zip(state) {
            let (word, rail) = (&self.values[next_state + node / VALUES_IN_WORD], 2 * (node % VALUES_IN_WORD));
            *value = from_rails([word.get(rail), word.get(rail + 1)]);
        }
    }

    fn set_next_state(&mut self, first_word: usize, state: &[ByteValue]) {
        let words = &mut self.values[first_word..];
        words.fill(Lanes::NONE);
        for (node, &value) in self.program.flip_flop_nodes().zip(state) {
            let (rails, rail) = (u64::from(value == 1) | u64::from(value == 0) << 1, 2 * (node % VALUES_IN_WORD));
            words[node / VALUES_IN_WORD].0[rail / 64] |= rails << (rail % 64);
        }
    }
}
