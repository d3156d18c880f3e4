//! One vector of the event kernel.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::sync::Arc;

use super::queue::{Queue, RUN};
use crate::faults::{FaultyLanes, LaneGroup, Signal};
use crate::program::{Injector, Literal, Program, READER_PADDING};
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

/// The arena asks for this many words at once. They cost nothing until they are used.
const FIRST_ROOM: usize = 1 << 16;

/// The good circuit's rails over a block, and the bit of one vector in them.
type GoodVector<'a> = (&'a [u64], usize);

/// The event kernel's memory. It holds its program, so that its tables cannot be used with another.
#[derive(Debug)]
pub(crate) struct Events {
    program: Arc<Program>,
    queue: Queue,
    /// For each node, the entry of the arena that holds its difference. Entry 0 is the difference zero.
    entries_by_node: Vec<u32>,
    /// One or two rails for each entry.
    arena: Vec<Lanes>,
    nodes_by_entry: Vec<u32>,
    /// The entries in use. Between vectors they hold the state, under the flip-flops' nodes.
    used: usize,
    /// The nodes to queue next. It has room for every reader, a seed in each lane, and every flip-flop.
    woken: Vec<u32>,
    differing_lanes: Lanes,
}

impl Events {
    pub(crate) fn new(program: &Arc<Program>) -> Self {
        let mut arena = Vec::with_capacity(FIRST_ROOM.min(2 * (program.nodes.len() + program.flip_flops)));
        arena.resize(2, Lanes::NONE);
        Self {
            program: Arc::clone(program),
            queue: Queue::new(program),
            entries_by_node: vec![0; program.nodes.len()],
            arena,
            nodes_by_entry: vec![0],
            used: 1,
            woken: vec![0; program.readers.len() + Lanes::COUNT + program.flip_flops],
            differing_lanes: Lanes::NONE,
        }
    }

    /// The lanes whose state is not the good one.
    #[inline(always)]
    pub(crate) fn differing_lanes(&self) -> Lanes {
        self.differing_lanes
    }

    #[inline(always)]
    fn reserve<const RAILS: usize>(&mut self, entries: usize) {
        // The first touch of a page is dear, so no more is filled than is needed.
        let count = self.used + entries;
        if count > self.nodes_by_entry.len() || RAILS * count > self.arena.len() {
            self.nodes_by_entry.resize(self.nodes_by_entry.len().max(count), 0);
            self.arena.resize(self.arena.len().max(RAILS * count), Lanes::NONE);
        }
    }

    /// Takes over the group's state.
    #[inline(always)]
    pub(crate) fn begin<const RAILS: usize>(&mut self, group: &LaneGroup) {
        group.sites.iter().for_each(|&(node, _)| self.queue.set_has_fault(node as usize, true));
        self.used = 1;
        self.reserve::<RAILS>(group.states.iter().len());
        self.arena[..2].fill(Lanes::NONE);
        self.differing_lanes = Lanes::NONE;
        let first_flip_flop = self.program.flip_flop_nodes().start;
        for (flip_flop, flips) in group.states.iter() {
            self.nodes_by_entry[self.used] = (first_flip_flop + flip_flop) as u32;
            self.arena[RAILS * self.used..][..RAILS].copy_from_slice(&flips[..RAILS]);
            self.differing_lanes = self.differing_lanes | flips[0] | flips[1];
            self.used += 1;
        }
    }

    /// Gives the group its state back.
    #[inline(always)]
    pub(crate) fn end<const RAILS: usize>(&mut self, group: &mut LaneGroup) {
        group.sites.iter().for_each(|&(node, _)| self.queue.set_has_fault(node as usize, false));
        group.states.clear();
        let first_flip_flop = self.program.flip_flop_nodes().start;
        for entry in 1..self.used {
            let flips = [self.arena[RAILS * entry], self.arena[RAILS * entry + RAILS - 1]];
            group.states.push(self.nodes_by_entry[entry] as usize - first_flip_flop, flips);
        }
    }

