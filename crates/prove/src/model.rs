//! The question that every engine works on.

use std::ops::Range;

use crate::aig::{Aig, Lit};

/// A two-valued state machine with one output. Every latch starts at 0.
///
/// Its nodes are the constant, the inputs, the latches and then the ANDs. A *trace* is a sequence of its inputs, and
/// means the same for a model and for whatever it is reduced to.
#[derive(Clone, Debug)]
pub struct Model {
    /// The logic.
    pub graph: Aig,
    /// The number of inputs.
    pub inputs: usize,
    /// Each latch's next value.
    pub next: Vec<Lit>,
    /// The output. The question is whether it can ever be true.
    pub bad: Lit,
}

impl Model {
    pub(crate) fn input_nodes(&self) -> Range<usize> {
        1..1 + self.inputs
    }

    /// The nodes that are latches.
    pub fn latch_nodes(&self) -> Range<usize> {
        1 + self.inputs..1 + self.inputs + self.next.len()
    }

    /// The next value of a latch or its inverse.
    pub(crate) fn next_of(&self, latch: Lit) -> Lit {
        self.next[latch.node() - self.latch_nodes().start].inverted_if(latch.is_inverted())
    }

    /// The map of nodes that merges none.
    pub(crate) fn identity(&self) -> Vec<Lit> {
        (0..self.graph.len()).map(Lit::of).collect()
    }

    /// The inputs that anything reads.
    pub(crate) fn read_inputs(&self) -> Vec<usize> {
        let mut is_read = vec![false; self.graph.len()];
        let pins = (0..self.graph.len()).filter_map(|node| self.graph.pins(node)).flatten();
        pins.chain(self.next.iter().copied()).chain([self.bad]).for_each(|lit| is_read[lit.node()] = true);
        (0..self.inputs).filter(|input| is_read[1 + input]).collect()
    }

    /// Builds a node for one cycle in another graph, given that cycle's state and its earlier nodes. An input becomes
    /// a new variable.
    pub(crate) fn unroll_node(&self, into: &mut Aig, state: &[Lit], earlier: &[Lit]) -> Lit {
        let node = earlier.len();
        match self.graph.pins(node) {
            Some([a, b]) => into.and(a.through(earlier), b.through(earlier)),
            None if node == 0 => Lit::FALSE,
            None if node <= self.inputs => into.variable(),
            None => state[node - self.latch_nodes().start],
        }
    }

    /// Builds one whole cycle in another graph, and gives what each node became.
    pub(crate) fn unroll(&self, into: &mut Aig, state: &[Lit]) -> Vec<Lit> {
        let mut cycle = Vec::with_capacity(self.graph.len());
        while cycle.len() < self.graph.len() {
            cycle.push(self.unroll_node(into, state, &cycle));
        }
        cycle
    }

    /// The state that follows an unrolled cycle.
    pub(crate) fn state_after(&self, cycle: &[Lit]) -> Vec<Lit> {
        self.next.iter().map(|next| next.through(cycle)).collect()
    }
}
