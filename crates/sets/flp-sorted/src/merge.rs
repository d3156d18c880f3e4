//! One operation on two sorted arrays, taken a run at a time.
//!
//! Faults that travel together have nearby numbers, so the operands interleave in runs: members of the first alone, of
//! the second alone, or of both. One step measures the next run, copies a window, and keeps the run or not.

use std::hint::select_unpredictable;
use std::ops::Range;

use stuckat_core::fault_set::Operation;

use crate::window::{END, WIDTH, common_prefix, count_below, read, search, write};

/// An operation in progress. All places are slots of the pool.
pub(crate) struct Merge<'a> {
    slots: &'a mut [u32],
    /// What is left of each operand.
    a: Range<usize>,
    b: Range<usize>,
    /// Where the result's next member goes.
    out: usize,
    /// Masks, which are all ones if the members of `a` alone, of `b` alone and of both are kept.
    keeps: [usize; 3],
}

impl<'a> Merge<'a> {
    #[inline(always)]
    pub(crate) fn new(slots: &'a mut [u32], operation: Operation, [a, b]: [Range<usize>; 2], out: usize) -> Self {
        const ALL: usize = usize::MAX;
        // A branch on the operation cannot be predicted. The rows are intersection, difference and union.
        let keeps = (&[[0, 0, ALL], [ALL, 0, 0], [ALL, ALL, ALL]])[operation as usize];
        Self { slots, a, b, out, keeps }
    }

    /// Finds the fault's place in both operands, combines the parts below it, and appends it.
    #[inline(always)]
    pub(crate) fn add(&mut self, fault: u32) {
        let a_end = search(self.slots, self.a.start, self.a.end, fault);
        let b_end = search(self.slots, self.b.start, self.b.end, fault);
        self.combine_until(a_end, b_end);
        self.a.start = a_end + usize::from(self.slots[a_end] == fault);
        self.b.start = b_end + usize::from(self.slots[b_end] == fault);
        self.slots[self.out] = fault;
        self.out += 1;
    }

    /// Combines what is left, and gives the end of the result.
    #[inline(always)]
    pub(crate) fn finish(mut self) -> usize {
        self.combine_until(self.a.end, self.b.end);
        write(self.slots, self.out, [END; WIDTH]);
        self.out
    }

    /// Combines the members before these places, which must be below all those after either.
    #[inline(always)]
    fn combine_until(&mut self, a_end: usize, b_end: usize) {
        let [keeps_a, keeps_b, keeps_both] = self.keeps;
        let (slots, mut i, mut j, mut out) = (&mut *self.slots, self.a.start, self.b.start, self.out);
        loop {
            let (a_left, b_left) = (a_end - i, b_end - j);
            let may_be_kept = a_left.min(b_left) | (a_left & keeps_a) | (b_left & keeps_b);
            if may_be_kept == 0 {
                break;
            }
            let (a, b) = (read(slots, i), read(slots, j));
            let (a_next, b_next) = (slots[i], slots[j]);
            // Only one of the three runs has members.
            let a_run = count_below(&a, b_next).min(a_left);
            let b_run = count_below(&b, a_next).min(b_left);
            let shared = common_prefix(&a, &b).min(a_left);
            if (a_run | b_run) == WIDTH {
                if a_run == WIDTH {
                    (i, out) = long_run(slots, i..a_end, b_next, keeps_a != 0, out);
                } else {
                    (j, out) = long_run(slots, j..b_end, a_next, keeps_b != 0, out);
                }
                continue;
            }
            let run = read(slots, select_unpredictable(a_next < b_next, i, j));
            write(slots, out, run);
            out += (a_run & keeps_a) | (b_run & keeps_b) | (shared & keeps_both);
            i += a_run | shared;
            j += b_run | shared;
        }
        self.out = out;
    }
}

/// Takes an operand's members below `limit`, whose end is found by search, so a much longer operand is not walked.
/// Gives the operand's next place, and the result's.
#[inline(always)]
fn long_run(slots: &mut [u32], left: Range<usize>, limit: u32, is_kept: bool, mut out: usize) -> (usize, usize) {
    let end = search(slots, left.start, left.end, limit).min(left.end);
    if is_kept {
        slots.copy_within(left.start..end, out);
        out += end - left.start;
    }
    (end, out)
}
