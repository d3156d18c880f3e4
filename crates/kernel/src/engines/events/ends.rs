//! Which data inputs, or which outputs, differ from the good circuit's.

use std::ops::Range;

use super::differences::Differences;

/// A list of those of some nodes that differ. It may hold others of them until it is [pruned](Self::prune).
#[derive(Debug)]
pub(super) struct DifferingEnds {
    all: Range<usize>,
    pub(super) nodes: Vec<u32>,
    is_listed: Vec<bool>,
}

impl DifferingEnds {
    pub(super) fn new(all: Range<usize>) -> Self {
        Self { is_listed: vec![false; all.len()], nodes: Vec::new(), all }
    }

    /// Lists a node if it is one of its own, and differs.
    #[inline(always)]
    pub(super) fn note(&mut self, node: usize, differences: &Differences) {
        if self.all.contains(&node) && differences.differs(node) && !self.is_listed[node - self.all.start] {
            self.is_listed[node - self.all.start] = true;
            self.nodes.push(node as u32);
        }
    }

    #[inline(always)]
    pub(super) fn prune(&mut self, differences: &Differences) {
        let mut kept = 0;
        for place in 0..self.nodes.len() {
            let node = self.nodes[place];
            let differs = differences.differs(node as usize);
            self.is_listed[node as usize - self.all.start] = differs;
            self.nodes[kept] = node;
            kept += usize::from(differs);
        }
        self.nodes.truncate(kept);
    }
}
