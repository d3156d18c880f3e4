//! The event kernel: evaluates only the nodes that differ from the good circuit in some lane.
//!
//! A node's difference lives in an arena that is filled afresh at each vector, so the work stays in cache however
//! large the circuit. A level is evaluated in one loop and its readers are queued in another, with no branch on the
//! data in either: mispredictions would cost more than the logic.
#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use crate::group::Group;
use crate::program::{Literal, Program, READER_PADDING, node_of};
use crate::signal::Signal;
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

/// Buckets are looked at in runs of this many, and a run with none in use is skipped.
const RUN: usize = 32;
/// The arena asks for this many words at once. They cost nothing until they are used.
const FIRST_ROOM: usize = 1 << 16;

/// The nodes to evaluate. Each level has a bucket for its plain nodes, and then one for those with a fault.
#[derive(Debug)]
struct Queue {
    /// For each node, its bucket times two, plus one while it is queued.
    tickets: Vec<u32>,
    /// Each bucket has room for its whole level and one more, which a repeat is written to and never counted.
    entries: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    busy_runs: Vec<bool>,
}

impl Queue {
    fn new(program: &Program) -> Self {
        let mut tickets = Vec::with_capacity(program.nodes.len());
        let (mut heads, mut room) = (Vec::new(), 0);
        for level in program.levels() {
            tickets.resize(level.end, 2 * heads.len() as u32);
            heads.extend([room, room + level.len() as u32 + 1]);
            room += 2 * (level.len() as u32 + 1);
        }
        heads.resize(heads.len().next_multiple_of(RUN), room);
        let busy_runs = vec![false; heads.len() / RUN];
        Self { tickets, entries: vec![0; room as usize], tails: heads.clone(), heads, busy_runs }
    }

    /// # Safety
    /// Each must be a node of the program that the queue was made for.
    #[inline(always)]
    unsafe fn push_all(&mut self, nodes: &[u32]) {
        let (tickets, entries, tails) = (&mut self.tickets[..], &mut self.entries[..], &mut self.tails[..]);
        let busy_runs = &mut self.busy_runs[..];
        for &node in nodes {
            // SAFETY: a node's ticket names a bucket of its level, and the node is counted there at most once.
            unsafe {
                let ticket = *tickets.at(node as usize);
                let bucket = (ticket >> 1) as usize;
                let tail = *tails.at(bucket);
                *tickets.at_mut(node as usize) = ticket | 1;
                *entries.at_mut(tail as usize) = node;
                *tails.at_mut(bucket) = tail + (!ticket & 1);
                *busy_runs.at_mut(bucket / RUN) = true;
            }
        }
    }
}

/// The event kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct Events<'a> {
    program: &'a Program,
    queue: Queue,
    /// For each node, the entry of the arena that holds its difference. Entry 0 is all zero.
    slots: Vec<u32>,
    /// One or two rails for each entry.
    arena: Vec<Lanes>,
    /// Each entry's node.
    owners: Vec<u32>,
    /// Entries in use. Between vectors they hold the state, under the flip-flops' nodes.
    used: usize,
    /// The readers of the nodes that just changed. It has room for all readers, and for the padding.
    woken: Vec<u32>,
    /// The lanes whose state differs from the good one.
    pub(crate) dirty: Lanes,
}

