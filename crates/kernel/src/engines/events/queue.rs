//! The nodes that wait to be evaluated, by level.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use crate::program::Program;
use crate::unchecked::Unchecked;

/// Buckets are looked at in runs of this many, and a run with none in use is skipped.
pub(super) const RUN: usize = 32;

/// The bit of a ticket that is set while its node is queued.
const QUEUED: u32 = 1;
/// The bit of a ticket that picks the second of its level's buckets.
const HAS_FAULT: u32 = 2;

/// Each level has two buckets: an even one for plain nodes, and an odd one for nodes that have a fault.
#[derive(Debug)]
pub(super) struct Queue {
    /// For each node, its bucket times two, and [`QUEUED`].
    tickets: Vec<u32>,
    /// Each bucket has room for its whole level and one more. A node that is queued again is written there, uncounted.
    entries: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    busy_runs: Vec<bool>,
}

/// The nodes of one bucket, as they leave the queue.
pub(super) struct Bucket<'a> {
    pub(super) nodes: &'a [u32],
    tickets: &'a mut [u32],
    idle_ticket: u32,
}

impl Bucket<'_> {
    /// Lets one of its nodes be queued again.
    ///
    /// # Safety
    /// The node must be one of [`nodes`](Self::nodes).
    #[inline(always)]
    pub(super) unsafe fn release(&mut self, node: usize) {
        // SAFETY: only nodes that have a ticket are queued.
        unsafe { *self.tickets.at_mut(node) = self.idle_ticket };
    }
}

impl Queue {
    pub(super) fn new(program: &Program) -> Self {
        let mut tickets = Vec::with_capacity(program.nodes.len());
        let mut heads = Vec::new();
        let mut room = 0;
        for level in program.levels() {
            tickets.resize(level.end, 2 * heads.len() as u32);
            heads.extend([room, room + level.len() as u32 + 1]);
            room += 2 * (level.len() as u32 + 1);
        }
        heads.resize(heads.len().next_multiple_of(RUN), room);
        let busy_runs = vec![false; heads.len() / RUN];
        Self { tickets, entries: vec![0; room as usize], tails: heads.clone(), heads, busy_runs }
    }

    /// Says in which of its level's buckets a node goes. The queue must be empty.
    #[inline(always)]
    pub(super) fn set_has_fault(&mut self, node: usize, has_fault: bool) {
        self.tickets[node] = self.tickets[node] & !HAS_FAULT | (HAS_FAULT * u32::from(has_fault));
    }

    /// # Safety
    /// Each must be a node of the program that the queue was made for.
    #[inline(always)]
    pub(super) unsafe fn push_all(&mut self, nodes: &[u32]) {
        let (tickets, entries, tails) = (&mut self.tickets[..], &mut self.entries[..], &mut self.tails[..]);
        let busy_runs = &mut self.busy_runs[..];
        for &node in nodes {
            // SAFETY: a node's ticket names a bucket of its level, and the node is counted there at most once.
            unsafe {
                let ticket = *tickets.at(node as usize);
                let bucket = (ticket >> 1) as usize;
                let tail = *tails.at(bucket);
                *tickets.at_mut(node as usize) = ticket | QUEUED;
                *entries.at_mut(tail as usize) = node;
                *tails.at_mut(bucket) = tail + (!ticket & QUEUED);
                *busy_runs.at_mut(bucket / RUN) = true;
            }
        }
    }

    /// The first run from this one on that may have nodes.
    #[inline(always)]
    pub(super) fn next_busy_run(&self, from: usize) -> Option<usize> {
        self.busy_runs[from..].iter().position(|&is_busy| is_busy).map(|skipped| from + skipped)
    }

    /// Says that all of a run's buckets have been taken.
    #[inline(always)]
    pub(super) fn end_run(&mut self, run: usize) {
        self.busy_runs[run] = false;
    }

    #[inline(always)]
    pub(super) fn len_of(&self, bucket: usize) -> usize {
        (self.tails[bucket] - self.heads[bucket]) as usize
    }

    /// Empties a bucket.
    #[inline(always)]
    pub(super) fn take(&mut self, bucket: usize) -> Bucket<'_> {
        let head = self.heads[bucket];
        let tail = std::mem::replace(&mut self.tails[bucket], head);
        let nodes = &self.entries[head as usize..tail as usize];
        Bucket { nodes, tickets: &mut self.tickets, idle_ticket: 2 * bucket as u32 }
    }
}
