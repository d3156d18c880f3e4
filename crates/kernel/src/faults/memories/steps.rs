//! Memories for an engine or a scheme that knows only flip-flops, and is given one vector at a time.

use super::{Flips, GroupState};
use crate::faults::{LaneGroup, LiveFault, Observations};
use crate::good::{GoodVector, Trace};
use crate::program::Program;
use crate::simd::Lanes;

/// Does to faults, before and after a vector, what a kernel with memories does to its group.
#[derive(Debug)]
pub struct MemorySteps {
    group: LaneGroup,
    state: Table,
}

/// The flips of every flip-flop.
#[derive(Debug)]
struct Table(Vec<Flips>);

impl GroupState for Table {
    fn flips(&self, flip_flop: usize, _: [bool; 2]) -> Flips {
        self.0[flip_flop]
    }

    fn set_flips(&mut self, flip_flop: usize, _: [bool; 2], flips: Flips) -> Lanes {
        self.0[flip_flop] = flips;
        Lanes::NONE
    }
}

impl MemorySteps {
    /// The steps for that program.
    pub fn new(program: &Program) -> Self {
        let group = LaneGroup::new(program, Observations::new(false, false));
        Self { group, state: Table(vec![[Lanes::NONE; 2]; program.flip_flops]) }
    }

    /// Gives the read ports of faults that stand before the vector their words.
    pub fn read(&mut self, program: &Program, trace: &Trace, vector: usize, faults: &mut [&mut LiveFault]) {
        for faults in faults.chunks_mut(Lanes::COUNT) {
            self.load(faults);
            for span in trace.spans(vector..vector + 1) {
                let good = GoodVector { rails: span.block.rails(program), bit: span.bits.start };
                self.group.read_memories::<Lanes>(program, (&span, good), &mut self.state);
            }
            self.group.end_round(program, false);
            program.memories.word_flip_flops().for_each(|word| self.group.states.push(word, self.state.0[word]));
            self.group.unload(faults);
        }
    }

    /// Takes the writes of faults that have just been through the vector.
    pub fn write(&mut self, program: &Program, trace: &Trace, vector: usize, faults: &mut [&mut LiveFault]) {
        for faults in faults.chunks_mut(Lanes::COUNT) {
            self.load(faults);
            for span in trace.spans(vector..vector + 1) {
                let good = GoodVector { rails: span.block.rails(program), bit: span.bits.start };
                self.group.write_memories(program, (&span, good), &self.state);
            }
            self.group.end_round(program, trace.restarts_at(vector + 1));
            self.group.unload(faults);
        }
    }

    fn load(&mut self, faults: &[&mut LiveFault]) {
        self.group.load(faults);
        self.state.0.fill([Lanes::NONE; 2]);
        self.group.states.iter().for_each(|(flip_flop, &flips)| self.state.0[flip_flop] = flips);
    }
}
