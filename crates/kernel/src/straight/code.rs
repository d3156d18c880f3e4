//! Compiled code for one group, and how it is taken through the vectors.
#![allow(unsafe_code, reason = "it vouches for the slots that its operations name")]

use std::ops::Range;

use super::operation::{Operation, execute, place, read, write};
use crate::group::Group;
use crate::program::{Literal, Program, UNKNOWN, node_of};
use crate::signal::Signal;
use crate::simd::{Lanes, Narrow, Word, Words};
use crate::trace::Trace;

/// The constant and the X have the slots of their nodes' numbers.
pub(super) const FIRST_FREE_SLOT: u32 = 2;

/// Every slot that it names is below `slot_count`.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(super) operations: Vec<Operation>,
    /// Copies each data input to its flip-flop.
    pub(super) clocking: Vec<Operation>,
    /// The pins (operation times two, plus pin) that read a literal of the good circuit. At each vector they are
    /// pointed at a constant.
    pub(super) good_pins: Vec<(u32, Literal)>,
    /// Slots that hold the lanes of some faults.
    pub(super) masks: Vec<(u32, Lanes)>,
    /// The flip-flops in the cone, with their slots.
    pub(super) flip_flops: Vec<(u32, u32)>,
    /// The outputs in the cone, with their slots' literals.
    pub(super) outputs: Vec<(u32, Literal)>,
    pub(super) slot_count: u32,
    /// For each good pin, the vectors of the block in hand at which it is 1, and those at which it is X.
    good_values: Vec<[u64; 2]>,
    values: Words,
    slots_by_flip_flop: Vec<u32>,
}

impl Code {
    pub(super) fn clear(&mut self) {
        self.operations.clear();
        self.clocking.clear();
        self.good_pins.clear();
        self.masks.clear();
        self.flip_flops.clear();
        self.outputs.clear();
        self.slot_count = 0;
    }

    pub(super) fn new_slot(&mut self) -> u32 {
        self.slot_count += 1;
        self.slot_count - 1
    }

