//! The numbers that faults have in the sets.

use stuckat_core::fault_set::Neighbours;
use stuckat_kernel::Effect;
use stuckat_netlist::Status;

/// The faults that do the same to the same node. No test tells them apart, so they share one number.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) node: usize,
    pub(crate) effect: Effect,
    pub(crate) status: Status,
    /// Their places in the job's list.
    pub(crate) faults: Vec<usize>,
}

/// A node's own faults.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OwnFaults {
    pub(crate) all: Neighbours,
    /// For each effect, the bit of its fault, if it has one.
    effects: [u32; 4],
}

impl OwnFaults {
    #[inline(always)]
    pub(crate) fn with(&self, effect: Effect) -> u32 {
        self.effects[effect as usize]
    }

    pub(crate) fn add(&mut self, number: u32, effect: Effect) {
        let fault = Neighbours::only(number);
        self.effects[effect as usize] = fault.bits;
        self.all = Neighbours { bits: self.all.bits | fault.bits, ..fault };
    }

    pub(crate) fn remove(&mut self, effect: Effect) {
        self.all.bits &= !std::mem::take(&mut self.effects[effect as usize]);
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
