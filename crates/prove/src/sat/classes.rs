//! Classes of nodes that have been equal, or opposite, in every simulation so far.

use hashbrown::HashMap;
use stuckat_kernel::simd::Lanes;

use crate::aig::Lit;
use crate::model::Model;
use crate::simulator::Simulator;

#[derive(Clone, Debug)]
pub(super) struct Classes {
    /// For each node, its class's first node, inverted if the two are opposite.
    pub(super) equals: Vec<Lit>,
    /// The nodes that are not first in their class, in order.
    followers: Vec<usize>,
}

impl Classes {
    /// One class: each node is taken to keep the value that it has in the start state with all inputs at 0.
    pub(super) fn new(model: &Model) -> Self {
        let mut simulator = Simulator::new(model);
        simulator.settle();
        let equals = simulator.values.iter().map(|value| Lit::FALSE.inverted_if(value.get(0))).collect();
        Self { equals, followers: (1..model.graph.len()).collect() }
    }

    /// The lanes in which every class holds.
    pub(super) fn holding(&self, simulator: &Simulator<'_>) -> Lanes {
        let broken = |&node: &usize| simulator.values[node] ^ simulator.get(self.equals[node]);
        !self.followers.iter().map(broken).fold(Lanes::NONE, |all, lanes| all | lanes)
    }

    /// Splits the classes by their values in some lanes, and says whether any did split.
    pub(super) fn split(&mut self, simulator: &Simulator<'_>, lanes: Lanes) -> bool {
        let mut new_leaders = HashMap::new();
        self.followers.retain(|&node| {
            let old = self.equals[node];
            let broken = (simulator.values[node] ^ simulator.get(old)) & lanes;
            if !broken.is_empty() {
                let own = Lit::of(node).inverted_if(old.is_inverted());
                let leader = *new_leaders.entry((old.node(), broken)).or_insert(own);
                self.equals[node] = leader.inverted_if(old.is_inverted());
            }
            self.equals[node].node() != node
        });
        !new_leaders.is_empty()
    }

    /// Gives a node a class of its own.
    pub(super) fn release(&mut self, node: usize) {
        self.equals[node] = Lit::of(node);
        self.followers.retain(|&follower| follower != node);
    }
}