    /// Simulates the group that the code was compiled for, over the vectors that it was compiled for, once.
    #[inline(always)]
    pub(crate) fn run<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut Group,
        trace: &Trace,
        vectors: Range<usize>,
    ) {
        // The code is bound by its loads and stores, so it pays to leave out lanes that hold no fault.
        if Narrow::<2>::covers(&group.alive) {
            self.run_on::<Narrow<2>, RAILS>(program, group, trace, vectors);
        } else if Narrow::<4>::covers(&group.alive) {
            self.run_on::<Narrow<4>, RAILS>(program, group, trace, vectors);
        } else {
            self.run_on::<W, RAILS>(program, group, trace, vectors);
        }
    }

    #[inline(always)]
    fn run_on<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut Group,
        trace: &Trace,
        vectors: Range<usize>,
    ) {
        let mut last = None;
        for span in trace.spans(vectors) {
            let rails = span.block.rails(program);
            self.good_values.clear();
            self.good_values.extend(self.good_pins.iter().map(|&(_, literal)| {
                let (one, zero) = (rails[literal as usize], rails[literal as usize ^ 1]);
                [one, !(one | zero)]
            }));
            for bit in span.bits.clone() {
                if last.replace((rails, bit)).is_none() {
                    self.load::<W, RAILS>(program, group, rails, bit);
                }
                self.set_good_pins::<W, RAILS>(bit);
                // SAFETY: `load` linked the operations, and made room for `slot_count` slots.
                unsafe { execute::<W, RAILS>(&self.operations, self.values.words_mut()) };
                self.observe::<W, RAILS>(program, group, (rails, bit), span.base + bit);
                if group.alive.is_empty() {
                    return group.state.clear();
                }
                // SAFETY: as above.
                unsafe { execute::<W, RAILS>(&self.clocking, self.values.words_mut()) };
            }
        }
        if let Some((rails, bit)) = last {
            self.unload::<W, RAILS>(program, group, rails, bit);
        }
    }

    #[inline(always)]
    fn set_good_pins<W: Word, const RAILS: usize>(&mut self, bit: usize) {
        let operations = &mut self.operations[..];
        for (&(pin, _), [one, unknown]) in self.good_pins.iter().zip(&self.good_values) {
            let constant = (one >> bit & 1) + if RAILS == 1 { 0 } else { u64::from(UNKNOWN) * (unknown >> bit & 1) };
            operations[pin as usize / 2].pins[pin as usize % 2] = place::<W, RAILS>(constant as Literal);
        }
    }

    #[inline(always)]
    fn load<W: Word, const RAILS: usize>(&mut self, program: &Program, group: &Group, rails: &[u64], bit: usize) {
        self.operations.iter_mut().chain(&mut self.clocking).for_each(Operation::link::<W, RAILS>);
        let values = self.values.at_least::<W>(RAILS * self.slot_count as usize);
        write::<W, RAILS>(values, 0, Signal::fill(0, 1));
        write::<W, RAILS>(values, 1, Signal::fill(0, 0));
        for &(slot, lanes) in &self.masks {
            write::<W, RAILS>(values, slot, Signal::load(&lanes, &!lanes));
        }
        self.slots_by_flip_flop.resize(program.flip_flops, 0);
        for &(flip_flop, slot) in &self.flip_flops {
            let node = program.flip_flop_nodes().start + flip_flop as usize;
            write::<W, RAILS>(values, slot, Signal::fill(rails[2 * node] >> bit, rails[2 * node + 1] >> bit));
            self.slots_by_flip_flop[flip_flop as usize] = slot;
        }
        for (&flip_flop, difference) in group.state.flip_flops.iter().zip(&group.state.rails) {
            let first = RAILS * self.slots_by_flip_flop[flip_flop as usize] as usize;
            for (value, flipped) in values[first..first + RAILS].iter_mut().zip(difference) {
                *value = value.xor(W::load(flipped));
            }
        }
    }

    /// How a slot's literal differs from a good node.
    #[inline(always)]
    fn difference<W: Word, const RAILS: usize>(&self, literal: Literal, good: &[u64], bit: usize) -> Signal<W> {
        let values = self.values.words();
        assert!(RAILS * (node_of(literal) + 1) <= values.len());
        // SAFETY: just checked.
        unsafe { read::<W, RAILS>(values, place::<W, RAILS>(literal)) }
            .flip(Signal::fill(good[0] >> bit, good[1] >> bit))
    }

    #[inline(always)]
    fn observe<W: Word, const RAILS: usize>(
        &self,
        program: &Program,
        group: &mut Group,
        (rails, bit): (&[u64], usize),
        vector: usize,
    ) {
        let (outputs, alive) = (&rails[2 * program.output_nodes().start..], W::load(&group.alive));
        for &(output, literal) in &self.outputs {
            let good = &outputs[2 * output as usize..][..2];
            let known = W::fill((good[0] | good[1]) >> bit);
            let difference = self.difference::<W, RAILS>(literal, good, bit).within(alive.and(known));
            if difference.changed::<RAILS>().any() {
                let (opposite, unknown) = difference.opposite_and_unknown::<RAILS>();
                group.observe(vector, output as usize, opposite, unknown);
            }
        }
        group.drop_detected();
    }

    #[inline(always)]
    fn unload<W: Word, const RAILS: usize>(&self, program: &Program, group: &mut Group, rails: &[u64], bit: usize) {
        group.state.clear();
        for &(flip_flop, slot) in &self.flip_flops {
            let good = &rails[2 * (program.data_nodes().start + flip_flop as usize)..];
            let difference = self.difference::<W, RAILS>(2 * slot, good, bit).within(W::load(&group.alive));
            if difference.changed::<RAILS>().any() {
                group.state.push(flip_flop as usize, difference.both_rails::<RAILS>());
            }
        }
    }
}
