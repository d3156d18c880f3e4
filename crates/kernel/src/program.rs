//! The compiled circuit: two-input ANDs with inverted edges.
//!
//! A *literal* is a node's number times two, plus one if it is inverted. A three-valued signal is two *rails*, one
//! for each of its literals, and a rail is set where that literal is 1. So X has neither rail set, inverting swaps
//! the rails, and `a AND b` has the rails `a & b` and `!a | !b`. Where no X can occur, one rail is enough.

use std::ops::Range;
use std::sync::OnceLock;

use stuckat_netlist::{Circuit, Fault, Line, Reader};

use crate::straight::Routes;

pub(crate) type Literal = u32;

pub(crate) const FALSE: Literal = 0;
pub(crate) const TRUE: Literal = 1;
pub(crate) const UNKNOWN: Literal = 2;
/// The constant and the X come first, then the inputs.
pub(crate) const FIRST_INPUT: usize = 2;
/// The event kernel copies this many readers at a time, so the list has as many spare entries.
pub(crate) const READER_PADDING: usize = 8;

#[inline(always)]
pub(crate) fn node_of(literal: Literal) -> usize {
    (literal >> 1) as usize
}

/// `a AND b`. A buffer has `b == TRUE`, and a source is a buffer of itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) a: Literal,
    pub(crate) b: Literal,
    pub(crate) first_reader: u32,
    pub(crate) reader_count: u32,
}

/// What a fault does to its node. A pin stuck at 0 forces the node to 0, so four cases are enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The node is 0.
    Zero,
    /// The node is 1.
    One,
    /// It reads 1 in place of its first literal.
    PinAOne,
    /// It reads 1 in place of its second literal.
    PinBOne,
}

/// A fault in the compiled circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub(crate) node: u32,
    pub(crate) effect: Effect,
}

/// Where a line of the circuit went: a node's output or one of its pins, perhaps inverted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot {
    pub(crate) node: u32,
    pub(crate) pin: Option<bool>,
    pub(crate) inverted: bool,
}

/// A circuit compiled for the kernel.
///
/// Nodes are numbered by level: the constants, inputs and flip-flops, then the gates, then a buffer for each
/// flip-flop's data input and one for each output. Every literal and reader in it names one of its nodes.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(crate) readers: Vec<u32>,
    /// Each level's first node, and then the number of nodes.
    pub(crate) level_starts: Vec<u32>,
    /// Each node's place in the circuit's depth-first order.
    pub(crate) places: Vec<u32>,
    pub(crate) inputs: usize,
    pub(crate) flip_flops: usize,
    pub(crate) outputs: usize,
    pub(crate) net_literals: Vec<Literal>,
    pub(crate) net_spots: Vec<Spot>,
    pub(crate) first_pins: Vec<u32>,
    pub(crate) pin_spots: Vec<Spot>,
    // Tables that not every job needs. Whichever thread first needs one makes it for all.
    pub(crate) choices: OnceLock<Vec<u8>>,
    pub(crate) routes: OnceLock<Routes>,
}

impl Program {
    /// Compiles the circuit.
    pub fn new(circuit: &Circuit) -> Self {
        crate::lower::lower(circuit)
    }

    /// The number of nodes, which is what one pass over the circuit costs.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Where a fault of the compiled circuit sits.
    ///
    /// # Panics
    /// If the fault is not one of that circuit.
    #[inline]
    pub fn site(&self, fault: Fault) -> Site {
        let spot = match fault.line {
            Line::Net(net) => self.net_spots[net.index()],
            Line::Branch(Reader::Pin { gate, pin }) => self.pin_spots[(self.first_pins[gate.index()] + pin) as usize],
            Line::Branch(Reader::Output(column)) => {
                assert!((column as usize) < self.outputs, "no such output");
                Spot { node: self.output_nodes().start as u32 + column, ..Spot::default() }
            }
        };
        let effect = match (fault.stuck_at != spot.inverted, spot.pin) {
            (false, _) => Effect::Zero,
            (true, None) => Effect::One,
            (true, Some(false)) => Effect::PinAOne,
            (true, Some(true)) => Effect::PinBOne,
        };
        Site { node: spot.node, effect }
    }

    /// Two literals such that the fault can change its node only where neither is 1. The first is 1 where its line
    /// has the stuck value.
    #[inline(always)]
    pub(crate) fn calming_literals(&self, site: Site) -> [Literal; 2] {
        let Node { a, b, .. } = self.nodes[site.node as usize];
        let own = 2 * site.node;
        [[own + 1, FALSE], [own, FALSE], [a, b ^ 1], [b, a ^ 1]][site.effect as usize]
    }

    #[inline(always)]
    pub(crate) fn readers_of(&self, node: usize) -> &[u32] {
        let node = &self.nodes[node];
        &self.readers[node.first_reader as usize..][..node.reader_count as usize]
    }

    #[inline(always)]
    pub(crate) fn flip_flop_nodes(&self) -> Range<usize> {
        FIRST_INPUT + self.inputs..self.source_count()
    }

    #[inline(always)]
    pub(crate) fn source_count(&self) -> usize {
        FIRST_INPUT + self.inputs + self.flip_flops
    }

    #[inline(always)]
    pub(crate) fn data_nodes(&self) -> Range<usize> {
        self.output_nodes().start - self.flip_flops..self.output_nodes().start
    }

    #[inline(always)]
    pub(crate) fn output_nodes(&self) -> Range<usize> {
        self.nodes.len() - self.outputs..self.nodes.len()
    }

    /// Whether some net is undriven, and so X at every vector.
    pub(crate) fn has_undriven_net(&self) -> bool {
        self.nodes[node_of(UNKNOWN)].reader_count > 0
    }

    pub(crate) fn levels(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.level_starts.windows(2).map(|bounds| bounds[0] as usize..bounds[1] as usize)
    }
}
