//! Operations that write a sorted array of entries.

use std::hint::select_unpredictable;

use stuckat_core::fault_set::{Neighbours, Operation};

use crate::pool::Pool;

/// A group's number in the high half and its members' bits, never all zero, in the low half.
pub(crate) type Entry = u64;

/// When one operand is this many times as long as the other, searching it is quicker than walking it.
const LOPSIDED: usize = 8;

#[inline(always)]
pub(crate) fn entry(group: u32, bits: u32) -> Entry {
    u64::from(group) << 32 | u64::from(bits)
}

#[inline(always)]
pub(crate) fn unpack(entry: Entry) -> Neighbours {
    Neighbours { group: (entry >> 32) as u32, bits: entry as u32 }
}

/// The entries below a group, the group's bits, and the entries above it.
#[inline(always)]
pub(crate) fn split(entries: &[Entry], group: u32) -> (&[Entry], u32, &[Entry]) {
    let (below, rest) = entries.split_at(entries.partition_point(|&other| other < entry(group, 0)));
    match rest {
        [first, above @ ..] if unpack(*first).group == group => (below, *first as u32, above),
        _ => (below, 0, rest),
    }
}

/// A result on its way into a block. With `BOUNDS` the block is large enough from the start, else it grows.
pub(crate) struct Writer<'a, const REUSE: bool, const BOUNDS: bool> {
    pool: &'a mut Pool<REUSE>,
    block: Box<[Entry]>,
    len: usize,
}

impl<'a, const REUSE: bool, const BOUNDS: bool> Writer<'a, REUSE, BOUNDS> {
    #[inline(always)]
    pub(crate) fn new(bound: usize, pool: &'a mut Pool<REUSE>) -> Self {
        // An entry is written before it is known to be kept, so there is one to spare.
        Self { block: pool.take(if BOUNDS { bound + 1 } else { 0 }), len: 0, pool }
    }

    #[inline(always)]
    pub(crate) fn finish(self) -> (Box<[Entry]>, usize) {
        (self.block, self.len)
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        if !BOUNDS && self.len + more > self.block.len() {
            let mut larger = self.pool.take(self.len + more);
            larger[..self.len].copy_from_slice(&self.block[..self.len]);
            self.pool.give(std::mem::replace(&mut self.block, larger));
        }
    }

    /// Appends a group, unless it has no members.
    #[inline(always)]
    pub(crate) fn push(&mut self, group: u32, bits: u32) {
        self.make_room(1);
        self.block[self.len] = entry(group, bits);
        self.len += usize::from(bits != 0);
    }

    #[inline(always)]
    pub(crate) fn extend(&mut self, entries: &[Entry]) {
        if !entries.is_empty() {
            self.make_room(entries.len());
            self.block[self.len..][..entries.len()].copy_from_slice(entries);
            self.len += entries.len();
        }
    }

    /// The operation and the insertion in one: the parts below the gate's own faults, those, and the parts above.
    #[inline(always)]
    pub(crate) fn merge_around(&mut self, operation: Operation, a: &[Entry], b: &[Entry], own: Neighbours) {
        if own.bits == 0 {
            return self.merge(operation, a, b);
        }
        let ((a_below, a_bits, a_above), (b_below, b_bits, b_above)) = (split(a, own.group), split(b, own.group));
        self.merge(operation, a_below, b_below);
        self.push(own.group, operation.on_bits(a_bits, b_bits) | own.bits);
        self.merge(operation, a_above, b_above);
    }

    /// The same for short operands: one loop over all three, whose only branch is its end. An operand may be empty
    /// only if the result is the other.
    #[inline(always)]
    pub(crate) fn merge_short(&mut self, operation: Operation, a: &[Entry], b: &[Entry], own: Neighbours) {
        const END: u32 = u32::MAX;
        let operation = select_unpredictable(a.is_empty() | b.is_empty(), Operation::Union, operation);
        let (a, b) = (select_unpredictable(a.is_empty(), b, a), select_unpredictable(b.is_empty(), a, b));
        let at = |entries: &[Entry], index: usize| {
            unpack(select_unpredictable(index < entries.len(), entries[index.min(entries.len() - 1)], u64::MAX))
        };
        let only_if = |has: bool, bits: u32| bits & u32::from(has).wrapping_neg();
        let (mut i, mut j, mut own_group) = (0, 0, select_unpredictable(own.bits == 0, END, own.group));
        loop {
            let (x, y) = (at(a, i), at(b, j));
            let group = x.group.min(y.group).min(own_group);
            if group == END {
                return;
            }
            let (has_x, has_y, is_own) = (x.group == group, y.group == group, own_group == group);
            let bits = operation.on_bits(only_if(has_x, x.bits), only_if(has_y, y.bits));
            self.push(group, bits | only_if(is_own, own.bits));
            (i, j, own_group) = (i + usize::from(has_x), j + usize::from(has_y), own_group | only_if(is_own, END));
        }
    }

    #[inline(always)]
    fn merge(&mut self, operation: Operation, mut a: &[Entry], mut b: &[Entry]) {
        let [keeps_a, keeps_b] = [operation.on_bits(1, 0) != 0, operation.on_bits(0, 1) != 0];
        if a.len() >= LOPSIDED * b.len() {
            self.search(&mut a, &mut b, keeps_a, |a, b| operation.on_bits(a, b));
        } else if b.len() >= LOPSIDED * a.len() {
            self.search(&mut b, &mut a, keeps_b, |b, a| operation.on_bits(a, b));
        } else {
            // Which operand is next cannot be predicted, so the loop has no branch on it.
            let (mut i, mut j) = (0, 0);
            while i < a.len() && j < b.len() {
                let (x, y) = (unpack(a[i]), unpack(b[j]));
                let (has_x, has_y) = (x.group <= y.group, y.group <= x.group);
                let only_if = |has: bool, bits: u32| bits & u32::from(has).wrapping_neg();
                self.push(x.group.min(y.group), operation.on_bits(only_if(has_x, x.bits), only_if(has_y, y.bits)));
                (i, j) = (i + usize::from(has_x), j + usize::from(has_y));
            }
            (a, b) = (&a[i..], &b[j..]);
        }
        if keeps_a {
            self.extend(if a.is_empty() && keeps_b { b } else { a });
        }
    }

    /// Uses up `short`, and `long` as far as that goes.
    #[inline(always)]
    fn search(&mut self, long: &mut &[Entry], short: &mut &[Entry], keeps_long: bool, word: impl Fn(u32, u32) -> u32) {
        for Neighbours { group, bits } in std::mem::take(short).iter().copied().map(unpack) {
            let (below, long_bits, above) = split(long, group);
            if keeps_long {
                self.extend(below);
            }
            self.push(group, word(long_bits, bits));
            *long = above;
        }
    }

    /// Appends `word(bits, the bitmap's bits)` for each entry, and the gate's own faults.
    #[inline(always)]
    pub(crate) fn filter(
        &mut self,
        entries: &[Entry],
        bitmap: &[u32],
        own: Neighbours,
        word: impl Fn(u32, u32) -> u32,
    ) {
        let part = |out: &mut Self, entries: &[Entry]| {
            for Neighbours { group, bits } in entries.iter().copied().map(unpack) {
                out.push(group, word(bits, bitmap[group as usize]));
            }
        };
        if own.bits == 0 {
            return part(self, entries);
        }
        let (below, bits, above) = split(entries, own.group);
        part(self, below);
        self.push(own.group, word(bits, bitmap[own.group as usize]) | own.bits);
        part(self, above);
    }
}
