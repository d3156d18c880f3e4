//! The second half of compiling: numbers the nodes by level, and lists each one's fanout.

use std::ops::Range;

use super::derived::DerivedTables;
use super::graph::{CompiledLine, FIRST_INPUT, Node, Program, Shape, UndrivenReach};
use super::literal::Literal;
use super::memories::Memories;
use crate::fanout::{Fanout, Readers};

/// What decides a node's final number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A constant, an input or a flip-flop, with that number.
    Source(u32),
    Gate,
    /// The data input of that flip-flop.
    Data(u32),
    /// That response column.
    Output(u32),
}

pub(super) struct UnnumberedNode {
    pub(super) a: Literal,
    pub(super) b: Literal,
    pub(super) level: u32,
    pub(super) role: Role,
    pub(super) shape: Shape,
}

impl UnnumberedNode {
    /// A constant, an input or a flip-flop that will have that number, to follow those nodes.
    pub(super) fn source(nodes: &[Self], number: u32) -> Self {
        Self { a: Literal::of(nodes.len()), b: Literal::TRUE, level: 0, role: Role::Source(number), shape: Shape::And }
    }

    /// An AND of two of those nodes.
    pub(super) fn and(nodes: &[Self], [a, b]: [Literal; 2], role: Role) -> Self {
        Self { a, b, level: 1 + nodes[a.node()].level.max(nodes[b.node()].level), role, shape: Shape::And }
    }
}

/// A program whose nodes are still in depth-first order. The fields mean what they do in [`Program`].
#[derive(Default)]
pub(super) struct Unnumbered {
    pub(super) nodes: Vec<UnnumberedNode>,
    pub(super) net_literals: Vec<Literal>,
    pub(super) net_lines: Vec<CompiledLine>,
    pub(super) first_pins: Vec<u32>,
    pub(super) pin_lines: Vec<CompiledLine>,
}

impl Unnumbered {
    pub(super) fn number_by_level(mut self, [inputs, flip_flops, outputs]: [usize; 3]) -> Program {
        let level_starts = self.level_starts([inputs, flip_flops, outputs]);
        let [.., first_data, first_output, _] = level_starts[..] else { unreachable!("those levels always exist") };
        let mut next_in_level = level_starts.clone();

        let count = self.nodes.len();
        let mut numbers: Vec<u32> = Vec::with_capacity(count);
        let mut places = vec![0; count];
        let mut shapes = vec![Shape::And; count];
        let mut nodes = vec![Node { a: Literal::FALSE, b: Literal::TRUE, readers: Readers::default() }; count];
        let renumbered = |numbers: &[u32], literal: Literal| literal.moved_to(numbers[literal.node()] as usize);
        for (place, old) in (0..).zip(&self.nodes) {
            let number = match old.role {
                Role::Source(number) => number,
                Role::Data(flip_flop) => first_data + flip_flop,
                Role::Output(column) => first_output + column,
                Role::Gate => {
                    next_in_level[old.level as usize] += 1;
                    next_in_level[old.level as usize] - 1
                }
            };
            numbers.push(number);
            places[number as usize] = place;
            shapes[number as usize] = old.shape;
            nodes[number as usize].a = renumbered(&numbers, old.a);
            nodes[number as usize].b = renumbered(&numbers, old.b);
        }
        for line in self.net_lines.iter_mut().chain(&mut self.pin_lines) {
            line.node = numbers[line.node as usize];
        }
        for literal in &mut self.net_literals {
            *literal = renumbered(&numbers, *literal);
        }

        let sources = level_starts[1] as usize;
        Program {
            fanout: list_readers(&mut nodes, sources),
            undriven_reach: undriven_reach(&nodes, sources, first_data as usize..first_output as usize),
            nodes,
            shapes,
            places,
            inputs,
            flip_flops,
            outputs,
            net_literals: self.net_literals,
            net_lines: self.net_lines,
            first_pins: self.first_pins,
            pin_lines: self.pin_lines,
            memories: Memories::default(),
            derived: DerivedTables::default(),
        }
    }

    /// The sources are level 0. The data inputs and the outputs each get a level after the deepest gate.
    fn level_starts(&self, [inputs, flip_flops, outputs]: [usize; 3]) -> Vec<u32> {
        let mut sizes = vec![FIRST_INPUT + inputs + flip_flops];
        for gate in self.nodes.iter().filter(|node| node.role == Role::Gate) {
            sizes.resize(sizes.len().max(gate.level as usize + 1), 0);
            sizes[gate.level as usize] += 1;
        }
        sizes.extend([flip_flops, outputs]);
        let mut starts = vec![0];
        sizes.into_iter().for_each(|size| starts.push(starts[starts.len() - 1] + size as u32));
        starts
    }
}

/// Fills in each node's part of the list of readers, and gives the list. The constant never changes, so it has none.
fn list_readers(nodes: &mut [Node], sources: usize) -> Fanout {
    let pins =
        (0..).zip(&*nodes).skip(sources).flat_map(|(reader, node)| [node.a, node.b].map(|pin| (pin.node(), reader)));
    let (fanout, readers) = Fanout::new(nodes.len(), pins.filter(|&(operand, _)| operand != Literal::FALSE.node()));
    nodes.iter_mut().zip(readers).for_each(|(node, readers)| node.readers = readers);
    fanout
}

/// Follows the constant X to the data inputs, and to the outputs, which come after those.
fn undriven_reach(nodes: &[Node], sources: usize, data: Range<usize>) -> UndrivenReach {
    use UndrivenReach::{Logic, Nowhere, TiedOutputs};
    if nodes[Literal::UNKNOWN.node()].readers.places().is_empty() {
        return Nowhere;
    }
    // What the reach would be if the node were the only output.
    let mut reaches = vec![Nowhere; nodes.len()];
    reaches[Literal::UNKNOWN.node()] = TiedOutputs;
    for (index, node) in nodes.iter().enumerate().skip(sources) {
        let on_pins = reaches[node.a.node()].max(reaches[node.b.node()]);
        let only_passes_on = node.b == Literal::TRUE && !data.contains(&index);
        reaches[index] = if on_pins == Nowhere || only_passes_on { on_pins } else { Logic };
    }
    reaches[data.start..].iter().copied().max().unwrap_or(Nowhere)
}
