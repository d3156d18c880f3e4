//! The event kernel's flip-flops, as the memories see them.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::marker::PhantomData;

use super::kernel::{Events, NeedsTwoRails};
use crate::faults::{Flips, GroupState, LaneGroup, Signal};
use crate::good::{GoodVector, Span};
use crate::program::Program;
use crate::simd::{Lanes, Word};

/// Between vectors, a flip-flop's difference is that of its data input.
struct DataInputs<'a, W, const RAILS: usize> {
    events: &'a mut Events,
    program: &'a Program,
    has_changed: bool,
    word: PhantomData<W>,
}

impl<'a, W: Word, const RAILS: usize> DataInputs<'a, W, RAILS> {
    #[inline(always)]
    fn of(events: &'a mut Events, program: &'a Program) -> Self {
        assert_eq!(program.node_count(), events.graph.gates.len(), "another circuit");
        Self { events, program, has_changed: false, word: PhantomData }
    }
}

impl<W: Word, const RAILS: usize> GroupState for DataInputs<'_, W, RAILS> {
    #[inline(always)]
    fn flips(&self, flip_flop: usize, _: [bool; 2]) -> Flips {
        self.events.differences.flips::<RAILS>(self.program.data_nodes().start + flip_flop)
    }

    #[inline(always)]
    fn set_flips(&mut self, flip_flop: usize, _: [bool; 2], [one, zero]: Flips) -> Lanes {
        let Events { differences, differing_data, queue, graph, .. } = &mut *self.events;
        assert!(flip_flop < self.program.flip_flops, "no such flip-flop");
        let node = self.program.data_nodes().start + flip_flop;
        if differences.differs(node) || !(one | zero).is_empty() {
            // SAFETY: the node was just checked, there is room for it, and its readers are gates.
            unsafe {
                if differences.room_for(1, true).set::<W, RAILS>(node, Signal::load(&one, &zero)) {
                    queue.push_all(graph.readers_of(node).iter().copied());
                    differing_data.note(node, differences);
                    self.has_changed = true;
                }
            }
        }
        if RAILS == 1 { one ^ zero } else { Lanes::NONE }
    }
}

impl Events {
    /// Comes before each [step](Self::step).
    #[inline(always)]
    pub(crate) fn read_memories<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut LaneGroup,
        at: (&Span<'_>, GoodVector<'_>),
    ) -> Result<(), NeedsTwoRails> {
        let mut state = DataInputs::<W, RAILS>::of(self, program);
        let lost = group.read_memories::<W>(program, at, &mut state);
        if state.has_changed {
            self.find_differing_lanes::<W, RAILS>(group);
        }
        if lost.is_empty() {
            return Ok(());
        }
        self.end::<RAILS>(group);
        Err(NeedsTwoRails)
    }

    /// Comes after each.
    #[inline(always)]
    pub(crate) fn write_memories<W: Word, const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &mut LaneGroup,
        at: (&Span<'_>, GoodVector<'_>),
    ) {
        group.write_memories(program, at, &DataInputs::<W, RAILS>::of(self, program));
    }
}