    /// Simulates one vector, and gives the number of nodes that it evaluated. The faults in the lanes of `seeds` are
    /// evaluated even if nothing wakes them.
    #[inline(always)]
    pub(crate) fn step<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut LaneGroup,
        good: GoodVector<'_>,
        vector: usize,
        seeds: Lanes,
    ) -> usize {
        assert_eq!(good.0.len(), 2 * self.program.nodes.len(), "the trace of another circuit");
        self.wake_sources(group, seeds);
        let mut evaluated = 0;
        let mut run = 0;
        while let Some(busy_run) = self.queue.next_busy_run(run) {
            run = busy_run;
            for bucket in RUN * run..RUN * (run + 1) {
                let count = self.queue.len_of(bucket);
                if count > 0 {
                    evaluated += count;
                    self.reserve::<RAILS>(count);
                    if bucket % 2 == 0 {
                        self.evaluate::<W, RAILS, false>(bucket, group, good);
                    } else {
                        self.evaluate::<W, RAILS, true>(bucket, group, good);
                    }
                }
            }
            self.queue.end_run(run);
        }
        self.observe_and_clock::<W, RAILS>(group, good, vector);
        evaluated
    }

    /// Queues the seeds' nodes and the readers of the flip-flops that differ.
    #[inline(always)]
    fn wake_sources(&mut self, group: &LaneGroup, seeds: Lanes) {
        let program = &*self.program;
        let mut woken = 0;
        for node in seeds.iter().map(|lane| group.lane_nodes[lane]) {
            assert!((node as usize) < program.nodes.len(), "a fault of another circuit");
            self.woken[woken] = node;
            woken += 1;
        }
        for entry in 1..self.used {
            let node = self.nodes_by_entry[entry] as usize;
            self.entries_by_node[node] = entry as u32;
            // A flip-flop is itself evaluated only if it has a fault.
            self.woken[woken] = node as u32;
            woken += usize::from(group.has_fault_on(node));
            assert!(woken + program.nodes[node].reader_count as usize + READER_PADDING <= self.woken.len());
            // SAFETY: the node and the room for its readers were just checked.
            woken += unsafe { copy_readers(program, node, &mut self.woken, woken) };
        }
        // SAFETY: the seeds and the flip-flops were checked above, and readers are nodes of the program.
        unsafe { self.queue.push_all(&self.woken[..woken]) };
    }

    /// Evaluates a bucket, for which the arena must have room, and queues the readers of the nodes that differ.
    #[inline(always)]
    fn evaluate<W: Word, const RAILS: usize, const HAS_FAULTS: bool>(
        &mut self,
        bucket: usize,
        group: &LaneGroup,
        good: GoodVector<'_>,
    ) {
        let program = &*self.program;
        let (entries, arena) = (&mut self.entries_by_node[..], &mut self.arena[..]);
        let (nodes_by_entry, readers) = (&mut self.nodes_by_entry[..], &mut self.woken[..]);
        let (mut used, mut woken) = (self.used, 0);
        let alive = W::load(group.alive());
        let mut bucket = self.queue.take(bucket);
        for &number in bucket.nodes {
            let index = number as usize;
            // SAFETY: only the program's nodes are queued, their literals name its nodes, and `step` checked that the
            // good rails cover them. An entry is below `used`, and `step` reserved one for each node of the bucket.
            // A bucket holds no node twice, so its readers fit in `woken`.
            unsafe {
                let node = program.nodes.at(index);
                let (good_a, a) = operand::<W, RAILS>(node.a, entries, arena, good);
                let (good_b, b) = operand::<W, RAILS>(node.b, entries, arena, good);
                let faulty = match if HAS_FAULTS { group.lanes_on(index) } else { None } {
                    Some(lanes) => {
                        FaultyLanes { lanes: W::load(lanes).and(alive), effects: &group.effects }.faulty_and(a, b)
                    }
                    None => a.and(b),
                };
                let difference = faulty.flip(good_a.and(good_b));

                // The entry and the readers are always written, and count only if the node differs.
                let differs = usize::from(difference.changed::<RAILS>().any());
                *arena.at_mut(RAILS * used) = difference.one.lanes();
                if RAILS == 2 {
                    *arena.at_mut(2 * used + 1) = difference.zero.lanes();
                }
                *nodes_by_entry.at_mut(used) = number;
                *entries.at_mut(index) = (used * differs) as u32;
                bucket.release(index);
                used += differs;
                woken += copy_readers(program, index, readers, woken) * differs;
            }
        }
        self.used = used;
        // SAFETY: readers are nodes of the program.
        unsafe { self.queue.push_all(&readers[..woken]) };
    }

    /// The arena is in the order of the levels, so it ends with the data inputs and then the outputs. The outputs are
    /// observed, and the data inputs move to its front as the new state.
    #[inline(always)]
    fn observe_and_clock<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut LaneGroup,
        (rails, bit): GoodVector<'_>,
        vector: usize,
    ) {
        let data = self.program.data_nodes();
        let nodes = &self.nodes_by_entry[..self.used];
        nodes[1..].iter().for_each(|&node| self.entries_by_node[node as usize] = 0);
        let first_data = 1 + nodes[1..].partition_point(|&node| (node as usize) < data.start);
        let first_output = 1 + nodes[1..].partition_point(|&node| (node as usize) < data.end);

        for (entry, node) in nodes.iter().map(|&node| node as usize).enumerate().skip(first_output) {
            let good_is_known = (rails[2 * node] | rails[2 * node + 1]) >> bit & 1 == 1;
            let flips = [self.arena[RAILS * entry], self.arena[RAILS * entry + RAILS - 1]];
            group.observations.observe(vector, node - data.end, good_is_known, flips);
        }
        group.observations.end_vector();

        let alive = W::load(group.alive());
        let data_to_flip_flop = (data.start - self.program.flip_flop_nodes().start) as u32;
        let mut differing_lanes = W::splat(0);
        let mut used = 1;
        for entry in first_data..first_output {
            let difference = Signal::<W>::load(&self.arena[RAILS * entry], &self.arena[RAILS * entry + RAILS - 1]);
            let difference = difference.within(alive);
            self.arena[RAILS * used..][..RAILS].copy_from_slice(&difference.both_rails::<RAILS>()[..RAILS]);
            self.nodes_by_entry[used] = self.nodes_by_entry[entry] - data_to_flip_flop;
            differing_lanes = differing_lanes.or(difference.changed::<RAILS>());
            used += usize::from(difference.changed::<RAILS>().any());
        }
        self.used = used;
        self.differing_lanes = differing_lanes.lanes();
    }
}

