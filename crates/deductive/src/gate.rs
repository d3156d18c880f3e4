//! The deduction at one gate.

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

use crate::sites::OwnFaults;

/// The faults that flip the AND of two bits, from those that flip each. `good` has the first pin's good value at
/// bit 0 and the second's at bit 1. Gives whether `out` may have changed.
#[inline(always)]
pub(crate) fn conjoin<S: FaultSet>(
    out: &mut S,
    [a, b]: [&S; 2],
    good: usize,
    own: &OwnFaults,
    has_state: bool,
    pool: &mut S::Pool,
) -> bool {
    // A fault must flip every pin that is 0, and none that is 1 beside such a pin.
    let operation = (&[Operation::Intersection, Operation::Difference, Operation::Difference, Operation::Union])[good];
    let (left, right) = std::hint::select_unpredictable(good & 1 == 1, (b, a), (a, b));
    let (mut added, mut masked) = (own.all, 0);
    if !has_state {
        added.bits = own.flipping(good, [0, 0]);
    } else if own.all.bits != 0 {
        // The node's own faults can come back to its pins through the flip-flops.
        let (in_a, in_b) = (a.among(own.all, pool), b.among(own.all, pool));
        let (in_left, in_right) = std::hint::select_unpredictable(good & 1 == 1, (in_b, in_a), (in_a, in_b));
        let (passed, flips) = (operation.on_bits(in_left, in_right), own.flipping(good, [in_a, in_b]));
        (added.bits, masked) = (flips & !passed, passed & !flips);
    }
    let changed = out.update(operation, left, right, added, pool);
    if masked != 0 {
        remove_all(out, Neighbours { bits: masked, ..added }, pool);
    }
    changed | (masked != 0)
}

#[cold]
fn remove_all<S: FaultSet>(set: &mut S, faults: Neighbours, pool: &mut S::Pool) {
    faults.faults().for_each(|fault| set.remove(fault, pool));
}

/// Every set but the one that is being written.
pub(crate) struct Others<'a, S> {
    before: &'a [S],
    after: &'a [S],
}

impl<'a, S> Others<'a, S> {
    #[inline(always)]
    pub(crate) fn around(sets: &'a mut [S], index: usize) -> (&'a mut S, Self) {
        let (before, rest) = sets.split_at_mut(index);
        let (set, after) = rest.split_first_mut().expect("every node has a set");
        (set, Self { before, after })
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> &'a S {
        if index < self.before.len() { &self.before[index] } else { &self.after[index - self.before.len() - 1] }
    }
}
