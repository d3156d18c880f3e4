//! Takes a group's code through the vectors.

use std::ops::Range;

use stuckat_core::Simd;

use super::code::{Bounds, Code};
use super::compile::Compiler;
use super::cone::Cone;
use super::constant_rails::ConstantRails;
use super::linked::{LARGEST_CONE, Linked, Linker};
use super::native::{Generator, MOST_GATES};
use super::translate::Source;
use crate::faults::{Flips, GroupState, LaneGroup, Signal, flipped};
use crate::good::{GoodVector, Trace};
use crate::program::Program;
use crate::simd::{Lanes, Narrow, Word};

/// Less than either does not repay making a group's own machine code.
const FEWEST_NATIVE_VECTORS: usize = 24;
const FEWEST_NATIVE_OPERATIONS: usize = 40_000;

/// The straight-line kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct StraightLine {
    constant_rails: ConstantRails,
    cone: Cone,
    compiler: Compiler,
    code: Code,
    operation_count: usize,
    linker: Linker,
    generator: Option<Generator>,
    is_native: bool,
    word_bytes: usize,
    /// Machine code is made only for a group with so many vectors ahead, and so many operations in all.
    least_for_native: [usize; 2],
    /// The code's good rails, over the block in hand.
    good_rails: Vec<u64>,
    /// Their values at the vector in hand, for machine code.
    good_values: Vec<u32>,
    /// For each flip-flop in the cone, its place in the code's list.
    places_by_flip_flop: Vec<u32>,
}

impl StraightLine {
    /// If it `is_eager`, it makes machine code even where that does not pay.
    pub(crate) fn new(program: &Program, simd: Simd, is_eager: bool) -> Self {
        Self {
            constant_rails: ConstantRails::default(),
            cone: Cone::new(program),
            compiler: Compiler::new(program),
            code: Code::default(),
            operation_count: 0,
            linker: Linker::default(),
            generator: Generator::new(simd).filter(|_| program.node_count() <= MOST_GATES / 4),
            is_native: false,
            word_bytes: 0,
            least_for_native: if is_eager { [0; 2] } else { [FEWEST_NATIVE_VECTORS, FEWEST_NATIVE_OPERATIONS] },
            good_values: Vec::new(),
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
        vectors_ahead: usize,
        largest_cone: usize,
    ) -> Option<usize> {
        let constants = &mut self.constant_rails;
        constants.find(program, trace, vectors);
        let grow = if constants.has_many_unknowns() { Cone::grow::<2> } else { Cone::grow::<1> };
        let nodes = grow(&mut self.cone, program, group, constants, largest_cone.min(LARGEST_CONE))?;
        // Where X is common, the assumption saves little and makes many strays.
        let assumes_known = group.may_assume_known && !constants.has_many_unknowns();
        let source = Source { program, group, constants, assumes_known };
        let logic = self.compiler.find_operations(source, nodes, &mut self.code);
        self.operation_count = logic.operations.iter().map(|operations| operations.len()).sum();
        let [fewest_vectors, fewest_operations] = self.least_for_native;
        let pays = vectors_ahead >= fewest_vectors && vectors_ahead * self.operation_count >= fewest_operations;
        self.word_bytes = word_bytes(group);
        let generator = self.generator.as_mut().filter(|_| pays);
        self.is_native = generator.is_some_and(|generator| generator.generate(&logic, self.word_bytes, &mut self.code));
        if !self.is_native {
            self.compiler.finish_for_interpreter(&mut self.code);
        }
        Some(nodes.len())
    }

    /// Whether there is machine code on this path and for this program.
    pub(crate) fn has_machine_code(&self) -> bool {
        self.generator.is_some()
    }

    /// Gives the group the whole circuit's code in place of its own. That fails only if memory is refused.
    pub(crate) fn take_whole_circuit(&mut self, program: &Program, group: &LaneGroup, follows_unknown: bool) -> bool {
        let patch = |generator: &mut Generator| generator.patch(program, group, follows_unknown, &mut self.code);
        let Some(operations) = self.generator.as_mut().and_then(patch) else {
            self.generator = None;
            return false;
        };
        (self.operation_count, self.is_native, self.word_bytes) = (operations, true, size_of::<Lanes>());
        true
    }

    /// The operations that the group which was compiled last takes for each vector.
    pub(crate) fn operation_count(&self) -> usize {
        self.operation_count
    }

    /// Whether that group became machine code.
    pub(crate) fn is_native(&self) -> bool {
        self.is_native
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
        match self.word_bytes {
            16 => self.run_on::<Narrow<2>>(program, group, trace, vectors),
            32 => self.run_on::<Narrow<4>>(program, group, trace, vectors),
            _ => self.run_on::<W>(program, group, trace, vectors),
        }
    }

    #[inline(always)]
    fn run_on<W: Word>(&mut self, program: &Program, group: &mut LaneGroup, trace: &Trace, vectors: Range<usize>) {
        let Self { code, linker, generator, good_rails, good_values, places_by_flip_flop, .. } = self;
        let routine = generator.as_ref().filter(|_| self.is_native).and_then(Generator::routine);
        let mut machine = Machine { program, code, places_by_flip_flop, linked: linker.link::<W>(code) };
        let mut last = None;
        for span in trace.spans(vectors) {
            let rails = span.block.rails(program);
            good_rails.clear();
            good_rails.extend(code.good_rails.iter().map(|rail| rails[rail.rail()]));
            for bit in span.bits.clone() {
                let good = GoodVector { rails, bit };
                if last.replace(good).is_none() {
                    machine.load(group, good);
                }
                let strays = group.read_memories::<W>(program, (&span, good), &mut machine);
                group.set_aside(strays);
                if let Some(routine) = routine {
                    good_values.resize(good_rails.len(), 0);
                    for (value, rail) in good_values.iter_mut().zip(&*good_rails) {
                        *value = ((rail >> bit) as u32 & 1).wrapping_neg();
                    }
                    routine.run(machine.linked.slots(), good_values);
                } else {
                    machine.linked.run(good_rails, bit);
                }
                group.set_aside(machine.linked.read(code.strays).lanes());
                machine.observe(group, good, span.base + bit);
                if group.alive().is_empty() {
                    return group.states.clear();
                }
                group.write_memories(program, (&span, good), &machine);
            }
        }
        if let Some(good) = last {
            machine.unload(group, good);
        }
    }
}

/// The code is bound by its loads and stores, so it pays to leave out lanes that hold no fault.
#[inline(always)]
fn word_bytes(group: &LaneGroup) -> usize {
    let parts_in_use = group.alive().0.iter().rposition(|&part| part != 0).map_or(0, |last| last + 1);
    size_of::<u64>() * parts_in_use.next_power_of_two().max(2)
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
    places_by_flip_flop: &'a mut [u32],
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
    fn load(&mut self, group: &mut LaneGroup, good: GoodVector<'_>) {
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
