//! The fault list pool of Zaychenko, Parfentiy and Kteiman, as their paper has it.
//!
//! A set is a sorted array of fixed size, which a pool owns. An operation bounds its result, takes an array of that
//! size, and adds the gate's own faults on its way, at the places that a binary search finds in both operands.

mod leading;
mod merge;
mod pool;
mod window;

use std::hint::select_unpredictable;
use std::ops::Range;

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

use merge::Merge;
use pool::Array;
pub use pool::Pool;
use window::{END, WIDTH, differ, read, search, write};

/// A sorted array in the fault list pool.
#[derive(Debug, Default)]
pub struct PooledArray {
    array: Array,
    len: u32,
}

impl PooledArray {
    /// The slots of the pool that hold its members.
    #[inline(always)]
    fn members(&self, pool: &Pool) -> Range<usize> {
        let start = pool.start(self.array);
        start..start + self.len as usize
    }

    /// The slot that has the fault, or else the one where it belongs.
    #[inline(always)]
    fn find(&self, fault: u32, pool: &Pool) -> usize {
        let members = self.members(pool);
        search(&pool.slots, members.start, members.end, fault)
    }

    /// Overwrites its members with the `len` of another array. Gives whether that changed it.
    #[inline(always)]
    fn copy(&mut self, other: Array, len: usize, pool: &mut Pool) -> bool {
        let (from, to, slots) = (pool.start(other), pool.start(self.array), &mut pool.slots[..]);
        let (mut changed, mut at) = (self.len as usize != len, 0);
        loop {
            let window = read(slots, from + at);
            changed |= differ(&window, &read(slots, to + at));
            write(slots, to + at, window);
            at += WIDTH;
            if at >= len {
                break;
            }
        }
        write(slots, to + len, [END; WIDTH]);
        self.len = len as u32;
        changed
    }
}

impl FaultSet for PooledArray {
    type Pool = Pool;

    fn pool(faults: usize) -> Pool {
        assert!(faults <= END as usize, "a batch has fewer than 2^31 faults");
        Pool::new()
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, pool: &mut Pool) -> bool {
        let bound = operation.bound(a.len as usize, b.len as usize) + own.bits.count_ones() as usize;
        // Many results are one operand or nothing, and the set's own array has room for those.
        if (own.bits | a.len.min(b.len) == 0) & (bound.max(1) <= self.array.room as usize) {
            let operand = select_unpredictable(a.len == 0, b.array, a.array);
            return self.copy(select_unpredictable(bound == 0, Array::default(), operand), bound, pool);
        }
        let array = pool.take(bound);
        let (start, operands) = (pool.start(array), [a.members(pool), b.members(pool)]);
        let mut merge = Merge::new(&mut pool.slots, operation, operands, start);
        for fault in own.faults() {
            merge.add(fault);
        }
        let result = Self { array, len: (merge.finish() - start) as u32 };
        let changed = !result.equals(self, pool);
        pool.give(std::mem::replace(self, result).array);
        changed
    }

    fn insert(&mut self, fault: u32, pool: &mut Pool) {
        if pool.slots[self.find(fault, pool)] == fault {
            return;
        }
        if self.len == self.array.room {
            let (members, larger) = (self.members(pool), pool.take(self.len as usize + 1));
            let start = pool.start(larger);
            pool.slots.copy_within(members.start..members.end + WIDTH, start);
            pool.give(std::mem::replace(&mut self.array, larger));
        }
        let (place, end) = (self.find(fault, pool), self.members(pool).end);
        pool.slots.copy_within(place..end + WIDTH, place + 1);
        pool.slots[place] = fault;
        self.len += 1;
    }

    fn remove(&mut self, fault: u32, pool: &mut Pool) {
        let (place, end) = (self.find(fault, pool), self.members(pool).end);
        if pool.slots[place] == fault {
            pool.slots.copy_within(place + 1..=end, place);
            self.len -= 1;
        }
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, pool: &Pool) -> u32 {
        let first = self.find(32 * faults.group + faults.bits.trailing_zeros(), pool);
        faults.bits_in(pool.slots[first..].iter().copied())
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    fn equals(&self, other: &Self, pool: &Pool) -> bool {
        if self.len != other.len {
            return false;
        }
        let (own, others) = (pool.start(self.array), pool.start(other.array));
        let mut at = 0;
        while at < self.len as usize {
            if differ(&read(&pool.slots, own + at), &read(&pool.slots, others + at)) {
                return false;
            }
            at += WIDTH;
        }
        true
    }

    fn for_each(&self, pool: &Pool, visit: impl FnMut(u32)) {
        pool.slots[self.members(pool)].iter().copied().for_each(visit);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::PooledArray>();
    }
}
