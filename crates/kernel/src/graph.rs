//! The compiled circuit as another engine sees it.

use std::ops::Range;

use crate::live::LiveFault;
use crate::program::{Effect, FALSE, FIRST_INPUT, Program, TRUE, UNKNOWN, node_of};

/// A program's nodes. Each is the AND of two *literals*: a node's number times two, plus one if it is inverted.
///
/// Every gate comes after the nodes that it reads, and the inputs and flip-flops come before every gate.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a>(pub &'a Program);

impl<'a> Graph<'a> {
    /// The literals that are always 0, 1 and X. No fault sits on their nodes, which come before the inputs.
    pub const CONSTANTS: [u32; 3] = [FALSE, TRUE, UNKNOWN];

    /// The literals that a node reads. An input or a flip-flop is a buffer of itself.
    #[inline]
    pub fn operands(self, node: usize) -> [u32; 2] {
        [self.0.nodes[node].a, self.0.nodes[node].b]
    }

    /// The nodes that read a node within the cycle.
    #[inline]
    pub fn readers(self, node: usize) -> &'a [u32] {
        self.0.readers_of(node)
    }

    /// The inputs' nodes.
    pub fn inputs(self) -> Range<usize> {
        FIRST_INPUT..self.flip_flops().start
    }

    /// The flip-flops' nodes.
    pub fn flip_flops(self) -> Range<usize> {
        self.0.flip_flop_nodes()
    }

    /// A buffer for each flip-flop's data input.
    pub fn next_states(self) -> Range<usize> {
        self.0.data_nodes()
    }

    /// A buffer for each response column.
    pub fn outputs(self) -> Range<usize> {
        self.0.output_nodes()
    }

    /// The node that a fault sits on, and what it does there.
    pub fn site(fault: &LiveFault) -> (usize, Effect) {
        (fault.site.node as usize, fault.site.effect)
    }

    /// Every node but the constants, each after those that it reads, and with neighbours near each other.
    pub fn order(self) -> Vec<u32> {
        let mut order = vec![0; self.0.nodes.len()];
        (0..).zip(&self.0.places).for_each(|(node, &place)| order[place as usize] = node);
        order.split_off(FIRST_INPUT)
    }

    /// The nodes that a node reads within the cycle, apart from the constants.
    pub fn sources_of(self, node: usize) -> impl Iterator<Item = usize> + use<> {
        let gate = self.0.nodes[node];
        [node_of(gate.a), node_of(gate.b)].into_iter().filter(move |&operand| operand >= FIRST_INPUT && operand != node)
    }

    /// For a flip-flop its data input, and for a data input its flip-flop.
    pub fn across_clock(self, node: usize) -> Option<usize> {
        let (flip_flops, data) = (self.0.flip_flop_nodes(), self.0.data_nodes());
        let distance = data.start - flip_flops.start;
        flip_flops.contains(&node).then(|| node + distance).or_else(|| data.contains(&node).then(|| node - distance))
    }
}
