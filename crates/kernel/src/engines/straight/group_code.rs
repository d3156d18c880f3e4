//! Takes a group's code through the vectors.

use std::ops::Range;

use super::code::Code;
use super::linked::Linker;
use super::machine::Machine;
use super::native::Executable;
use super::ports::Ports;
use crate::faults::LaneGroup;
use crate::good::{GoodVector, Trace};
use crate::program::Program;
use crate::simd::{Narrow, Vectorised, Word};

/// One group's code, with the values of its flip-flops between vectors.
#[derive(Debug, Default)]
pub(crate) struct GroupCode {
    pub(super) code: Code,
    /// It holds the machine code, if the code `is_native`.
    pub(super) executable: Option<Executable>,
    pub(super) is_native: bool,
    pub(super) word_bytes: usize,
    /// The operations that it takes for each vector.
    pub(super) operation_count: usize,
    /// The vector that the slots have been through last. Until there is one, they hold nothing.
    pub(crate) last_vector: Option<usize>,
    linker: Linker,
    /// The code's good rails, over the block of that vector.
    good_rails: Vec<u64>,
    /// Their values at the vector in hand, for machine code.
    good_values: Vec<u32>,
    /// For each flip-flop in the cone, its place in the code's list.
    places_by_flip_flop: Vec<u32>,
}

impl GroupCode {
    pub(crate) fn slot_bytes(&self) -> usize {
        self.code.slot_count as usize * self.word_bytes
    }
}

/// Takes the group through the vectors, which follow those of the last run of this code.
pub(crate) struct RunCode<'a> {
    pub(crate) code: &'a mut GroupCode,
    pub(crate) program: &'a Program,
    pub(crate) group: &'a mut LaneGroup,
    pub(crate) trace: &'a Trace,
    pub(crate) vectors: Range<usize>,
    pub(crate) ports: Option<Ports<'a>>,
    /// Whether the group is to have its state afterwards.
    pub(crate) gives_state: bool,
}

impl Vectorised for RunCode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        match self.code.word_bytes {
            16 => self.run_on::<Narrow<2>>(),
            32 => self.run_on::<Narrow<4>>(),
            _ => self.run_on::<W>(),
        }
    }
}

impl RunCode<'_> {
    #[inline(always)]
    fn run_on<W: Word>(self) {
        let Self { code: own, program, group, trace, vectors, mut ports, gives_state } = self;
        let GroupCode { code, executable, linker, good_rails, good_values, places_by_flip_flop, last_vector, .. } = own;
        let routine = executable.as_ref().filter(|_| own.is_native);
        let linked = if last_vector.is_none() { linker.link::<W>(code) } else { linker.linked::<W>() };
        places_by_flip_flop.resize(program.flip_flops, 0);
        let mut machine = Machine { program, code, places_by_flip_flop, linked };
        for span in trace.spans(vectors) {
            let rails = span.block.rails(program);
            if last_vector.is_none_or(|last| last < span.base) {
                good_rails.clear();
                good_rails.extend(code.good_rails.iter().map(|rail| rails[rail.rail()]));
            }
            for bit in span.bits.clone() {
                let good = GoodVector { rails, bit };
                if last_vector.replace(span.base + bit).is_none() {
                    machine.load(group, good);
                }
                if let Some(ports) = &ports {
                    machine.import(ports, good);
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
                if let Some(ports) = &mut ports {
                    machine.export(ports, good, *group.alive());
                }
            }
        }
        if let Some(span) = last_vector.filter(|_| gives_state).and_then(|last| trace.spans(last..last + 1).next()) {
            machine.unload(group, GoodVector { rails: span.block.rails(program), bit: span.bits.start });
        }
    }
}
