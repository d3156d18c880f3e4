//! The operations on a page: a set's members among 32,768 faults.
//!
//! Neither the operation nor the lines that an operand has can be predicted, so nothing here branches on them.

use std::hint::select_unpredictable;

use stuckat_core::fault_set::{Neighbours, Operation};

use crate::line::{DENSE_LINES, GROUPS, Line};
use crate::pool::{DISCARD, LINES, Page, Pool, ZEROS};

#[inline(always)]
fn line_of(group: u32) -> u32 {
    group / GROUPS as u32 % LINES as u32
}

/// Clears the lowest bit that is set and gives its position, or 0 if there is none.
#[inline(always)]
fn take_lowest(bits: &mut u64) -> u32 {
    let lowest = bits.trailing_zeros() % 64;
    *bits &= bits.wrapping_sub(1);
    lowest
}

impl Page {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.stored == 0
    }

    #[inline(always)]
    fn has(&self, line: u32) -> bool {
        self.stored >> line & 1 == 1
    }

    /// The place of a line, which is that of zeros if it is not stored.
    #[inline(always)]
    fn find(&self, line: u32) -> usize {
        let below = (self.stored & ((1 << line) - 1)).count_ones();
        select_unpredictable(self.has(line), self.place + below, ZEROS) as usize
    }

    /// Moves to a block with room for so many lines, and takes the first `kept` along.
    #[cold]
    fn grow<const REUSE: bool>(&mut self, lines: usize, kept: usize, pool: &mut Pool<REUSE>) {
        let room = lines.next_power_of_two();
        let place = pool.take(room);
        for line in 0..kept {
            *pool.lines_mut().at(place as usize + line) = *pool.line(self.place as usize + line);
        }
        pool.give(self.place, self.room as usize);
        (self.place, self.room) = (place, room as u32);
    }

    /// Gives its block back.
    pub(crate) fn release<const REUSE: bool>(self, pool: &mut Pool<REUSE>) {
        pool.give(self.place, self.room as usize);
    }

    /// Becomes the result of the operation with `own` added, in one pass that also compares it with the old members.
    #[inline(always)]
    pub(crate) fn combine<const REUSE: bool, const BOUNDS: bool>(
        &mut self,
        operation: Operation,
        operands: [&Self; 2],
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        if pool.dense_lines == 0 {
            self.combine_sparse::<REUSE, BOUNDS>(operation, operands, own, pool)
        } else if pool.dense_lines == 1 {
            self.combine_dense::<REUSE, 1>(operation, operands, own, pool)
        } else if pool.dense_lines == 2 {
            self.combine_dense::<REUSE, 2>(operation, operands, own, pool)
        } else {
            self.combine_dense::<REUSE, DENSE_LINES>(operation, operands, own, pool)
        }
    }

    #[inline(always)]
    fn combine_sparse<const REUSE: bool, const BOUNDS: bool>(
        &mut self,
        operation: Operation,
        [a, b]: [&Self; 2],
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        let (a, b, own_line) = (*a, *b, line_of(own.group));
        let keeps = |a, b| if BOUNDS { i64::from(operation.on_bits(a, b) as i32) as u64 } else { u64::MAX };
        let bound = a.stored & (b.stored | keeps(u32::MAX, 0)) | b.stored & keeps(0, u32::MAX);
        let mut to_do = bound | u64::from(own.bits != 0) << own_line;
        if BOUNDS && to_do.count_ones() > self.room {
            self.grow(to_do.count_ones() as usize, self.stored.count_ones() as usize, pool);
        }
        let [own_mask, no_mask, ..] = Line::only_group(own.group % GROUPS as u32);
        let (mut stored, mut differences, mut lines) = (0u64, Line::default(), pool.lines_mut());
        loop {
            if !BOUNDS && stored.count_ones() == self.room {
                self.grow(self.room as usize + 1, self.room as usize, pool);
                lines = pool.lines_mut();
            }
            let line = take_lowest(&mut to_do);
            let (in_a, in_b) = (*lines.at(a.find(line)), *lines.at(b.find(line)));
            let mask = select_unpredictable(line == own_line, own_mask, no_mask);
            let result = Line::combine(operation, &in_a, &in_b, own.bits, mask);
            let (is_kept, next) = (result.any(), self.place + stored.count_ones());
            stored = select_unpredictable(is_kept, stored | 1 << line, stored);
            let old = lines.at(select_unpredictable(is_kept, next, DISCARD) as usize);
            differences.note_differences(old, &result);
            *old = result;
            if to_do == 0 {
                return (std::mem::replace(&mut self.stored, stored) != stored) | differences.any();
            }
        }
    }

    /// An empty page of a dense pool has a block of zeros, or else the place of the pool's.
    #[inline(always)]
    fn combine_dense<const REUSE: bool, const COUNT: usize>(
        &mut self,
        operation: Operation,
        [a, b]: [&Self; 2],
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        if self.room == 0 {
            self.grow(COUNT, COUNT, pool);
        }
        let (mut lines, masks) = (pool.lines_mut(), Line::only_group(own.group));
        let (in_a, in_b) = (*lines.block::<COUNT>(a.place), *lines.block::<COUNT>(b.place));
        let (old, mut members, mut differences) = (lines.block::<COUNT>(self.place), Line::default(), Line::default());
        for line in 0..COUNT {
            let result = Line::combine(operation, &in_a[line], &in_b[line], own.bits, &masks[line]);
            differences.note_differences(&old[line], &result);
            members.note_differences(&Line::default(), &result);
            old[line] = result;
        }
        self.stored = select_unpredictable(members.any(), (1 << COUNT) - 1, 0);
        differences.any()
    }

    /// Becomes the result of an operation between itself and some faults.
    pub(crate) fn edit<const REUSE: bool>(&mut self, operation: Operation, faults: Neighbours, pool: &mut Pool<REUSE>) {
        let line = line_of(faults.group);
        if self.has(line) {
            let mut lines = pool.lines_mut();
            let word = &mut lines.at(self.find(line)).0[faults.group as usize % GROUPS];
            let changed = operation.on_bits(*word, faults.bits);
            if changed != 0 {
                return *word = changed;
            }
        }
        let [mut operand, mut result] = pool.spares;
        operand.combine::<REUSE, true>(Operation::Union, [&Self::default(); 2], faults, pool);
        result.combine::<REUSE, true>(operation, [self, &operand], Neighbours::NONE, pool);
        pool.spares = [operand, std::mem::replace(self, result)];
    }

    #[inline(always)]
    pub(crate) fn among<const REUSE: bool>(&self, faults: Neighbours, pool: &Pool<REUSE>) -> u32 {
        let line = line_of(faults.group);
        let place = if pool.dense_lines > 0 { (self.place + line) as usize } else { self.find(line) };
        pool.line(place).0[faults.group as usize % GROUPS] & faults.bits
    }

    #[inline(always)]
    pub(crate) fn equals<const REUSE: bool>(&self, other: &Self, pool: &Pool<REUSE>) -> bool {
        if self.stored != other.stored {
            return false;
        }
        for index in 0..self.stored.count_ones() {
            let (own, others) = (pool.line((self.place + index) as usize), pool.line((other.place + index) as usize));
            let mut differences = Line::default();
            differences.note_differences(own, others);
            if differences.any() {
                return false;
            }
        }
        true
    }

    /// Visits the members, given the number of the page's first group.
    #[inline]
    pub(crate) fn for_each<const REUSE: bool>(&self, first: u32, pool: &Pool<REUSE>, visit: &mut impl FnMut(u32)) {
        let mut to_do = self.stored;
        for place in (self.place as usize..).take(to_do.count_ones() as usize) {
            let (first, line) = (first + GROUPS as u32 * take_lowest(&mut to_do), pool.line(place));
            let mut in_use = (0..GROUPS).fold(0, |in_use, group| in_use | u64::from(line.0[group] != 0) << group);
            while in_use != 0 {
                let group = take_lowest(&mut in_use);
                Neighbours { group: first + group, bits: line.0[group as usize] }.faults().for_each(&mut *visit);
            }
        }
    }
}
