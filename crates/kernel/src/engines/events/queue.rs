//! The gates that wait to be evaluated, by level.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use super::gates::GateGraph;
use crate::unchecked::Unchecked;

/// The bit of a ticket that is set while its gate is queued.
const QUEUED: u32 = 1;
/// The bit of a ticket that picks the second of its level's buckets.
const HAS_FAULT: u32 = 2;

/// The buckets of level 0.
pub(super) const SOURCE_BUCKETS: usize = 2;

/// Each level has two buckets: an even one for plain gates, and an odd one for gates that have a fault.
#[derive(Debug)]
pub(super) struct Queue {
    /// For each node, its bucket times two, and [`QUEUED`].
    tickets: Vec<u32>,
    /// Each bucket has room for its whole level and one more. A gate that is queued again is written there, uncounted.
    entries: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    /// A bit for each bucket that has gates.
    busy: Vec<u64>,
}

/// The gates of one bucket, as they leave the queue.
pub(super) struct Bucket<'a> {
    pub(super) gates: &'a [u32],
    tickets: &'a mut [u32],
    idle_ticket: u32,
}

impl Bucket<'_> {
    /// Lets one of its gates be queued again.
    ///
    /// # Safety
    /// The gate must be one of [`gates`](Self::gates).
    #[inline(always)]
    pub(super) unsafe fn release(&mut self, gate: usize) {
        // SAFETY: only gates that have a ticket are queued.
        unsafe { *self.tickets.at_mut(gate) = self.idle_ticket };
    }
}

impl Queue {
    pub(super) fn new(graph: &GateGraph) -> Self {
        let (mut heads, mut room) = (Vec::new(), 0);
        for size in &graph.level_sizes {
            heads.extend([room, room + size + 1]);
            room += 2 * (size + 1);
        }
        let tickets = graph.levels.iter().map(|level| 4 * level).collect();
        let busy = vec![0; heads.len() / 64 + 1];
        Self { tickets, entries: vec![0; room as usize], tails: heads.clone(), heads, busy }
    }

    /// The first bucket of the data inputs and the outputs.
    #[inline(always)]
    pub(super) fn first_end_bucket(&self) -> usize {
        self.heads.len() - 2
    }

    /// Says in which of its level's buckets a gate goes. The queue must be empty.
    #[inline(always)]
    pub(super) fn set_has_fault(&mut self, gate: usize, has_fault: bool) {
        debug_assert!(self.next_busy(0).is_none());
        self.tickets[gate] = self.tickets[gate] & !HAS_FAULT | (HAS_FAULT * u32::from(has_fault));
    }

    /// # Safety
    /// Each must be a gate of the graph that the queue was made for.
    #[inline(always)]
    pub(super) unsafe fn push_all(&mut self, gates: impl IntoIterator<Item = u32>) {
        let (tickets, entries, tails) = (&mut self.tickets[..], &mut self.entries[..], &mut self.tails[..]);
        let busy = &mut self.busy[..];
        for gate in gates {
            // SAFETY: a gate's ticket names a bucket of its level, and the gate is counted there at most once.
            unsafe {
                let ticket = *tickets.at(gate as usize);
                let bucket = (ticket >> 1) as usize;
                let tail = *tails.at(bucket);
                *tickets.at_mut(gate as usize) = ticket | QUEUED;
                *entries.at_mut(tail as usize) = gate;
                *tails.at_mut(bucket) = tail + (!ticket & QUEUED);
                *busy.at_mut(bucket / 64) |= 1 << (bucket % 64);
            }
        }
    }

    /// The first bucket from this one on that has gates.
    #[inline(always)]
    pub(super) fn next_busy(&self, from: usize) -> Option<usize> {
        let (mut word, mut bits) = (from / 64, self.busy[from / 64] & u64::MAX << (from % 64));
        while bits == 0 {
            word += 1;
            bits = *self.busy.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// Empties a bucket.
    #[inline(always)]
    pub(super) fn take(&mut self, bucket: usize) -> Bucket<'_> {
        self.busy[bucket / 64] &= !(1 << (bucket % 64));
        let head = self.heads[bucket];
        let tail = std::mem::replace(&mut self.tails[bucket], head);
        let gates = &self.entries[head as usize..tail as usize];
        Bucket { gates, tickets: &mut self.tickets, idle_ticket: 2 * bucket as u32 }
    }

    pub(super) fn clear(&mut self) {
        while let Some(bucket) = self.next_busy(0) {
            let Bucket { gates, tickets, idle_ticket } = self.take(bucket);
            gates.iter().for_each(|&gate| tickets[gate as usize] = idle_ticket);
        }
    }
}
