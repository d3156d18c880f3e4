//! Watches a group's events, and says when another way to simulate it would be cheaper. No answer depends on it.

use std::ops::Range;

/// Measured costs, in the [unit](super::costs) of all others.
const REMEMBERED_EVENT_COST: usize = 45;
pub(super) const FRESH_EVENT_COST: usize = 24;

/// The first vector evaluates all that differs. A round must be longer than this to repay remembering that.
const SHORT_ROUND: usize = 64;

/// Events come in bursts, so a sample is taken to include one idle vector for so many that are left.
const VECTORS_PER_IDLE_REMEMBERED: usize = 32;
const VECTORS_PER_IDLE_FRESH: usize = 48;

/// What a group's events have cost since it took to the way that it is on.
pub(super) struct Trial {
    /// The vectors of the round, from the first one that counts.
    vectors: Range<usize>,
    remembers: bool,
    events: usize,
    differing_gates: usize,
}

impl Trial {
    pub(super) fn new(vectors: Range<usize>) -> Self {
        let remembers = vectors.len() > SHORT_ROUND;
        Self::after(vectors.start + usize::from(remembers)..vectors.end, remembers)
    }

    fn after(vectors: Range<usize>, remembers: bool) -> Self {
        Self { vectors, remembers, events: 0, differing_gates: 0 }
    }

    /// Whether the event kernel should keep its differences from one vector to the next.
    #[inline(always)]
    pub(super) fn remembers(&self) -> bool {
        self.remembers
    }

    /// Takes note of a vector, and gives what the events after it are likely to cost.
    #[inline(always)]
    pub(super) fn note(&mut self, vector: usize, events: usize, differing_gates: usize) -> usize {
        if vector < self.vectors.start {
            return 0;
        }
        self.events += events;
        self.differing_gates += differing_gates;
        let (seen, left) = (vector + 1 - self.vectors.start, self.vectors.end - vector - 1);
        // A short-lived difference takes one event to come and one to go. Starting afresh saves the second.
        if self.remembers && seen > 1 && 5 * self.events > 6 * self.differing_gates {
            *self = Self::after(vector + 1..self.vectors.end, false);
            return 0;
        }
        let (cost, idle) = if self.remembers {
            (REMEMBERED_EVENT_COST, left / VECTORS_PER_IDLE_REMEMBERED)
        } else {
            (FRESH_EVENT_COST, left / VECTORS_PER_IDLE_FRESH)
        };
        cost * self.events / (seen + idle) * left
    }
}
