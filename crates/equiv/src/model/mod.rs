//! Both circuits as one machine whose single output says that they differ.

mod graph;
mod machine;
mod miter;
mod reduce;

use std::ops::Range;

pub(crate) use graph::{Graph, Lit};
pub(crate) use machine::{Machine, filled};
pub(crate) use miter::{Unknowns, miter, stimulus_of, trace_of};

/// A two-valued machine. Every latch starts at 0.
///
/// Its nodes are the constant, the inputs, the latches and then the ANDs. A *trace* is a sequence of its inputs, and
/// means the same for every model of one pair.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) graph: Graph,
    pub(crate) inputs: usize,
    /// Each latch's next value.
    pub(crate) next: Vec<Lit>,
    /// True while some output differs.
    pub(crate) bad: Lit,
}

impl Model {
    pub(crate) fn input_nodes(&self) -> Range<usize> {
        1..1 + self.inputs
    }

    pub(crate) fn latch_nodes(&self) -> Range<usize> {
        1 + self.inputs..1 + self.inputs + self.next.len()
    }

    /// The next value of a latch or its inverse.
    pub(crate) fn next_of(&self, latch: Lit) -> Lit {
        self.next[latch.node() - self.latch_nodes().start].inverted_if(latch.is_inverted())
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
    pub(crate) fn unroll_node(&self, into: &mut Graph, state: &[Lit], earlier: &[Lit]) -> Lit {
        let node = earlier.len();
        match self.graph.pins(node) {
            Some([a, b]) => into.and(a.through(earlier), b.through(earlier)),
            None if node == 0 => Lit::FALSE,
            None if node <= self.inputs => into.variable(),
            None => state[node - self.latch_nodes().start],
        }
    }

    /// Builds one whole cycle in another graph, and gives what each node became.
    pub(crate) fn unroll(&self, into: &mut Graph, state: &[Lit]) -> Vec<Lit> {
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
