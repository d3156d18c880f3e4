//! Making a model smaller without changing what it does.

use hashbrown::HashMap;

use crate::aig::{Aig, Lit};
use crate::bisimulation::bisimilar_latches;
use crate::control::Control;
use crate::model::Model;

/// Each round hashes the whole model, and a shift register takes one for each stage, so there has to be a limit.
const MOST_ROUNDS: usize = 400;

impl Model {
    /// The model with each node replaced by its equal, which is itself or an earlier node that stands for itself,
    /// and without what cannot reach the output.
    pub(crate) fn merged(&self, equals: &[Lit]) -> Self {
        // Merging makes constants, and these leave more nodes unread.
        let merged = self.cone(equals);
        merged.cone(&merged.identity())
    }

    /// The model without the latches that structure alone shows to be equal to another, or to stay at 0.
    pub fn reduced(&self, control: &Control) -> Self {
        let model = self.cone(&self.identity());
        model.merged(&bisimilar_latches(&model, control)).hashed(control)
    }

    /// Takes every latch to stay at 0, and splits them until their next values hash alike under that assumption.
    /// Unlike bisimulation this sees logic simplify, as `p AND NOT q` does once `p` and `q` are merged.
    fn hashed(self, control: &Control) -> Self {
        let (mut equals, latches) = (self.identity(), self.latch_nodes());
        equals[latches.clone()].fill(Lit::FALSE);
        for _ in (0..MOST_ROUNDS).take_while(|_| !control.is_over()) {
            control.add_work(40 * self.graph.len() as u64);
            let mut graph = Aig::with_variables(0);
            let variables: Vec<Lit> =
                [Lit::FALSE].into_iter().chain((1..latches.end).map(|_| graph.variable())).collect();
            let state: Vec<Lit> = equals[latches.clone()].iter().map(|equal| equal.through(&variables)).collect();
            let next = self.state_after(&self.unroll(&mut graph, &state));
            let mut leaders = HashMap::<_, _>::from([((Lit::FALSE, Lit::FALSE), Lit::FALSE)]);
            let mut has_split = false;
            for (latch, next) in latches.clone().zip(next) {
                let leader = *leaders.entry((equals[latch], next)).or_insert(Lit::of(latch));
                has_split |= std::mem::replace(&mut equals[latch], leader) != leader;
            }
            if !has_split {
                return self.merged(&equals);
            }
        }
        self
    }

    fn cone(&self, equals: &[Lit]) -> Self {
        let mut is_needed = vec![false; self.graph.len()];
        let mut pending = vec![self.bad];
        while let Some(lit) = pending.pop() {
            let node = lit.through(equals).node();
            if !std::mem::replace(&mut is_needed[node], true) {
                pending.extend(self.graph.pins(node).into_iter().flatten());
                pending.extend(self.latch_nodes().contains(&node).then(|| self.next_of(Lit::of(node))));
            }
        }
        let latches: Vec<usize> = self.latch_nodes().filter(|&node| is_needed[node]).collect();
        let mut graph = Aig::with_variables(self.inputs + latches.len());
        let mut map = self.identity();
        latches.iter().enumerate().for_each(|(place, &node)| map[node] = Lit::of(1 + self.inputs + place));
        let copy = |lit: Lit, map: &[Lit]| lit.through(equals).through(map);
        for node in (0..self.graph.len()).filter(|&node| is_needed[node]) {
            if let Some([a, b]) = self.graph.pins(node) {
                map[node] = graph.and(copy(a, &map), copy(b, &map));
            }
        }
        let next = latches.iter().map(|&node| copy(self.next_of(Lit::of(node)), &map)).collect();
        Self { graph, inputs: self.inputs, next, bad: copy(self.bad, &map) }
    }
}
