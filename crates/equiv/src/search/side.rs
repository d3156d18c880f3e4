//! One of the two circuits: it simulates a window of vectors, and compares every other vector of the window before.

use std::ops::Range;

use stuckat_core::Simd;
use stuckat_kernel::engines::{LaneMachine, Trits};
use stuckat_kernel::simd::Lanes;

use super::exchange::Record;
use super::lane_inputs::{PARTS, PackedCandidates};
use super::scores::{Differences, KINDS};
use crate::miter::has_unknowns;
use crate::pair::Pair;
use crate::start::StartValue;

/// The candidates of a batch, by their part of the lanes.
pub(super) type Batch<'b> = [&'b PackedCandidates; PARTS];

/// Gathers one word from each part. A part whose candidates have all ended gives zeros.
#[inline(always)]
fn gather(parts: &[&[u64]; PARTS], index: usize) -> Lanes {
    let mut lanes = Lanes::NONE;
    for (word, part) in lanes.0.iter_mut().zip(parts) {
        *word = part.get(index).copied().unwrap_or(0);
    }
    lanes
}

pub(super) struct Side<'a> {
    pair: &'a Pair<'a>,
    /// Which circuit: 0 or 1.
    pub(super) index: usize,
    machine: LaneMachine<'a>,
    start: Vec<StartValue>,
    /// The machine's rails that are recorded: those of the outputs, then the flip-flops, then the checkpoints.
    watched: Vec<usize>,
    /// Without X, a net's rail for 1 tells all, and only half as much passes between the threads.
    rails_per_net: usize,
    /// The watched nets of each kind.
    kinds: [usize; KINDS],
    pub(super) differences: Differences,
}

impl<'a> Side<'a> {
    pub(super) fn new(pair: &'a Pair<'a>, index: usize, simd: Simd) -> Self {
        let (program, rails_per_net) = (pair.program(index), 1 + usize::from(has_unknowns(pair)));
        let nets: Vec<_> = pair.lowered_outputs().into_iter().chain(pair.inner_nets()).collect();
        let literals = nets.iter().map(|nets| program.net_literal(nets[index]));
        let rails = literals.flat_map(|literal| [literal.rail(), (!literal).rail()].into_iter().take(rails_per_net));
        let outputs = pair.outputs().len();
        let flip_flops = pair.flip_flops.len().min(nets.len() - outputs);
        Self {
            pair,
            index,
            machine: LaneMachine::new(program, simd),
            start: pair.lowered_start(index),
            watched: rails.collect(),
            rails_per_net,
            kinds: [outputs, flip_flops, nets.len() - outputs - flip_flops],
            differences: Differences::default(),
        }
    }

    /// The rails that it records at each vector.
    pub(super) fn watched_rails(&self) -> usize {
        self.watched.len()
    }

    /// Powers the circuit up as each candidate has chosen, and takes it through the reset.
    pub(super) fn restart(&mut self, batch: Batch<'_>) {
        let free_values = batch.map(|part| &part.start[..]);
        let chosen = |value| match value {
            StartValue::Fixed(is_one) => Trits::known(if is_one { Lanes::ALL } else { Lanes::NONE }),
            StartValue::Free(column) => Trits::known(gather(&free_values, column)),
        };
        for (flip_flop, &value) in self.start.iter().enumerate() {
            self.machine.set_state(flip_flop, chosen(value));
        }
        for vector in &self.pair.power_up.reset_vectors {
            for (input, &column) in self.pair.columns[self.index].iter().enumerate() {
                self.machine.set_input(input, chosen(vector[column]));
            }
            self.machine.settle();
            self.machine.clock();
        }
    }

    /// Simulates the vectors, the first of which is even, and records the watched nets.
    #[inline(always)]
    pub(super) fn simulate(&mut self, batch: Batch<'_>, vectors: Range<usize>, record: &Record) {
        let (inputs, width) = (batch.map(|part| &part.inputs[..]), self.pair.width());
        let nodes = self.pair.program(self.index).node_count();
        let mut record = record.each_ref().map(|half| half.write());
        let len = vectors.len().div_ceil(2) * self.watched.len();
        for half in record.iter_mut().filter(|half| half.len() < len) {
            half.resize(len, Lanes::NONE);
        }
        for (step, vector) in vectors.enumerate() {
            for (input, &column) in self.pair.columns[self.index].iter().enumerate() {
                self.machine.set_input(input, Trits::known(gather(&inputs, vector * width + column)));
            }
            self.machine.settle();
            let rails = self.machine.rails(0..nodes);
            for (recorded, &rail) in record[step % 2][step / 2 * self.watched.len()..].iter_mut().zip(&self.watched) {
                *recorded = rails[rail];
            }
            self.machine.clock();
        }
    }

    /// Compares both circuits' records of the vectors: the even ones on side 0, and the odd ones on side 1.
    #[inline(always)]
    pub(super) fn compare(&mut self, batch: Batch<'_>, vectors: Range<usize>, records: &[Record; 2]) {
        let running = batch.map(|part| &part.running[..]);
        let [first, second] = records.each_ref().map(|record| record[self.index].read());
        let (mut first, mut second) = (&first[..], &second[..]);
        for vector in vectors.skip(self.index).step_by(2) {
            let running = gather(&running, vector);
            for (kind, nets) in self.kinds.into_iter().enumerate() {
                let (a, b);
                (a, first) = first.split_at(nets * self.rails_per_net);
                (b, second) = second.split_at(nets * self.rails_per_net);
                if self.rails_per_net == 1 {
                    for (&a, &b) in a.iter().zip(b) {
                        self.differences.add(kind, (a ^ b) & running);
                    }
                } else {
                    let trits = |&[ones, zeros]: &[Lanes; 2]| Trits { ones, zeros };
                    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
                        self.differences.add(kind, trits(a).opposite(trits(b)) & running);
                    }
                }
            }
        }
    }
}
