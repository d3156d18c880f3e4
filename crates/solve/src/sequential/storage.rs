//! Three-valued flip-flops as the two-valued latches of a model.

use stuckat_netlist::Logic;
use stuckat_prove::{Aig, Lit, Model};

use crate::rails::Rails;

/// The latches of one flip-flop. A latch starts at 0, so a signal that starts at 1 is the inverse of one.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    /// It is never X.
    Binary(Lit),
    Rails(Rails),
    /// A faulty flip-flop that may be X, told by how it differs from the good one. That the two are never opposite is
    /// then a constant, which induction finds, where on rails it would be an implication, which it does not.
    Beside {
        good: Lit,
        is_opposite: Lit,
        is_unknown: Lit,
    },
}

/// A model under construction. Its latches are handed out in order.
pub(super) struct Builder {
    pub(super) graph: Aig,
    inputs: usize,
    next: Vec<Lit>,
}

/// The latches of a [timer](Builder::timer).
pub(super) fn timer_bits(cycles: usize) -> usize {
    (usize::BITS - cycles.leading_zeros()) as usize
}

impl Builder {
    pub(super) fn new(inputs: usize, latches: usize) -> Self {
        Self { graph: Aig::with_variables(inputs + latches), inputs, next: Vec::new() }
    }

    pub(super) fn finish(self, bad: Lit) -> Model {
        Model { graph: self.graph, inputs: self.inputs, next: self.next, bad }
    }

    fn latch(&mut self, start: bool) -> Lit {
        self.next.push(Lit::FALSE);
        Lit::of(self.inputs + self.next.len()).inverted_if(start)
    }

    fn feed(&mut self, latch: Lit, next: Lit) {
        self.next[latch.node() - self.inputs - 1] = next.inverted_if(latch.is_inverted());
    }

    pub(super) fn storage(&mut self, start: Logic, may_be_unknown: bool) -> Storage {
        let one = self.latch(start == Logic::One);
        if may_be_unknown {
            Storage::Rails(Rails { one, zero: self.latch(start == Logic::Zero) })
        } else {
            Storage::Binary(one)
        }
    }

    pub(super) fn storage_beside(&mut self, (good, good_start): (Lit, Logic), start: Logic) -> Storage {
        let is_opposite = self.latch(start != Logic::X && start != good_start);
        Storage::Beside { good, is_opposite, is_unknown: self.latch(start == Logic::X) }
    }

    pub(super) fn read(&mut self, storage: Storage) -> Rails {
        match storage {
            Storage::Binary(value) => Rails::binary(value),
            Storage::Rails(rails) => rails,
            Storage::Beside { good, is_opposite, is_unknown } => {
                let value = self.graph.xor(good, is_opposite);
                Rails { one: self.graph.and(!is_unknown, value), zero: self.graph.and(!is_unknown, !value) }
            }
        }
    }

    /// Gives a flip-flop its data input. `good_data` is that of the same flip-flop in the good circuit.
    pub(super) fn write(&mut self, storage: Storage, data: Rails, good_data: Rails) {
        match storage {
            Storage::Binary(value) => self.feed(value, data.one),
            Storage::Rails(Rails { one, zero }) => {
                self.feed(one, data.one);
                self.feed(zero, data.zero);
            }
            Storage::Beside { is_opposite, is_unknown, .. } => {
                let opposite = Rails::are_opposite(&mut self.graph, [good_data, data]);
                let unknown = self.graph.and(!data.one, !data.zero);
                self.feed(is_opposite, opposite);
                self.feed(is_unknown, unknown);
            }
        }
    }

    /// A signal that is 0 in the first so many cycles, and 1 from then on. It counts down in binary.
    pub(super) fn timer(&mut self, cycles: usize) -> Lit {
        let bits: Vec<Lit> = (0..timer_bits(cycles)).map(|bit| self.latch(cycles >> bit & 1 == 1)).collect();
        let has_run_out = bits.iter().fold(Lit::TRUE, |all, &bit| self.graph.and(all, !bit));
        let mut borrow = !has_run_out;
        for bit in bits {
            let next = self.graph.xor(bit, borrow);
            self.feed(bit, next);
            borrow = self.graph.and(borrow, !bit);
        }
        has_run_out
    }
}
