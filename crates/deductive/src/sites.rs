//! The numbers that faults have in the sets.

use std::ops::Range;

use stuckat_core::fault_set::Neighbours;
use stuckat_kernel::Effect;
use stuckat_netlist::Status;

/// The faults that do the same to the same node. No test tells them apart, so they share one number.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) node: u32,
    pub(crate) effect: Effect,
    pub(crate) status: Status,
    /// Their places in the batch's list.
    pub(crate) faults: Range<u32>,
}

impl Site {
    /// Its part of the batch's list.
    pub(crate) fn of<'a, T>(&self, list: &'a [T]) -> &'a [T] {
        &list[self.faults.start as usize..self.faults.end as usize]
    }
}

/// A node's own faults.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OwnFaults {
    pub(crate) all: Neighbours,
    /// Those that flip the node while its pins are good, for the good pins 00, 10, 01 and 11.
    excited: [u32; 4],
    /// For each pin, the fault that makes the node follow that pin alone.
    following: [u32; 2],
}

impl OwnFaults {
    /// Those that flip the node, given its good pins and those that flip each pin.
    #[inline(always)]
    pub(crate) fn flipping(&self, good: usize, [in_a, in_b]: [u32; 2]) -> u32 {
        self.excited[good] ^ (in_a & self.following[0]) ^ (in_b & self.following[1])
    }

    /// Adds a fault, or removes it if it is there.
    pub(crate) fn toggle(&mut self, number: u32, effect: Effect) {
        let fault = Neighbours::only(number);
        self.all = Neighbours { bits: self.all.bits ^ fault.bits, ..fault };
        let (excited_by, follows): (&[usize], _) = match effect {
            Effect::Zero => (&[3], None),
            Effect::One => (&[0, 1, 2], None),
            Effect::PinAOne => (&[2], Some(1)),
            Effect::PinBOne => (&[1], Some(0)),
        };
        excited_by.iter().for_each(|&good| self.excited[good] ^= fault.bits);
        follows.into_iter().for_each(|pin| self.following[pin] ^= fault.bits);
    }
}

/// Puts each site at its number, with gaps so that a node's sites share a group. They must be next to each other.
pub(crate) fn numbered(sites: impl Iterator<Item = Site>) -> Vec<Option<Site>> {
    let (mut numbered, mut node_start) = (Vec::<Option<Site>>::new(), 0);
    for site in sites {
        if numbered.last().and_then(Option::as_ref).is_none_or(|last| last.node != site.node) {
            node_start = numbered.len();
        } else if numbered.len().is_multiple_of(32) {
            let end = numbered.len();
            numbered.splice(node_start..node_start, (node_start..end).map(|_| None));
            node_start = end;
        }
        numbered.push(Some(site));
    }
    numbered
}
