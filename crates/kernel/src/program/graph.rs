//! The nodes of a compiled circuit, and where each net and fault of the original went.

use std::ops::Range;

use stuckat_netlist::{Fault, Line, NetId, Reader};

use super::derived::DerivedTables;
use super::effect::{Effect, Site, Terminal};
use super::literal::Literal;
use super::memories::Memories;
use crate::fanout::{Fanout, Readers};

/// The nodes of the constant and of X come first, and then the inputs. No fault sits on those two.
pub const FIRST_INPUT: usize = 2;

/// `a AND b`. A buffer has `b == TRUE`. An input or a flip-flop is a buffer of itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) a: Literal,
    pub(crate) b: Literal,
    pub(crate) readers: Readers,
}

/// Which gate of the circuit a node helps to form. An engine may evaluate that gate at once, or else AND by AND.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    And,
    /// The last node of an XOR of two signals.
    Xor,
    /// The last node of a multiplexer.
    Multiplexer,
    /// Another node of either. It has no fault, and no reader outside its gate.
    Inner,
}

/// How far the X of the undriven nets gets, on paths that end at an output or a flip-flop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UndrivenReach {
    Nowhere,
    /// Through buffers alone, to outputs. Those are X at every vector, and so observe no fault.
    TiedOutputs,
    /// Into a gate or a flip-flop, so that every vector needs both rails.
    Logic,
}

/// What a line of the circuit became: a node's output or one of its pins, perhaps inverted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CompiledLine {
    pub(super) node: u32,
    pub(super) terminal: Terminal,
    pub(super) inverted: bool,
}

/// A circuit compiled for the kernel.
///
/// Nodes are numbered by level. First come the *sources*: the constants, the inputs and the flip-flops. Then come the
/// gates, then a buffer for each flip-flop's data input, and last a buffer for each output, which is where faults are
/// observed. Every literal and reader in it names one of its nodes, which the unchecked inner loops rely on.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) fanout: Fanout,
    /// Each node's place in the circuit's depth-first order.
    pub(crate) places: Vec<u32>,
    pub(crate) inputs: usize,
    pub(crate) flip_flops: usize,
    pub(crate) outputs: usize,
    pub(crate) undriven_reach: UndrivenReach,
    pub(crate) net_literals: Vec<Literal>,
    pub(super) net_lines: Vec<CompiledLine>,
    /// For each net, where the pins of its driver begin in `pin_lines`.
    pub(super) first_pins: Vec<u32>,
    pub(super) pin_lines: Vec<CompiledLine>,
    pub(crate) memories: Memories,
    pub(crate) derived: DerivedTables,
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

    /// The literals on a node's two pins.
    #[inline]
    pub fn operands(&self, node: usize) -> [Literal; 2] {
        [self.nodes[node].a, self.nodes[node].b]
    }

    /// A node that ends an XOR or a multiplexer, as a select and what the node is if that is 0 and if it is 1.
    #[inline]
    pub(crate) fn as_multiplexer(&self, node: usize) -> [Literal; 3] {
        let choice = if self.shapes[node] == Shape::Xor { node } else { self.nodes[node].a.node() };
        let [[_, if_zero], [select, if_one]] = self.operands(choice).map(|term| self.operands(term.node()));
        [select, !if_zero, !if_one]
    }

    /// The nodes, each after those that it reads. Depth-first order keeps few values alive, and level order keeps
    /// neighbours independent. This has both: pieces of so many nodes of the first, each sorted by the second.
    pub(crate) fn schedule(&self, piece: usize) -> Vec<u32> {
        let mut next_in_piece: Vec<u32> = (0..self.nodes.len() as u32).step_by(piece).collect();
        let mut schedule = vec![0; self.nodes.len()];
        for (node, &place) in (0..).zip(&self.places) {
            let position = &mut next_in_piece[place as usize / piece];
            schedule[*position as usize] = node;
            *position += 1;
        }
        schedule
    }

    /// The nodes that read a node within the cycle. One that reads it on both pins is listed twice in a row.
    #[inline(always)]
    pub fn readers_of(&self, node: usize) -> &[u32] {
        self.fanout.of(self.nodes[node].readers)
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
