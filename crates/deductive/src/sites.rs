//! The numbers that faults have in the sets.

use stuckat_core::fault_set::Neighbours;
use stuckat_kernel::Effect;

/// The faults that do the same to the same node. No test tells them apart, so they share one number.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) node: usize,
    pub(crate) effect: Effect,
    /// Their places in the job's list.
    pub(crate) faults: Vec<usize>,
}

/// A node's own faults.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OwnFaults {
    /// The first one's number.
    first: u32,
    /// Four bits for each effect, one for each number from `first` on.
    effects: u16,
}

impl OwnFaults {
    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.effects == 0
    }

    /// The bit of the fault with that effect in its group, or 0 if there is none.
    #[inline(always)]
    pub(crate) fn with(self, effect: Effect) -> u32 {
        u32::from(self.effects >> (4 * effect as u32) & 15) << (self.first % 32)
    }

    #[inline(always)]
    pub(crate) fn all(self) -> Neighbours {
        let bits = [Effect::Zero, Effect::One, Effect::PinAOne, Effect::PinBOne].map(|effect| self.with(effect));
        Neighbours { group: self.first / 32, bits: bits[0] | bits[1] | bits[2] | bits[3] }
    }

    pub(crate) fn add(&mut self, number: u32, effect: Effect) {
        if self.is_empty() {
            self.first = number;
        }
        self.effects |= 1 << (4 * effect as u32 + number - self.first);
    }

    pub(crate) fn remove(&mut self, effect: Effect) {
        self.effects &= !(15 << (4 * effect as u32));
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
