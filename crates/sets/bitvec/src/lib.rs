//! Fault sets as bit vectors.

use bitvec::prelude::{BitVec, Lsb0};
use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

type Bits = BitVec<u32, Lsb0>;

/// The words in a cache line.
const LINE: usize = 16;
/// Up to this many words, a pass costs less than the mispredicted branch that would save it.
const SHORT: usize = 4 * LINE;

/// A bit for every fault. It takes its memory when it first has a member, and is not read while it has none.
#[derive(Debug, Default)]
pub struct BitSet {
    bits: Bits,
    has_members: bool,
}

impl BitSet {
    #[inline(always)]
    fn words<'a>(&'a self, zeros: &'a Bits) -> &'a [u32] {
        std::hint::select_unpredictable(self.has_members, &self.bits, zeros).as_raw_slice()
    }

    #[inline(always)]
    fn allocated(&mut self, zeros: &Bits) -> &mut Bits {
        if self.bits.is_empty() {
            self.bits = zeros.clone();
        }
        &mut self.bits
    }

    /// One pass computes, compares and stores, a cache line at a time, and the compiler vectorises it.
    #[inline(always)]
    fn fill(&mut self, operation: Operation, [a, b]: [&[u32]; 2], own: Neighbours, zeros: &Bits) -> bool {
        let out = self.allocated(zeros).as_raw_mut_slice().as_chunks_mut::<LINE>().0;
        let (mut any, mut changes) = ([0; LINE], [0; LINE]);
        let mut groups: [u32; LINE] = std::array::from_fn(|word| word as u32);
        for ((out, a), b) in out.iter_mut().zip(a.as_chunks::<LINE>().0).zip(b.as_chunks::<LINE>().0) {
            let (mut line, a, b) = (*out, *a, *b);
            for word in 0..LINE {
                let new = operation.on_bits(a[word], b[word]) | if groups[word] == own.group { own.bits } else { 0 };
                any[word] |= new;
                changes[word] |= std::mem::replace(&mut line[word], new) ^ new;
                groups[word] += LINE as u32;
            }
            // Keeps the compiler from vectorising across lines, with gathers.
            *std::hint::black_box(out) = line;
        }
        self.has_members = any.iter().fold(0, |all, word| all | word) != 0;
        changes.iter().fold(0, |all, word| all | word) != 0
    }
}

impl FaultSet for BitSet {
    /// A vector of zeros, which stands in for every empty set.
    type Pool = Bits;

    const HAS_BIT_PER_FAULT: bool = true;

    fn pool(faults: usize) -> Bits {
        // Whole lines, so that no loop has a remainder.
        Bits::repeat(false, faults.max(1).next_multiple_of(32 * LINE))
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, zeros: &mut Bits) -> bool {
        let gives_nothing = operation.bound(a.has_members.into(), b.has_members.into()) == 0;
        if zeros.len() > 32 * SHORT && gives_nothing & !self.has_members {
            if own.bits != 0 {
                self.allocated(zeros).as_raw_mut_slice()[own.group as usize] = own.bits;
                self.has_members = true;
            }
            return self.has_members;
        }
        self.fill(operation, [a.words(zeros), b.words(zeros)], own, zeros)
    }

    fn insert(&mut self, fault: u32, zeros: &mut Bits) {
        self.allocated(zeros).set(fault as usize, true);
        self.has_members = true;
    }

    fn remove(&mut self, fault: u32, _: &mut Bits) {
        if self.has_members && self.bits.replace(fault as usize, false) {
            self.has_members = self.bits.as_raw_slice().iter().any(|&word| word != 0);
        }
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, zeros: &Bits) -> u32 {
        self.words(zeros)[faults.group as usize] & faults.bits
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        !self.has_members
    }

    #[inline(always)]
    fn equals(&self, other: &Self, zeros: &Bits) -> bool {
        self.has_members == other.has_members && (!self.has_members || self.words(zeros) == other.words(zeros))
    }

    fn for_each(&self, zeros: &Bits, mut visit: impl FnMut(u32)) {
        if self.has_members {
            let groups = (0..).zip(self.words(zeros)).filter(|(_, bits)| **bits != 0);
            groups.for_each(|(group, &bits)| Neighbours { group, bits }.faults().for_each(&mut visit));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::BitSet>();
    }
}
