//! The backward sweep that both screens share.
//!
//! A node is *marked* at a vector if its good value is relied on. A marked AND relies on one input that is 0 if it has
//! any, and else on both. So a circuit that agrees with the good one on those inputs agrees on the AND.
//!
//! Where both inputs are 0, either will do. So a word holds eight independent markings, one in each 64-bit part, and
//! each breaks such ties in its own way. The bits of a part are any 64 vectors.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::ops::Range;

use super::sweep_code::{CHUNK, Step, SweepCode};
use crate::program::Program;
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

/// For each byte, a word whose part `p` is all ones if bit `p` of the byte is set.
static PARTS_OF_BYTE: [Lanes; 256] = {
    let mut table = [Lanes::NONE; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        table[entry / 8].0[entry % 8] = 0u64.wrapping_sub((entry as u64 / 8) >> (entry % 8) & 1);
        entry += 1;
    }
    table
};

/// What a sweep works in. It serves one program.
#[derive(Debug, Default)]
pub(super) struct SweepMemory {
    rails: Vec<u64>,
    zeros: Vec<[u64; 2]>,
    marks: Vec<Lanes>,
}

/// The good values and the marks of 64 vectors. Its slices cover all the steps and slots of its code.
pub(super) struct Sweep<'a> {
    program: &'a Program,
    code: &'a SweepCode,
    /// Both rails of each slot.
    rails: &'a mut [u64],
    /// For each step, the vectors at which each of its pins is 0.
    zeros: &'a mut [[u64; 2]],
    marks: &'a mut [Lanes],
}

/// The marks that a node passes to its two pins, given where each of those is 0.
#[inline(always)]
fn on_pins<W: Word>(marks: W, [a_is_zero, b_is_zero]: [W; 2], preference: u8) -> [W; 2] {
    let prefers_a = W::load(&PARTS_OF_BYTE[usize::from(preference)]);
    let b_is_enough = b_is_zero.and_not(a_is_zero.and(prefers_a));
    let a_is_enough = a_is_zero.and_not(b_is_enough);
    [marks.and_not(b_is_enough), marks.and_not(a_is_enough)]
}

impl<'a> Sweep<'a> {
    #[inline(always)]
    pub(super) fn new(program: &'a Program, memory: &'a mut SweepMemory) -> Self {
        let (code, SweepMemory { rails, zeros, marks }) = (SweepCode::of(program), memory);
        rails.resize(2 * code.slot_count, 0);
        zeros.resize(code.steps.len(), [0; 2]);
        marks.resize(code.slot_count, Lanes::NONE);
        Self { program, code, rails, zeros, marks }
    }

    /// Works out the good values from both rails of the sources, and marks the known outputs at `vectors`.
    #[inline(always)]
    pub(super) fn settle(&mut self, sources: &[u64], vectors: u64) {
        let rails = &mut *self.rails;
        rails[..sources.len()].copy_from_slice(sources);
        for (&Step { slot, pins: [a, b], .. }, zeros) in self.code.steps.iter().zip(&mut *self.zeros) {
            // SAFETY: the rails cover every slot of the code.
            unsafe {
                let [a_is_zero, b_is_zero] = [*rails.at((!a).rail()), *rails.at((!b).rail())];
                *rails.at_mut(2 * slot as usize) = rails.at(a.rail()) & rails.at(b.rail());
                *rails.at_mut(2 * slot as usize + 1) = a_is_zero | b_is_zero;
                *zeros = [a_is_zero, b_is_zero];
            }
        }
        let first_output = self.program.source_count() + self.program.flip_flops;
        for slot in first_output..first_output + self.program.outputs {
            self.marks[slot] = Lanes([(rails[2 * slot] | rails[2 * slot + 1]) & vectors; 8]);
        }
    }

    /// Both rails of a flip-flop's data input, once it has settled.
    #[inline(always)]
    pub(super) fn data_rails(&self, flip_flop: usize) -> [u64; 2] {
        self.rails.as_chunks().0[self.program.source_count() + flip_flop]
    }

    /// The marks that the flip-flops were given, and those that their data inputs are to start with.
    #[inline(always)]
    pub(super) fn flip_flop_and_data_marks(&mut self) -> (&mut [Lanes], &mut [Lanes]) {
        let (sources, rest) = self.marks.split_at_mut(self.program.source_count());
        (&mut sources[self.program.flip_flop_nodes()], &mut rest[..self.program.flip_flops])
    }

    #[inline(always)]
    pub(super) fn steps(&self) -> Range<usize> {
        0..self.code.steps.len()
    }

    /// The chunks of steps, in the order in which they must be passed back.
    #[inline(always)]
    pub(super) fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.code.steps.len();
        (0..count.div_ceil(CHUNK)).rev().map(move |chunk| CHUNK * chunk..count.min(CHUNK * (chunk + 1)))
    }

    /// Passes the marks of a chunk's nodes to the nodes that they read.
    #[inline(always)]
    pub(super) fn pass_back<W: Word>(&mut self, chunk: Range<usize>) {
        let marks = &mut *self.marks;
        for (step, zeros) in self.code.steps[chunk.clone()].iter().zip(&self.zeros[chunk]).rev() {
            let Step { slot, pins: [a, b], marks_so_far: [a_so_far, b_so_far], preference } = *step;
            // SAFETY: the marks cover every slot of the code.
            unsafe {
                let own = W::load(marks.at(slot as usize));
                let [to_a, to_b] = on_pins(own, [W::splat(zeros[0]), W::splat(zeros[1])], preference);
                *marks.at_mut(a.node()) = W::load(marks.at(a_so_far as usize)).or(to_a).lanes();
                *marks.at_mut(b.node()) = W::load(marks.at(b_so_far as usize)).or(to_b).lanes();
            }
        }
    }

    #[inline(always)]
    pub(super) fn node(&self, step: usize) -> usize {
        self.code.nodes[step] as usize
    }

    /// The marks of a step in the chunk that was passed back last.
    #[inline(always)]
    pub(super) fn marks<W: Word>(&self, step: usize) -> W {
        W::load(&self.marks[self.code.steps[step].slot as usize])
    }

    /// Those marks by what they rely on: both pins being 1, the first being 0, and the second being 0.
    /// It holds only where no X is marked.
    #[inline(always)]
    pub(super) fn reliances<W: Word>(&self, step: usize) -> [W; 3] {
        let (own, zeros) = (self.marks::<W>(step), &self.zeros[step]);
        let [a_is_zero, b_is_zero] = [W::splat(zeros[0]), W::splat(zeros[1])];
        let [to_a, to_b] = on_pins(own, [a_is_zero, b_is_zero], self.code.steps[step].preference);
        [to_a.and(to_b), own.and_not(to_b), own.and_not(to_a)]
    }
}