impl<'a> Events<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let mut arena = Vec::with_capacity(FIRST_ROOM.min(2 * (program.nodes.len() + program.flip_flops)));
        arena.resize(2, Lanes::NONE);
        Self {
            program,
            queue: Queue::new(program),
            slots: vec![0; program.nodes.len()],
            arena,
            owners: vec![0],
            used: 1,
            woken: vec![0; program.readers.len() + Lanes::COUNT + program.flip_flops],
            dirty: Lanes::NONE,
        }
    }

    #[inline(always)]
    fn reserve<const RAILS: usize>(&mut self, entries: usize) {
        // The first touch of a page is dear, so no more is filled than is needed.
        let count = self.used + entries;
        if count > self.owners.len() || RAILS * count > self.arena.len() {
            self.owners.resize(self.owners.len().max(count), 0);
            self.arena.resize(self.arena.len().max(RAILS * count), Lanes::NONE);
        }
    }

    /// Takes over the group's state.
    #[inline(always)]
    pub(crate) fn begin<const RAILS: usize>(&mut self, group: &Group) {
        group.sites.iter().for_each(|&(node, _)| self.queue.tickets[node as usize] |= 2);
        self.used = 1;
        self.reserve::<RAILS>(group.state.rails.len());
        self.arena[..2].fill(Lanes::NONE);
        self.dirty = Lanes::NONE;
        for (&flip_flop, rails) in group.state.flip_flops.iter().zip(&group.state.rails) {
            self.owners[self.used] = self.program.flip_flop_nodes().start as u32 + flip_flop;
            self.arena[RAILS * self.used..][..RAILS].copy_from_slice(&rails[..RAILS]);
            self.dirty = self.dirty | rails[0] | rails[1];
            self.used += 1;
        }
    }

    /// Gives the group its state back.
    #[inline(always)]
    pub(crate) fn end<const RAILS: usize>(&mut self, group: &mut Group) {
        group.sites.iter().for_each(|&(node, _)| self.queue.tickets[node as usize] &= !2);
        group.state.clear();
        for entry in 1..self.used {
            let flip_flop = self.owners[entry] as usize - self.program.flip_flop_nodes().start;
            group.state.push(flip_flop, [self.arena[RAILS * entry], self.arena[RAILS * entry + RAILS - 1]]);
        }
    }

    /// Simulates one vector, at `bit` of the good `rails`. The faults of `seeds` are evaluated even if nothing wakes
    /// them. Returns the number of nodes that it evaluated.
    #[inline(always)]
    pub(crate) fn step<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut Group,
        (rails, bit): (&[u64], usize),
        vector: usize,
        seeds: Lanes,
    ) -> usize {
        assert_eq!(rails.len(), 2 * self.program.nodes.len(), "the trace of another circuit");
        self.wake_sources(group, seeds);
        let mut evaluated = 0;
        let mut run = 0;
        while let Some(skipped) = self.queue.busy_runs[run..].iter().position(|&busy| busy) {
            run += skipped;
            for bucket in RUN * run..RUN * (run + 1) {
                let count = (self.queue.tails[bucket] - self.queue.heads[bucket]) as usize;
                if count > 0 {
                    evaluated += count;
                    self.reserve::<RAILS>(count);
                    if bucket % 2 == 0 {
                        self.evaluate::<W, RAILS, false>(bucket, group, rails, bit);
                    } else {
                        self.evaluate::<W, RAILS, true>(bucket, group, rails, bit);
                    }
                }
            }
            self.queue.busy_runs[run] = false;
        }
        self.observe_and_clock::<W, RAILS>(group, (rails, bit), vector);
        evaluated
    }

    #[inline(always)]
    fn wake_sources(&mut self, group: &Group, seeds: Lanes) {
        let mut woken = 0;
        for lane in seeds.iter() {
            self.woken[woken] = group.lane_nodes[lane];
            woken += 1;
        }
        for entry in 1..self.used {
            let node = self.owners[entry];
            self.slots[node as usize] = entry as u32;
            self.woken[woken] = node;
            woken += usize::from(group.site_numbers[node as usize] != 0);
            // SAFETY: indexing `slots` checked the node, and `woken` has room for the seeds, the flip-flops and the
            // readers of each node once.
            woken += unsafe { copy_readers(self.program, node as usize, &mut self.woken, woken) };
        }
        // SAFETY: `begin` checked the group's nodes against the queue, and the rest are the program's own.
        unsafe { self.queue.push_all(&self.woken[..woken]) };
    }

    #[inline(always)]
    fn evaluate<W: Word, const RAILS: usize, const FAULTY: bool>(
        &mut self,
        bucket: usize,
        group: &Group,
        rails: &[u64],
        bit: usize,
    ) {
        let (program, queue) = (self.program, &mut self.queue);
        let (slots, arena, owners) = (&mut self.slots[..], &mut self.arena[..], &mut self.owners[..]);
        let (tickets, readers) = (&mut queue.tickets[..], &mut self.woken[..]);
        let (mut used, mut woken) = (self.used, 0);
        let alive = W::load(&group.alive);
        for &number in &queue.entries[queue.heads[bucket] as usize..queue.tails[bucket] as usize] {
            let index = number as usize;
            // SAFETY: only the program's nodes are queued, their literals name its nodes, and `step` checked that the
            // rails cover them. A slot is below `used`, and `step` reserved an entry for each node of the bucket.
            // A bucket holds no node twice, so its readers fit in `woken`.
            unsafe {
                let node = program.nodes.at(index);
                let (good_a, a) = operand::<W, RAILS>(node.a, slots, arena, rails, bit);
                let (good_b, b) = operand::<W, RAILS>(node.b, slots, arena, rails, bit);
                let faulty = if FAULTY {
                    let lanes = W::load(&group.sites[usize::from(group.site_numbers[index]) - 1].1).and(alive);
                    Signal::faulty_and(a, b, lanes, &group.effects)
                } else {
                    a.and(b)
                };
                let difference = faulty.flip(good_a.and(good_b));
                let changed = usize::from(difference.changed::<RAILS>().any());
                *arena.at_mut(RAILS * used) = difference.one.lanes();
                if RAILS == 2 {
                    *arena.at_mut(2 * used + 1) = difference.zero.lanes();
                }
                *owners.at_mut(used) = number;
                *slots.at_mut(index) = (used * changed) as u32;
                *tickets.at_mut(index) = 2 * bucket as u32;
                used += changed;
                woken += copy_readers(program, index, readers, woken) * changed;
            }
        }
        queue.tails[bucket] = queue.heads[bucket];
        self.used = used;
        // SAFETY: readers are nodes of the program.
        unsafe { queue.push_all(&readers[..woken]) };
    }

    /// The arena ends with the data inputs and then the outputs. The data inputs move to its front as the new state.
    #[inline(always)]
    fn observe_and_clock<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut Group,
        (rails, bit): (&[u64], usize),
        vector: usize,
    ) {
        let (data, owners) = (self.program.data_nodes(), &self.owners[..self.used]);
        owners[1..].iter().for_each(|&node| self.slots[node as usize] = 0);
        let first_data = 1 + owners[1..].partition_point(|&node| (node as usize) < data.start);
        let first_output = 1 + owners[1..].partition_point(|&node| (node as usize) < data.end);
        for (entry, &node) in owners.iter().enumerate().skip(first_output) {
            let node = node as usize;
            if (rails[2 * node] | rails[2 * node + 1]) >> bit & 1 == 1 {
                let difference = Signal::<W>::load(&self.arena[RAILS * entry], &self.arena[RAILS * entry + RAILS - 1]);
                let (opposite, unknown) = difference.opposite_and_unknown::<RAILS>();
                group.observe(vector, node - data.end, opposite, unknown);
            }
        }
        group.drop_detected();

        let (alive, mut dirty, mut used) = (W::load(&group.alive), W::splat(0), 1);
        let to_flip_flop = (data.start - self.program.flip_flop_nodes().start) as u32;
        for entry in first_data..first_output {
            let difference = Signal::<W>::load(&self.arena[RAILS * entry], &self.arena[RAILS * entry + RAILS - 1]);
            let difference = difference.within(alive);
            self.arena[RAILS * used..][..RAILS].copy_from_slice(&difference.both_rails::<RAILS>()[..RAILS]);
            self.owners[used] = self.owners[entry] - to_flip_flop;
            dirty = dirty.or(difference.changed::<RAILS>());
            used += usize::from(difference.changed::<RAILS>().any());
        }
        (self.used, self.dirty) = (used, dirty.lanes());
    }
}

/// A literal's good and faulty values.
///
/// # Safety
/// `slots` and `rails` must cover the literal, and `arena` its slot.
#[inline(always)]
unsafe fn operand<W: Word, const RAILS: usize>(
    literal: Literal,
    slots: &[u32],
    arena: &[Lanes],
    rails: &[u64],
    bit: usize,
) -> (Signal<W>, Signal<W>) {
    let plain = literal as usize;
    // SAFETY: the caller's promise.
    unsafe {
        let good = Signal::fill(rails.at(plain) >> bit, rails.at(plain ^ 1) >> bit);
        let entry = RAILS * *slots.at(node_of(literal)) as usize + plain % RAILS;
        (good, good.flip(Signal::load(arena.at(entry), arena.at(entry ^ (RAILS - 1)))))
    }
}

/// Copies a node's readers to `to[at..]`, and returns their number. A fixed first piece saves a branch.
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