/// A literal's good and faulty values.
///
/// # Safety
/// `entries` and the good rails must cover the literal, and `arena` its entry.
#[inline(always)]
unsafe fn operand<W: Word, const RAILS: usize>(
    literal: Literal,
    entries: &[u32],
    arena: &[Lanes],
    (rails, bit): GoodVector<'_>,
) -> (Signal<W>, Signal<W>) {
    // SAFETY: the caller's promise.
    unsafe {
        let good = Signal::fill(rails.at(literal.rail()) >> bit, rails.at((!literal).rail()) >> bit);
        // On two rails, inverting swaps the rails of the difference too.
        let first = RAILS * *entries.at(literal.node()) as usize + literal.rail() % RAILS;
        (good, good.flip(Signal::load(arena.at(first), arena.at(first ^ (RAILS - 1)))))
    }
}

/// Copies a node's readers to `to[at..]`, and gives their number. Pieces of a fixed size save most nodes a branch.
///
/// # Safety
/// `node` must be the program's, and `to[at..]` must have room for its readers and for the padding.
#[inline(always)]
unsafe fn copy_readers(program: &Program, node: usize, to: &mut [u32], at: usize) -> usize {
    // SAFETY: the caller's promise. The program's list ends in padding.
    unsafe {
        let node = program.nodes.at(node);
        let (first, count) = (node.first_reader as usize, node.reader_count as usize);
        let mut done = 0;
        loop {
            let piece = program.readers.get_unchecked(first + done..first + done + READER_PADDING);
            to.get_unchecked_mut(at + done..at + done + READER_PADDING).copy_from_slice(piece);
            done += READER_PADDING;
            if done >= count {
                return count;
            }
        }
    }
}
