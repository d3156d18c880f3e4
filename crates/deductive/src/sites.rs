//! The numbers that faults have in the sets.

use std::ops::Range;

use stuckat_core::fault_set::Neighbours;
use stuckat_kernel::program::{Site, Terminal};
use stuckat_netlist::Status;
use stuckat_run::LiveFault;

/// The faults of one site. No test tells them apart, so they share one number in the sets.
#[derive(Clone, Debug)]
pub(crate) struct FaultClass {
    pub(crate) site: Site,
    /// What this round has found.
    pub(crate) status: Status,
    /// Their places in the batch's list.
    pub(crate) faults: Range<u32>,
}

impl FaultClass {
    /// Its part of the batch's list.
    pub(crate) fn of<'a, T>(&self, list: &'a mut [T]) -> &'a mut [T] {
        &mut list[self.faults.start as usize..self.faults.end as usize]
    }

    /// Gives its faults their status, and takes away the state with which they came.
    pub(crate) fn report(&self, list: &mut [&mut LiveFault]) {
        for fault in self.of(list) {
            fault.merge_status(self.status);
            fault.clear_state();
        }
    }
}

/// Whether two faults may share a number, given that they have one state. Upsets have no site to share.
pub(crate) fn are_equivalent(a: &LiveFault, b: &LiveFault) -> bool {
    a.site() == b.site() && !a.site().is_nowhere()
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
    pub(crate) fn toggle(&mut self, number: u32, site: Site) {
        let fault = Neighbours::only(number);
        self.all = Neighbours { bits: self.all.bits ^ fault.bits, ..fault };
        // The truth table of the four pairs of pins, in the order of `excited`.
        let (a, b) = (0b1010, 0b1100);
        let flips = site.effect().evaluate(a, b) ^ (a & b);
        (0..4).filter(|pins| flips >> pins & 1 == 1).for_each(|pins| self.excited[pins] ^= fault.bits);
        match site.effect().stuck().0 {
            Terminal::PinA => self.following[1] ^= fault.bits,
            Terminal::PinB => self.following[0] ^= fault.bits,
            Terminal::Output => {}
        }
    }
}

/// Puts each class at its number. Those of one node must be next to each other, and gaps keep them in one group of 32.
pub(crate) fn numbered(classes: impl Iterator<Item = FaultClass>) -> Vec<Option<FaultClass>> {
    let mut numbered: Vec<Option<FaultClass>> = Vec::new();
    let mut first_of_node = 0;
    for class in classes {
        let end = numbered.len();
        let last = numbered.last().and_then(Option::as_ref);
        if class.site.is_nowhere() || last.is_none_or(|last| last.site.node() != class.site.node()) {
            first_of_node = end;
        } else if end.is_multiple_of(32) {
            numbered.splice(first_of_node..first_of_node, (first_of_node..end).map(|_| None));
            first_of_node = end;
        }
        numbered.push(Some(class));
    }
    numbered
}
