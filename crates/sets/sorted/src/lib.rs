//! Fault sets as sorted arrays.

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

/// When one operand is this many times as long as the other, searching it is quicker than walking it.
const LOPSIDED: usize = 8;

/// A sorted `Vec`, which keeps its memory from one result to the next.
#[derive(Debug, Default)]
pub struct SortedSet(Vec<u32>);

impl FaultSet for SortedSet {
    /// Room to build a result in.
    type Pool = Box<[u32]>;

    fn pool(faults: usize) -> Box<[u32]> {
        vec![0; faults + 1].into()
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, room: &mut Box<[u32]>) -> bool {
        let (a, b) = (&a.0[..], &b.0[..]);
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let mut len = match operation {
            _ if operation.bound(a.len(), b.len()) == 0 => 0,
            _ if short.is_empty() && own.bits == 0 => return self.assign(long),
            Operation::Union => merge::<true, true, true>(long, short, room),
            Operation::Intersection => merge::<false, true, false>(long, short, room),
            Operation::Difference if a.len() < b.len() => merge::<false, false, true>(b, a, room),
            Operation::Difference => merge::<true, false, false>(a, b, room),
        };
        for fault in own.faults() {
            if let Err(place) = room[..len].binary_search(&fault) {
                room.copy_within(place..len, place + 1);
                room[place] = fault;
                len += 1;
            }
        }
        self.assign(&room[..len])
    }

    fn insert(&mut self, fault: u32, _: &mut Box<[u32]>) {
        if let Err(place) = self.0.binary_search(&fault) {
            self.0.insert(place, fault);
        }
    }

    fn remove(&mut self, fault: u32, _: &mut Box<[u32]>) {
        if let Ok(place) = self.0.binary_search(&fault) {
            self.0.remove(place);
        }
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, _: &Box<[u32]>) -> u32 {
        let first = 32 * faults.group + faults.bits.trailing_zeros();
        faults.bits_in(self.0[self.0.partition_point(|&fault| fault < first)..].iter().copied())
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn equals(&self, other: &Self, _: &Box<[u32]>) -> bool {
        self.0 == other.0
    }

    fn for_each(&self, _: &Box<[u32]>, visit: impl FnMut(u32)) {
        self.0.iter().copied().for_each(visit);
    }
}

impl SortedSet {
    #[inline(always)]
    fn assign(&mut self, members: &[u32]) -> bool {
        let changes = self.0.len() != members.len() || (!members.is_empty() && self.0 != members);
        if changes {
            self.0.clear();
            self.0.extend_from_slice(members);
        }
        changes
    }
}

/// Keeps the faults that are in `long` alone, in both or in `short` alone, as told. Gives how many that is.
#[inline]
fn merge<const LONG: bool, const BOTH: bool, const SHORT: bool>(long: &[u32], short: &[u32], out: &mut [u32]) -> usize {
    let (mut i, mut j, mut len) = (0, 0, 0);
    let copy = |run: &[u32], out: &mut [u32], len: &mut usize| {
        out[*len..][..run.len()].copy_from_slice(run);
        *len += run.len();
    };
    if long.len() >= LOPSIDED * short.len() {
        for &fault in short {
            let below = long[i..].partition_point(|&other| other < fault);
            if LONG {
                copy(&long[i..][..below], out, &mut len);
            }
            let is_shared = long.get(i + below) == Some(&fault);
            out[len] = fault;
            len += usize::from(if is_shared { BOTH } else { SHORT });
            i += below + usize::from(is_shared);
        }
        j = short.len();
    }
    // Which operand is next cannot be predicted, so the loop has no branch on it.
    while let (Some(&x), Some(&y)) = (long.get(i), short.get(j)) {
        out[len] = x.min(y);
        len += usize::from((LONG & (x < y)) | (BOTH & (x == y)) | (SHORT & (x > y)));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    if LONG && i < long.len() {
        copy(&long[i..], out, &mut len);
    } else if SHORT && j < short.len() {
        copy(&short[j..], out, &mut len);
    }
    len
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::SortedSet>();
    }
}
