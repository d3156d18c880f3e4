//! The event kernel's inner loops, which evaluate the queued gates level by level.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use super::evaluate::{GateFaults, faulty_gate, plain_gate};
use super::kernel::Events;
use super::queue::SOURCE_BUCKETS;
use crate::faults::LaneGroup;
use crate::good::GoodVector;
use crate::program::Literal;
use crate::simd::Word;
use crate::unchecked::Unchecked;

/// What settling the gates at one vector came to.
#[derive(Default)]
pub(super) struct Settled {
    pub(super) evaluated: usize,
    /// As in [`Evaluation`](super::evaluate::Evaluation).
    pub(super) meets_unknown: u64,
    /// Whether any data input or output was evaluated.
    pub(super) has_clocked: bool,
}

impl Events {
    /// The good rails must cover every gate.
    #[inline(always)]
    pub(super) fn settle<W: Word, const RAILS: usize, const REMEMBERS: bool>(
        &mut self,
        group: &LaneGroup,
        good: GoodVector<'_>,
    ) -> Settled {
        assert_eq!(good.rails.len(), 2 * self.graph.gates.len(), "the trace of another circuit");
        let (mut settled, mut next, mut holds_old_state) = (Settled::default(), 0, !REMEMBERS);
        loop {
            let bucket = self.queue.next_busy(next);
            // Starting afresh, a data input differs only if it is evaluated. Its old state is needed up to the sources.
            if holds_old_state && bucket.is_none_or(|bucket| bucket >= SOURCE_BUCKETS) {
                self.differing_data.nodes.iter().for_each(|&node| self.differences.forget(node as usize));
                holds_old_state = false;
            }
            let Some(bucket) = bucket else { return settled };
            if bucket % 2 == 0 {
                self.evaluate::<W, RAILS, REMEMBERS, false>(bucket, group, good, &mut settled);
            } else {
                self.evaluate::<W, RAILS, REMEMBERS, true>(bucket, group, good, &mut settled);
            }
            next = bucket + 1;
        }
    }

    /// Evaluates a bucket, and queues the readers of the gates whose differences changed.
    #[inline(always)]
    fn evaluate<W: Word, const RAILS: usize, const REMEMBERS: bool, const HAS_FAULTS: bool>(
        &mut self,
        bucket: usize,
        group: &LaneGroup,
        good: GoodVector<'_>,
        settled: &mut Settled,
    ) {
        let (gates, fanout, room) = (&self.graph.gates[..], &self.graph.fanout, &mut self.woken[..]);
        let (is_source, is_end) = (bucket < SOURCE_BUCKETS, bucket >= self.queue.first_end_bucket());
        let mut bucket = self.queue.take(bucket);
        let count = bucket.gates.len();
        let mut differences = self.differences.room_for(count, REMEMBERS);
        let mut alarms = REMEMBERS.then(|| self.alarms.room_for(count));
        let (mut woken, mut meets_unknown) = (0, 0);
        for &number in bucket.gates {
            let index = number as usize;
            // SAFETY: only the graph's gates are queued, their pins name its nodes, and `settle` checked that the good
            // rails cover those. There is room for each gate of the bucket. It holds none twice, so its readers fit.
            unsafe {
                let gate = gates.at(index);
                let evaluation = if HAS_FAULTS {
                    let lanes = W::load(self.sites.lanes_on(index));
                    let faults = GateFaults {
                        sites: &self.sites,
                        lanes: lanes.and(W::load(&self.seeds).or(W::load(&self.differing_lanes))),
                        is_seeded: lanes.and(W::load(&self.seeds)).any(),
                        good_select: if is_source { Literal::of(index) } else { gate.pins[0] },
                    };
                    faulty_gate::<W, RAILS>(gate.pins, faults, &differences, good)
                } else {
                    plain_gate::<W, RAILS>(gate.pins, &differences, good)
                };
                let difference = evaluation.difference.within(W::load(group.alive()));
                let has_changed = if let Some(alarms) = &mut alarms {
                    let quiet_vectors = (evaluation.edges | evaluation.meets_unknown >> 1).trailing_zeros() as usize;
                    alarms.set(number, good.bit + 1 + quiet_vectors);
                    differences.set::<W, RAILS>(index, difference)
                } else {
                    differences.add::<W, RAILS>(index, difference)
                };
                meets_unknown |= evaluation.meets_unknown;
                bucket.release(index);
                // The readers are always copied, and count only if the difference changed.
                woken += fanout.copy(gate.readers, room, woken) * usize::from(has_changed);
            }
        }
        self.shares.sample::<W, RAILS>(bucket.gates, &self.differences);
        for &node in if is_end { bucket.gates } else { &[] } {
            self.differing_data.note(node as usize, &self.differences);
            self.differing_outputs.note(node as usize, &self.differences);
        }
        // A vector that starts afresh queues the flip-flops itself.
        if REMEMBERS || !is_end {
            // SAFETY: readers are gates. Those of a data input are at level 0, so they wait for the next vector.
            unsafe { self.queue.push_all(room[..woken].iter().copied()) };
        }
        settled.evaluated += count;
        settled.meets_unknown |= meets_unknown;
        settled.has_clocked |= is_end;
    }
}
