//! Takes a group's code through the vectors.

use std::ops::Range;

use super::code::{Bounds, Code};
use super::compile::Compiler;
use super::cone::Cone;
use super::constant_rails::ConstantRails;
use super::linked::{LARGEST_CONE, Linked, Linker};
use super::translate::Source;
use crate::faults::{LaneGroup, Signal};
use crate::good::{GoodVector, Trace};
use crate::program::Program;
use crate::simd::{Lanes, Narrow, Word};

/// The straight-line kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct StraightLine {
    constant_rails: ConstantRails,
    cone: Cone,
    compiler: Compiler,
    code: Code,
    linker: Linker,
    /// The code's good rails, over the block in hand.
    good_rails: Vec<u64>,
    /// For each flip-flop in the cone, its place in the code's list.
    places_by_flip_flop: Vec<u32>,
}

impl StraightLine {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            constant_rails: ConstantRails::default(),
            cone: Cone::new(program),
            compiler: Compiler::new(program),
            code: Code::default(),
            linker: Linker::default(),
            good_rails: Vec::new(),
            places_by_flip_flop: vec![0; program.flip_flops],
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
        let constants = &mut self.constant_rails;
        constants.find(program, trace, vectors);
        let grow = if constants.has_many_unknowns() { Cone::grow::<2> } else { Cone::grow::<1> };
        let nodes = grow(&mut self.cone, program, group, constants, largest_cone.min(LARGEST_CONE))?;
        // Where X is common, the assumption saves little and makes many strays.
        let assumes_known = group.may_assume_known && !constants.has_many_unknowns();
        let source = Source { program, group, constants, assumes_known };
        self.compiler.compile(source, nodes, &mut self.code);
        Some(nodes.len())
    }

    /// The operations that the group which was compiled last takes for each vector.
    pub(crate) fn operation_count(&self) -> usize {
        self.code.operations.len()
    }

    /// Simulates the group that was compiled last, over the last so many of the vectors that it was compiled for.
    #[inline(always)]
    pub(crate) fn run<W: Word>(
        &mut self,
        program: &Program,
        group: &mut LaneGroup,
        trace: &Trace,
        vectors: Range<usize>,
    ) {
        // The code is bound by its loads and stores, so it pays to leave out lanes that hold no fault.
        if Narrow::<2>::covers(group.alive()) {
            self.run_on::<Narrow<2>>(program, group, trace, vectors);
        } else if Narrow::<4>::covers(group.alive()) {
            self.run_on::<Narrow<4>>(program, group, trace, vectors);
        } else {
            self.run_on::<W>(program, group, trace, vectors);
        }
    }

    #[inline(always)]
    fn run_on<W: Word>(&mut self, program: &Program, group: &mut LaneGroup, trace: &Trace, vectors: Range<usize>) {
        let Self { code, linker, good_rails, places_by_flip_flop, .. } = self;
        let mut machine = Machine { program, code, linked: linker.link::<W>(code) };
        let mut last = None;
        for span in trace.spans(vectors) {
            let rails = span.block.rails(program);
            good_rails.clear();
            good_rails.extend(code.good_rails.iter().map(|rail| rails[rail.rail()]));
            for bit in span.bits.clone() {
                let good = GoodVector { rails, bit };
                if last.replace(good).is_none() {
                    machine.load(group, good, places_by_flip_flop);
                }
                machine.linked.run(good_rails, bit);
                group.set_aside(machine.linked.read(code.strays).lanes());
                machine.observe(group, good, span.base + bit);
                if group.alive().is_empty() {
                    return group.states.clear();
                }
            }
        }
        if let Some(good) = last {
            machine.unload(group, good);
        }
    }
}

/// A node's good value, in every lane.
#[inline(always)]
fn good_signal<W: Word>(GoodVector { rails, bit }: GoodVector<'_>, node: usize) -> Signal<W> {
    Signal::fill(rails[2 * node] >> bit, rails[2 * node + 1] >> bit)
}

/// Linked code, with the tables that connect its slots to the circuit. Slots hold values, and not differences.
struct Machine<'a, W> {
    program: &'a Program,
    code: &'a Code,
    linked: Linked<'a, W>,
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
    fn load(&mut self, group: &mut LaneGroup, good: GoodVector<'_>, places_by_flip_flop: &mut [u32]) {
        let first_flip_flop = self.program.flip_flop_nodes().start;
        for (mask, lanes) in &self.code.masks {
            self.linked.write(*mask, W::load(lanes));
        }
        for (place, &(flip_flop, bounds)) in (0..).zip(&self.code.flip_flops) {
            self.write(bounds, good_signal(good, first_flip_flop + flip_flop as usize));
            places_by_flip_flop[flip_flop as usize] = place;
        }
        let mut strays = Lanes::NONE;
        for (flip_flop, [one, zero]) in group.states.iter() {
            let (_, bounds) = self.code.flip_flops[places_by_flip_flop[flip_flop] as usize];
            self.write(bounds, self.read(bounds).flip(Signal::load(one, zero)));
            if bounds.is_binary() {
                strays = strays | (*one ^ *zero);
            }
        }
        group.set_aside(strays);
    }

    #[inline(always)]
    fn observe(&self, group: &mut LaneGroup, good: GoodVector<'_>, vector: usize) {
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

    /// Gives the group its state after the last clock, as differences from the good circuit's data inputs.
    #[inline(always)]
    fn unload(&self, group: &mut LaneGroup, good: GoodVector<'_>) {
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
