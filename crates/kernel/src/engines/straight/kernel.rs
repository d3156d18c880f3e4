//! Takes a group's code through the vectors.

use std::ops::Range;

use super::code::Code;
use super::compile::Compiler;
use super::cone::Cone;
use super::constant_rails::ConstantRails;
use super::linked::{LARGEST_CONE, Linked, Linker};
use crate::faults::{LaneGroup, Signal};
use crate::good::Trace;
use crate::program::{Literal, Program};
use crate::simd::{Narrow, Word};

/// The straight-line kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct StraightLine {
    constant_rails: ConstantRails,
    cone: Cone,
    compiler: Compiler,
    code: Code,
    linker: Linker,
    /// For each good pin, the vectors of the block in hand at which it is 1, and those at which it is X.
    good_pin_masks: Vec<[u64; 2]>,
    slots_by_flip_flop: Vec<u32>,
}

impl StraightLine {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            constant_rails: ConstantRails::default(),
            cone: Cone::new(program),
            compiler: Compiler::new(program),
            code: Code::default(),
            linker: Linker::default(),
            good_pin_masks: Vec::new(),
            slots_by_flip_flop: vec![0; program.flip_flops],
        }
    }

    /// Compiles the group for these vectors, and gives the nodes in its cone. It gives up if they pass `largest_cone`.
    pub(crate) fn compile(
        &mut self,
        program: &Program,
        group: &LaneGroup,
        trace: &Trace,
        vectors: Range<usize>,
        largest_cone: usize,
    ) -> Option<usize> {
        self.constant_rails.find(program, trace, vectors.clone());
        let grow = if trace.has_unknown(vectors) { Cone::grow::<2> } else { Cone::grow::<1> };
        let nodes = grow(&mut self.cone, program, group, &self.constant_rails, largest_cone.min(LARGEST_CONE))?;
        self.compiler.compile(program, group, &self.constant_rails, nodes, &mut self.code);
        Some(nodes.len())
    }

    /// Simulates the group that was compiled last, over the last so many of the vectors that it was compiled for.
    #[inline(always)]
    pub(crate) fn run<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut LaneGroup,
        trace: &Trace,
        vectors: Range<usize>,
    ) {
        // The code is bound by its loads and stores, so it pays to leave out lanes that hold no fault.
        if Narrow::<2>::covers(group.alive()) {
            self.run_on::<Narrow<2>, RAILS>(program, group, trace, vectors);
        } else if Narrow::<4>::covers(group.alive()) {
            self.run_on::<Narrow<4>, RAILS>(program, group, trace, vectors);
        } else {
            self.run_on::<W, RAILS>(program, group, trace, vectors);
        }
    }

    #[inline(always)]
    fn run_on<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut LaneGroup,
        trace: &Trace,
        vectors: Range<usize>,
    ) {
        let Self { code, linker, good_pin_masks, slots_by_flip_flop, .. } = self;
        let mut machine = Machine { program, code, linked: linker.link::<W, RAILS>(code) };
        let mut last = None;
        for span in trace.spans(vectors) {
            let rails = span.block.rails(program);
            good_pin_masks.clear();
            good_pin_masks.extend(code.good_pins.iter().map(|pin| {
                let (ones, zeros) = (rails[pin.literal.rail()], rails[(!pin.literal).rail()]);
                [ones, !(ones | zeros)]
            }));
            for bit in span.bits.clone() {
                let good = GoodVector { rails, bit };
                if last.replace(good).is_none() {
                    machine.load(group, good, slots_by_flip_flop);
                }
                machine.linked.set_good_pins(&code.good_pins, good_pin_masks, bit);
                machine.linked.settle();
                machine.observe(group, good, span.base + bit);
                if group.alive().is_empty() {
                    return group.states.clear();
                }
                machine.linked.clock();
            }
        }
        if let Some(good) = last {
            machine.unload(group, good);
        }
    }
}

/// The good circuit at one vector.
#[derive(Clone, Copy)]
struct GoodVector<'a> {
    rails: &'a [u64],
    bit: usize,
}

impl GoodVector<'_> {
    #[inline(always)]
    fn signal<W: Word>(self, node: usize) -> Signal<W> {
        Signal::fill(self.rails[2 * node] >> self.bit, self.rails[2 * node + 1] >> self.bit)
    }

    #[inline(always)]
    fn is_known(self, node: usize) -> bool {
        (self.rails[2 * node] | self.rails[2 * node + 1]) >> self.bit & 1 == 1
    }
}

/// Linked code, with the tables that connect its slots to the circuit. Slots hold values, and not differences.
struct Machine<'a, W, const RAILS: usize> {
    program: &'a Program,
    code: &'a Code,
    linked: Linked<'a, W, RAILS>,
}

impl<W: Word, const RAILS: usize> Machine<'_, W, RAILS> {
    /// Fills the slots of the constants, the masks and the flip-flops.
    #[inline(always)]
    fn load(&mut self, group: &LaneGroup, good: GoodVector<'_>, slots_by_flip_flop: &mut [u32]) {
        self.linked.write(Literal::FALSE.node() as u32, Signal::fill(0, 1));
        self.linked.write(Literal::UNKNOWN.node() as u32, Signal::fill(0, 0));
        for &(slot, lanes) in &self.code.masks {
            self.linked.write(slot, Signal::load(&lanes, &!lanes));
        }
        for &(flip_flop, slot) in &self.code.flip_flops {
            self.linked.write(slot, good.signal(self.program.flip_flop_nodes().start + flip_flop as usize));
            slots_by_flip_flop[flip_flop as usize] = slot;
        }
        for (flip_flop, flips) in group.states.iter() {
            for (rail, flipped) in self.linked.slot(slots_by_flip_flop[flip_flop]).iter_mut().zip(flips) {
                *rail = rail.xor(W::load(flipped));
            }
        }
    }

    #[inline(always)]
    fn observe(&self, group: &mut LaneGroup, good: GoodVector<'_>, vector: usize) {
        let first_output = self.program.output_nodes().start;
        let alive = W::load(group.alive());
        for &(output, literal) in &self.code.outputs {
            let node = first_output + output as usize;
            let observable = alive.and(W::fill(good.is_known(node).into()));
            let difference = self.linked.read(literal).flip(good.signal(node)).within(observable);
            if difference.changed::<RAILS>().any() {
                group.observations.observe(vector, output as usize, true, difference.both_rails::<RAILS>());
            }
        }
        group.observations.end_vector();
    }

    /// Gives the group its state after the last clock, as differences from the good circuit's data inputs.
    #[inline(always)]
    fn unload(&self, group: &mut LaneGroup, good: GoodVector<'_>) {
        let first_data = self.program.data_nodes().start;
        let alive = W::load(group.alive());
        group.states.clear();
        for &(flip_flop, slot) in &self.code.flip_flops {
            let value = self.linked.read(Literal::of(slot as usize));
            let difference = value.flip(good.signal(first_data + flip_flop as usize)).within(alive);
            if difference.changed::<RAILS>().any() {
                group.states.push(flip_flop as usize, difference.both_rails::<RAILS>());
            }
        }
    }
}
