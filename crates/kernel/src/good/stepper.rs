//! The good circuit's next-state logic, one vector at a time. This is the only pass that cannot put time in the lanes.

#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use std::sync::Arc;

use stuckat_netlist::Logic;

use super::block_fixpoint::BlockConditions;
use super::byte_value::{ByteValue, at_vector, decode, encode, held};
use super::memories::GoodMemories;
use super::tables::{BATCH, LookUp, NextStateTables};
use crate::bits::{low_bits, ones, pack};
use crate::program::{Literal, Program};
use crate::unchecked::Unchecked;

/// Evaluates a program's [`NextStateTables`]. It remembers the last vector's values, to skip what has not changed.
#[derive(Clone, Debug)]
pub(super) struct Stepper {
    program: Arc<Program>,
    /// None is above 2, which keeps each look-up within its table.
    values: Vec<[ByteValue; BATCH]>,
    /// For each batch of values, those that this step changed.
    changes: Vec<u64>,
    sources: Vec<[ByteValue; BATCH]>,
    is_first_step: bool,
}

#[inline(always)]
fn differences(old: &[ByteValue; BATCH], new: &[ByteValue; BATCH]) -> u64 {
    pack(&std::array::from_fn(|place| u8::from(old[place] != new[place])))
}

impl Stepper {
    pub(super) fn new(program: &Arc<Program>) -> Self {
        let tables = NextStateTables::of(program);
        let mut sources = vec![[0; BATCH]; tables.first_look_up / BATCH];
        sources[0][Literal::UNKNOWN.node()] = encode(Logic::X);
        let batches = sources.len() + tables.batches.len();
        let (values, changes) = (vec![[0; BATCH]; batches], vec![0; batches]);
        Self { program: Arc::clone(program), values, changes, sources, is_first_step: true }
    }

    /// Fills in the flip-flops' rails in `rails`, which has those of all sources, and moves `state` past the block.
    pub(super) fn step_through(
        &mut self,
        conditions: &BlockConditions<'_>,
        rails: &mut [u64],
        state: &mut [ByteValue],
        memories: &mut GoodMemories,
    ) {
        let (rails, flip_flops) = (rails.as_chunks_mut::<2>().0, self.program.flip_flop_nodes());
        for (pair, &value) in rails[flip_flops.clone()].iter_mut().zip(&*state) {
            *pair = held(value).map(|rail| rail & low_bits(conditions.len));
        }
        for bit in 0..conditions.len {
            let sources = self.sources.as_flattened_mut();
            self.program.input_nodes().for_each(|node| sources[node] = at_vector(&rails[node], bit));
            let restarts = conditions.restarts >> bit & 1 == 1;
            sources[flip_flops.clone()].copy_from_slice(if restarts { conditions.start } else { state });
            memories.read(&self.program, restarts, sources);
            self.step(state);
            memories.write(&self.program, |flip_flop| decode(state[flip_flop]));

            // A flip-flop is taken to hold its value to the end of the block, and is corrected when it changes.
            let vectors_left = low_bits(conditions.len) & !low_bits(bit);
            for (batch, (values, &changes)) in self.sources.iter().zip(&self.changes).enumerate() {
                // The state that the block began with lacks the words of any read ports.
                let changes = if restarts || bit == 0 && !memories.is_empty() { u64::MAX } else { changes };
                for place in ones(changes).filter(|place| flip_flops.contains(&(BATCH * batch + place))) {
                    for (rail, new) in rails[BATCH * batch + place].iter_mut().zip(held(values[place])) {
                        *rail = *rail & !vectors_left | new & vectors_left;
                    }
                }
            }
        }
    }

    /// Settles the gates on the sources' values, and gives the next state.
    fn step(&mut self, state: &mut [ByteValue]) {
        let tables = NextStateTables::of(&self.program);
        for ((old, new), changes) in self.values.iter_mut().zip(&self.sources).zip(&mut self.changes) {
            *changes = differences(old, new);
            *old = new.map(|value| value.min(2));
        }

        let is_first_step = std::mem::take(&mut self.is_first_step);
        for (batch, (look_ups, reads)) in (self.sources.len()..).zip(tables.batches.iter().zip(&tables.reads)) {
            // SAFETY: the tables name only their own batches, and `new` made an entry for each.
            let changed_pins = |&(read, bits): &(u32, u64)| bits & unsafe { self.changes.at(read as usize) };
            let is_due = is_first_step || reads.iter().fold(0, |all, read| all | changed_pins(read)) != 0;
            self.changes[batch] = 0;
            if is_due {
                let old = self.values[batch];
                // SAFETY: `new` made a value for each of these tables' places.
                unsafe { evaluate(look_ups, &tables.tables, self.values.as_flattened_mut(), BATCH * batch) };
                self.changes[batch] = differences(&old, &self.values[batch]);
            }
        }

        let values = self.values.as_flattened();
        state.iter_mut().zip(&tables.data_places).for_each(|(value, &place)| *value = values[place as usize]);
        state.iter_mut().zip(&tables.data_inversions).for_each(|(value, inverts)| *value ^= inverts & !(*value >> 1));
    }
}

/// Writes the look-ups' values from place `first` on.
///
/// # Safety
/// `values` must cover those places and every pin, and hold nothing above 2. The tables must be the look-ups' own.
#[inline(always)]
unsafe fn evaluate(look_ups: &[LookUp; BATCH], tables: &[ByteValue], values: &mut [ByteValue], first: usize) {
    // Counting the loop would cost a fifth of the work, so the look-ups go four at a time.
    for (first, four) in (first..).step_by(4).zip(look_ups.as_chunks::<4>().0) {
        for (place, &LookUp { pins: [low, high], table }) in (first..).zip(four) {
            // SAFETY: the caller's promise.
            unsafe {
                let pair = |pins: u64| {
                    usize::from(*values.at(pins as u32 as usize)) + 4 * usize::from(*values.at((pins >> 32) as usize))
                };
                let value = *tables.at(table as usize + pair(low) + 16 * pair(high));
                *values.at_mut(place) = value;
            }
        }
    }
}
