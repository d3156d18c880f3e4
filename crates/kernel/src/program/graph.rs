//! The nodes of a compiled circuit, and where each net and fault of the original went.

use std::ops::Range;
use std::sync::OnceLock;

use stuckat_netlist::{Fault, Line, NetId, Reader};

use super::effect::{Effect, Site, Terminal};
use super::literal::Literal;

/// The nodes of the constant and of X come first, and then the inputs. No fault sits on those two.
pub const FIRST_INPUT: usize = 2;

/// The event kernel copies this many readers at a time, so their list ends in as many spare entries.
pub(crate) const READER_PADDING: usize = 8;

/// `a AND b`. A buffer has `b == TRUE`. An input or a flip-flop is a buffer of itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) a: Literal,
    pub(crate) b: Literal,
    /// Where its fanout begins in [`Program::readers`].
    pub(crate) first_reader: u32,
    pub(crate) reader_count: u32,
}

/// What a line of the circuit became: a node's output or one of its pins, perhaps inverted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CompiledLine {
    pub(super) node: u32,
    pub(super) terminal: Terminal,
    pub(super) inverted: bool,
}

/// Where a change of a rail leads: a rail of the gate that reads it, and the rail of that gate's other pin that can
/// block it. For a change of the opposite rail, invert both.
pub(crate) type Edge = [Literal; 2];

/// The tables along which the straight-line kernel grows a fanout cone.
#[derive(Clone, Debug)]
pub(crate) struct ConeTables {
    /// The nodes in the order in which their code runs.
    pub(crate) schedule: Vec<u32>,
    /// Each node's place in the schedule.
    pub(crate) positions: Vec<u32>,
    /// For each entry of [`Program::readers`], where the node's rail for 1 leads.
    pub(crate) edges: Vec<Edge>,
}

/// A circuit compiled for the kernel.
///
/// Nodes are numbered by level. First come the *sources*: the constants, the inputs and the flip-flops. Then come the
/// gates, then a buffer for each flip-flop's data input, and last a buffer for each output, which is where faults are
/// observed. Every literal and reader in it names one of its nodes, which the unchecked inner loops rely on.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) nodes: Vec<Node>,
    /// The fanout of all nodes, one after another.
    pub(crate) readers: Vec<u32>,
    /// Each level's first node, and then the number of nodes.
    pub(super) level_starts: Vec<u32>,
    /// Each node's place in the circuit's depth-first order.
    pub(crate) places: Vec<u32>,
    pub(crate) inputs: usize,
    pub(crate) flip_flops: usize,
    pub(crate) outputs: usize,
    /// Whether an undriven net has a path to an output or a flip-flop. If so, every vector needs both rails.
    pub(crate) reads_undriven_net: bool,
    pub(crate) net_literals: Vec<Literal>,
    pub(super) net_lines: Vec<CompiledLine>,
    /// For each net, where the pins of its driver begin in `pin_lines`.
    pub(super) first_pins: Vec<u32>,
    pub(super) pin_lines: Vec<CompiledLine>,
    // Not every job needs these two. Whichever thread first needs one makes it for all.
    pub(crate) screen_preferences: OnceLock<Vec<u8>>,
    pub(crate) cone_tables: OnceLock<ConeTables>,
}

impl Program {
    /// The number of nodes, which is what one pass over the circuit costs.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of constants, inputs and flip-flops. The gates follow them.
    #[inline(always)]
    pub fn source_count(&self) -> usize {
        FIRST_INPUT + self.inputs + self.flip_flops
    }

    /// The inputs' nodes.
    #[inline(always)]
    pub fn input_nodes(&self) -> Range<usize> {
        FIRST_INPUT..FIRST_INPUT + self.inputs
    }

    /// The flip-flops' nodes.
    #[inline(always)]
    pub fn flip_flop_nodes(&self) -> Range<usize> {
        FIRST_INPUT + self.inputs..self.source_count()
    }

    /// A buffer for each flip-flop's data input.
    #[inline(always)]
    pub fn data_nodes(&self) -> Range<usize> {
        self.output_nodes().start - self.flip_flops..self.output_nodes().start
    }

    /// A buffer for each response column.
    #[inline(always)]
    pub fn output_nodes(&self) -> Range<usize> {
        self.nodes.len() - self.outputs..self.nodes.len()
    }

    pub(crate) fn levels(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.level_starts.windows(2).map(|bounds| bounds[0] as usize..bounds[1] as usize)
    }

    /// The literals on a node's two pins.
    #[inline]
    pub fn operands(&self, node: usize) -> [Literal; 2] {
        [self.nodes[node].a, self.nodes[node].b]
    }

    /// The nodes that read a node within the cycle. One that reads it on both pins is listed twice in a row.
    #[inline(always)]
    pub fn readers_of(&self, node: usize) -> &[u32] {
        let node = &self.nodes[node];
        &self.readers[node.first_reader as usize..][..node.reader_count as usize]
    }

    /// The same readers, each with the pin on which it reads the node: 0 or 1.
    #[inline]
    pub fn reading_pins(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let mut previous = None;
        self.readers_of(node).iter().map(move |&reader| {
            let is_repeat = previous.replace(reader) == Some(reader);
            (reader as usize, usize::from(is_repeat || self.nodes[reader as usize].a.node() != node))
        })
    }

    /// The node's place in a depth-first order, in which nodes that are near are near in the circuit too.
    #[inline]
    pub fn place(&self, node: usize) -> usize {
        self.places[node] as usize
    }

    /// The literal that has a net's value.
    #[inline]
    pub fn net_literal(&self, net: NetId) -> Literal {
        self.net_literals[net.index()]
    }

    /// Where a fault of the original circuit sits.
    ///
    /// # Panics
    /// If the fault is not one of that circuit.
    #[inline]
    pub fn site(&self, fault: Fault) -> Site {
        let line = match fault.line {
            Line::Net(net) => self.net_lines[net.index()],
            Line::Branch(Reader::Pin { gate, pin }) => self.pin_lines[(self.first_pins[gate.index()] + pin) as usize],
            Line::Branch(Reader::Output(column)) => {
                assert!((column as usize) < self.outputs, "no such output");
                CompiledLine { node: self.output_nodes().start as u32 + column, ..CompiledLine::default() }
            }
        };
        Site { node: line.node, effect: Effect::of(line.terminal, fault.stuck_at != line.inverted), is_in_waves: false }
    }

    /// Two literals, either of which being 1 keeps a fault with that effect from changing the node. The first is 1
    /// where the line has the stuck value anyway, and the second where the other pin decides the AND.
    #[inline(always)]
    pub(crate) fn masking_literals(&self, node: usize, effect: Effect) -> [Literal; 2] {
        let Node { a, b, .. } = self.nodes[node];
        // The effects of a list's faults cannot be predicted, so a table takes the place of a branch.
        let mut table = [[Literal::FALSE; 2]; Effect::ALL.len()];
        for &effect in &Effect::ALL {
            let (terminal, level) = effect.stuck();
            let [line, other_pin] = match terminal {
                Terminal::PinA => [a, b],
                Terminal::PinB => [b, a],
                Terminal::Output => [Literal::of(node), Literal::TRUE],
            };
            table[effect as usize] = [line.inverted_if(!level), !other_pin];
        }
        table[effect as usize]
    }
}
