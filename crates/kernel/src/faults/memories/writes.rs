//! Takes each lane's memories through the clock's edge.

use std::sync::Arc;

use stuckat_netlist::{Contents, Logic, MemoryArray, Write};

use super::{GroupMemories, GroupState, flipped};
use crate::faults::LaneGroup;
use crate::faults::words::FaultyWords;
use crate::good::{GoodVector, Span};
use crate::program::{Literal, Program};
use crate::simd::Lanes;

impl LaneGroup {
    /// Ends a vector of the span, if the program has memories. The state is what the clock has given the flip-flops.
    #[inline(always)]
    pub(crate) fn write_memories(
        &mut self,
        program: &Program,
        (span, good): (&Span<'_>, GoodVector<'_>),
        state: &impl GroupState,
    ) {
        let alive = *self.alive();
        let Some(memories) = &mut self.memories else { return };
        let [before, after] = [good.bit, good.bit + 1].map(|bit| span.block.contents(program, bit));
        let good_rails = |pin: usize| good.rails_of(Literal::of(program.data_nodes().start + pin));
        for (memory, array) in program.memories().iter().enumerate() {
            let lanes = memories.lanes_apart(memory, array, good_rails, state) & alive;
            let good_writes = &memories.writes[1];
            if lanes.is_empty() && !good_writes.iter().any(Write::is_active) {
                continue;
            }
            // A lane that shares the write may still have looked that word up.
            let may_be_stale = if good_writes.iter().any(Write::is_active) { Lanes::ALL } else { lanes };
            let reads = program.memories.reads.iter().zip(&mut memories.last_reads);
            reads
                .filter(|(read, _)| read.memory == memory)
                .for_each(|(_, it)| it.is_current = it.is_current & !may_be_stale);
            if !lanes.is_empty() {
                for (port, words) in array.writes.iter().zip(&mut memories.pins) {
                    for (pins, words) in port.pins().into_iter().zip(words) {
                        words.gather(
                            pins.len(),
                            lanes,
                            #[inline(always)]
                            |bit| flipped(good_rails(pins[bit]), state.flips(pins[bit], good_rails(pins[bit]))),
                        );
                    }
                }
                memories.write(memory, array, lanes, [&before[memory], &after[memory]]);
            }
        }
        if memories.differing.iter().any(|differing| !differing.everywhere.is_empty()) {
            after.clone_into(&mut memories.last_good);
        }
    }
}

impl GroupMemories {
    /// Notes the good circuit's writes, and gives the lanes that cannot share them.
    #[inline(always)]
    fn lanes_apart(
        &mut self,
        memory: usize,
        array: &MemoryArray,
        good_rails: impl Fn(usize) -> [bool; 2],
        state: &impl GroupState,
    ) -> Lanes {
        let (differing, good_writes) = (&self.differing[memory], &mut self.writes[1]);
        good_writes.clear();
        let mut apart = Lanes::NONE;
        for port in &array.writes {
            let write = port.write(|pin| Logic::from_rails(good_rails(pin)));
            good_writes.push(write);
            let [address, enables, data] = port.pins();
            for pins in [enables, address, data].into_iter().take(if write.is_active() { 3 } else { 1 }) {
                // The bits of a byte share their enable.
                for same in pins.chunk_by(usize::eq) {
                    let [one, zero] = state.flips(same[0], good_rails(same[0]));
                    apart = apart | one | zero;
                }
            }
            if write.is_wide() {
                apart = apart | differing.anywhere;
            }
        }
        array.slots_written(good_writes).fold(apart, |apart, slot| apart | differing.at(slot))
    }

    /// Takes those lanes one by one. Their pins must have been gathered.
    fn write(&mut self, memory: usize, array: &MemoryArray, lanes: Lanes, good: [&Contents; 2]) {
        let (memories, [writes, good_writes]) = (self.differing.len(), &mut self.writes);
        let differing = &mut self.differing[memory];
        for lane in lanes.iter() {
            writes.clear();
            writes.extend(self.pins[..array.writes.len()].iter().map(|[address, enables, data]| Write {
                address: address.get(lane),
                enables: enables.get(lane),
                data: data.get(lane),
            }));
            let words = self.words[lane].get_or_insert_with(|| Arc::new(vec![FaultyWords::default(); memories]));
            let words = &mut Arc::make_mut(words)[memory];
            words.write(array, writes, good_writes, good);
            if let FaultyWords::Own(_) = words {
                differing.everywhere.set(lane);
            } else if words.is_good() {
                continue;
            }
            differing.anywhere.set(lane);
            array
                .slots_written(writes)
                .chain(array.slots_written(good_writes))
                .for_each(|slot| differing.note(slot, lane));
        }
    }
}
