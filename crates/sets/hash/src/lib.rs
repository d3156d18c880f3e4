//! Fault sets as hash tables.

use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashSet;
use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

/// One multiplication, which spreads consecutive numbers evenly.
#[derive(Default)]
struct Multiplier(u64);

impl Hasher for Multiplier {
    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.0 = (self.0 ^ u64::from(number)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

/// A hashbrown table.
#[derive(Debug, Default)]
pub struct TableSet(HashSet<u32, BuildHasherDefault<Multiplier>>);

impl TableSet {
    /// Copying a table whole is far quicker than hashing its members again.
    #[inline]
    fn copy(&mut self, other: &Self) {
        if other.0.len() > 2 {
            return self.0.clone_from(&other.0);
        }
        self.empty_for(4);
        self.0.extend(&other.0);
    }

    /// A table that is much too large would be slow to walk and to copy.
    #[inline]
    fn empty_for(&mut self, members: usize) {
        self.0.clear();
        self.0.shrink_to(4 * members.max(4));
    }
}

impl FaultSet for TableSet {
    /// The table in which a result is built.
    type Pool = Self;

    fn pool(_: usize) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, result: &mut Self) -> bool {
        let (small, large) = if a.0.len() < b.0.len() { (a, b) } else { (b, a) };
        let bound = operation.bound(a.0.len(), b.0.len());
        if own.bits == 0 && (bound == 0 || small.is_empty()) {
            let nothing = Self::default();
            let source = if bound == 0 { &nothing } else { large };
            let changes = self.0 != source.0;
            if changes {
                self.copy(source);
            }
            return changes;
        }
        match operation {
            _ if bound == 0 => result.empty_for(4),
            Operation::Union => {
                result.copy(large);
                small.0.iter().for_each(|&fault| _ = result.0.insert(fault));
            }
            Operation::Intersection => {
                result.empty_for(bound);
                result.0.extend(small.0.iter().filter(|fault| large.0.contains(*fault)));
            }
            Operation::Difference => {
                result.copy(a);
                if b.0.len() < a.0.len() {
                    b.0.iter().for_each(|fault| _ = result.0.remove(fault));
                } else {
                    result.0.retain(|fault| !b.0.contains(fault));
                }
            }
        }
        own.faults().for_each(|fault| _ = result.0.insert(fault));
        std::mem::swap(self, result);
        self.0 != result.0
    }

    fn insert(&mut self, fault: u32, _: &mut Self) {
        self.0.insert(fault);
    }

    fn remove(&mut self, fault: u32, _: &mut Self) {
        self.0.remove(&fault);
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, _: &Self) -> u32 {
        faults.faults().filter(|fault| self.0.contains(fault)).fold(0, |bits, fault| bits | 1 << (fault % 32))
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn equals(&self, other: &Self, _: &Self) -> bool {
        self.0 == other.0
    }

    fn for_each(&self, _: &Self, visit: impl FnMut(u32)) {
        self.0.iter().copied().for_each(visit);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::TableSet>();
    }
}
