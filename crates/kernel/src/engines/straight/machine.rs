//! The slots of a group's code, as the flip-flops and outputs of its circuits.

use super::code::{Bounds, Code};
use super::linked::Linked;
use super::ports::Ports;
use crate::faults::{Flips, GroupState, LaneGroup, Signal, flipped};
use crate::good::GoodVector;
use crate::program::{Literal, Program};
use crate::simd::{Lanes, Word};

/// A node's good value, in every lane.
#[inline(always)]
fn good_signal<W: Word>(GoodVector { rails, bit }: GoodVector<'_>, node: usize) -> Signal<W> {
    Signal::fill(rails[2 * node] >> bit, rails[2 * node + 1] >> bit)
}

/// Linked code, with the tables that connect its slots to the circuit. Slots hold values, and not differences.
pub(super) struct Machine<'a, W> {
    pub(super) program: &'a Program,
    pub(super) code: &'a Code,
    pub(super) places_by_flip_flop: &'a mut [u32],
    pub(super) linked: Linked<'a, W>,
}

impl<W: Word> Machine<'_, W> {
    #[inline(always)]
    fn read(&self, bounds: Bounds) -> Signal<W> {
        Signal { one: self.linked.read(bounds.low), zero: self.linked.read(!bounds.high) }
    }

    #[inline(always)]
    fn write(&mut self, bounds: Bounds, signal: Signal<W>) {
        self.linked.write(bounds.low, signal.one);
        self.linked.write(!bounds.high, signal.zero);
    }

    /// Fills the slots of the masks and the flip-flops.
    #[inline(always)]
    pub(super) fn load(&mut self, group: &mut LaneGroup, good: GoodVector<'_>) {
        let first_flip_flop = self.program.flip_flop_nodes().start;
        for (mask, lanes) in &self.code.masks {
            self.linked.write(*mask, W::load(lanes));
        }
        for (place, &(flip_flop, bounds)) in (0..).zip(&self.code.flip_flops) {
            self.write(bounds, good_signal(good, first_flip_flop + flip_flop as usize));
            self.places_by_flip_flop[flip_flop as usize] = place;
        }
        let mut strays = Lanes::NONE;
        for (flip_flop, [one, zero]) in group.states.iter() {
            let (_, bounds) = self.code.flip_flops[self.places_by_flip_flop[flip_flop] as usize];
            self.write(bounds, self.read(bounds).flip(Signal::load(one, zero)));
            if bounds.is_binary() {
                strays = strays | (*one ^ *zero);
            }
        }
        group.set_aside(strays);
    }

    #[inline(always)]
    pub(super) fn observe(&self, group: &mut LaneGroup, good: GoodVector<'_>, vector: usize) {
        let first_output = self.program.output_nodes().start;
        let alive = W::load(group.alive());
        for &(output, bounds) in &self.code.outputs {
            let node = first_output + output as usize;
            let observable = alive.and(W::fill(good.is_known(node).into()));
            let difference = self.read(bounds).flip(good_signal(good, node)).within(observable);
            if difference.changed::<2>().any() {
                group.observations.observe(vector, output as usize, true, difference.both_rails::<2>());
            }
        }
        group.observations.end_vector();
    }

    #[inline(always)]
    pub(super) fn import(&mut self, ports: &Ports<'_>, good: GoodVector<'_>) {
        for &(flip_flop, place) in ports.imports {
            let good = good.rails_of(Literal::of(self.program.flip_flop_nodes().start + flip_flop as usize));
            self.set_flips(flip_flop as usize, good, ports.signals.get(place as usize).unwrap_or_default());
        }
    }

    /// A narrow word says nothing of the lanes past its end, so only these are given.
    #[inline(always)]
    pub(super) fn export(&self, ports: &mut Ports<'_>, good: GoodVector<'_>, lanes: Lanes) {
        for &(flip_flop, place) in ports.exports {
            let good = good.rails_of(Literal::of(self.program.data_nodes().start + flip_flop as usize));
            let [one, zero] = self.flips(flip_flop as usize, good);
            ports.signals.set(place as usize, Some([one & lanes, zero & lanes]));
        }
    }

    /// Gives the group its state after the last clock, as differences from the good circuit's data inputs.
    #[inline(always)]
    pub(super) fn unload(&self, group: &mut LaneGroup, good: GoodVector<'_>) {
        let first_data = self.program.data_nodes().start;
        let alive = W::load(group.alive());
        group.states.clear();
        for &(flip_flop, bounds) in &self.code.flip_flops {
            let difference = self.read(bounds).flip(good_signal(good, first_data + flip_flop as usize)).within(alive);
            if difference.changed::<2>().any() {
                group.states.push(flip_flop as usize, difference.both_rails::<2>());
            }
        }
    }
}

impl<W: Word> GroupState for Machine<'_, W> {
    #[inline(always)]
    fn flips(&self, flip_flop: usize, good: [bool; 2]) -> Flips {
        // One that is not in the cone has the good value, and its place is that of some earlier group.
        match self.code.flip_flops.get(self.places_by_flip_flop[flip_flop] as usize) {
            Some(&(listed, bounds)) if listed as usize == flip_flop => {
                flipped(good, self.read(bounds).both_rails::<2>())
            }
            _ => [Lanes::NONE; 2],
        }
    }

    #[inline(always)]
    fn set_flips(&mut self, flip_flop: usize, good: [bool; 2], flips: Flips) -> Lanes {
        let (_, bounds) = self.code.flip_flops[self.places_by_flip_flop[flip_flop] as usize];
        let [one, zero] = flipped(good, flips);
        self.write(bounds, Signal::load(&one, &zero));
        if bounds.is_binary() { flips[0] ^ flips[1] } else { Lanes::NONE }
    }
}
