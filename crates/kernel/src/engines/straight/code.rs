//! Compiled code for one group. It is plain data: nothing unsafe relies on its being right.

use crate::program::Literal;
use crate::simd::Lanes;

/// The constant and the X have the slots of their nodes' numbers.
pub(super) const FIRST_FREE_SLOT: u32 = 2;

/// `slot = pins[0] AND pins[1]`. A pin is a literal whose node is a slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub(super) pins: [Literal; 2],
    pub(super) slot: u32,
}

/// A pin that reads a node outside the cone. Before each vector it is pointed at the constant of that node's value.
#[derive(Clone, Copy, Debug)]
pub(super) struct GoodPin {
    /// Its operation times two, plus its pin.
    pub(super) pin: u32,
    pub(super) literal: Literal,
}

#[derive(Debug, Default)]
pub(super) struct Code {
    /// Settles the cone.
    pub(super) logic: Vec<Operation>,
    /// Copies each data input to its flip-flop.
    pub(super) clocking: Vec<Operation>,
    pub(super) good_pins: Vec<GoodPin>,
    /// Slots that hold the lanes of some faults.
    pub(super) masks: Vec<(u32, Lanes)>,
    /// The flip-flops in the cone, with their slots.
    pub(super) flip_flops: Vec<(u32, u32)>,
    /// The outputs in the cone, with the literals of their slots.
    pub(super) outputs: Vec<(u32, Literal)>,
    pub(super) slot_count: u32,
}

impl Code {
    pub(super) fn clear(&mut self) {
        self.logic.clear();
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
}
