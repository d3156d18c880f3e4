//! The deduction at one gate.

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};
use stuckat_kernel::Effect;

use crate::sites::OwnFaults;

/// The faults that flip the AND of two bits, from those that flip each. Gives whether `out` may have changed.
#[inline(always)]
pub(crate) fn conjoin<S: FaultSet>(
    out: &mut S,
    [a, b]: [&S; 2],
    good: [bool; 2],
    own: &OwnFaults,
    pool: &mut S::Pool,
) -> bool {
    // A fault must flip every pin that is 0, and none that is 1 beside such a pin.
    let operation = match u8::from(good[0]) + u8::from(good[1]) {
        0 => Operation::Intersection,
        1 => Operation::Difference,
        _ => Operation::Union,
    };
    let (left, right) = std::hint::select_unpredictable(good[0], (b, a), (a, b));
    let (mut added, mut masked) = (own.all, 0);
    if own.all.bits != 0 {
        // The node's own faults can come back to its pins through the flip-flops.
        let fill = |bit: bool| u32::from(bit).wrapping_neg();
        let (pin_a, pin_b) = (a.among(own.all, pool) ^ fill(good[0]), b.among(own.all, pool) ^ fill(good[1]));
        let forced = (pin_a | own.with(Effect::PinAOne)) & (pin_b | own.with(Effect::PinBOne));
        let forced = (forced | own.with(Effect::One)) & !own.with(Effect::Zero);
        let [passed, flips] = [pin_a & pin_b, forced].map(|value| value ^ fill(good[0] & good[1]));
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
        self.before.get(index).unwrap_or_else(|| &self.after[index - self.before.len() - 1])
    }
}
