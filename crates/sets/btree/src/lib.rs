//! Fault sets as balanced search trees.

use std::collections::BTreeSet;

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

/// Up to this many changes are made in the tree. More are quicker as a new tree, built from sorted members.
const MOST_EDITS: usize = 4;

/// The standard library's B-tree.
#[derive(Debug, Default)]
pub struct TreeSet(BTreeSet<u32>);

impl FaultSet for TreeSet {
    /// The members of the result in hand, so that no tree is built unless something changed.
    type Pool = Vec<u32>;

    fn pool(_: usize) -> Vec<u32> {
        Vec::new()
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, result: &mut Vec<u32>) -> bool {
        result.clear();
        match operation {
            _ if operation.bound(a.0.len(), b.0.len()) == 0 => {}
            _ if b.is_empty() => result.extend(&a.0),
            _ if a.is_empty() => result.extend(&b.0),
            Operation::Union => result.extend(a.0.union(&b.0)),
            Operation::Intersection => result.extend(a.0.intersection(&b.0)),
            Operation::Difference => result.extend(a.0.difference(&b.0)),
        }
        for fault in own.faults() {
            if let Err(place) = result.binary_search(&fault) {
                result.insert(place, fault);
            }
        }
        let Some((edits, count)) = self.few_edits(result) else {
            self.0 = result.iter().copied().collect();
            return true;
        };
        for &(fault, joins) in &edits[..count] {
            _ = if joins { self.0.insert(fault) } else { self.0.remove(&fault) };
        }
        count > 0
    }

    fn insert(&mut self, fault: u32, _: &mut Vec<u32>) {
        self.0.insert(fault);
    }

    fn remove(&mut self, fault: u32, _: &mut Vec<u32>) {
        self.0.remove(&fault);
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, _: &Vec<u32>) -> u32 {
        faults.faults().filter(|fault| self.0.contains(fault)).fold(0, |bits, fault| bits | 1 << (fault % 32))
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn equals(&self, other: &Self, _: &Vec<u32>) -> bool {
        self.0 == other.0
    }

    fn for_each(&self, _: &Vec<u32>, visit: impl FnMut(u32)) {
        self.0.iter().copied().for_each(visit);
    }
}

impl TreeSet {
    /// The faults that must join or leave to give `wanted`, and how many, unless they are too many.
    fn few_edits(&self, wanted: &[u32]) -> Option<([(u32, bool); MOST_EDITS], usize)> {
        if self.0.len().abs_diff(wanted.len()) > MOST_EDITS {
            return None;
        }
        let (mut edits, mut count) = ([(0, false); MOST_EDITS], 0);
        let mut note = |edit| {
            *edits.get_mut(count)? = edit;
            count += 1;
            Some(())
        };
        let mut wanted = wanted.iter().copied().peekable();
        for &member in &self.0 {
            while let Some(fault) = wanted.next_if(|&fault| fault < member) {
                note((fault, true))?;
            }
            if wanted.next_if_eq(&member).is_none() {
                note((member, false))?;
            }
        }
        wanted.try_for_each(|fault| note((fault, true)))?;
        Some((edits, count))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::TreeSet>();
    }
}
