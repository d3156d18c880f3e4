//! The circuit, laid out for the sweep.

use std::ops::Range;

use stuckat_kernel::Graph;

use crate::agenda::Event;
use crate::sites::OwnFaults;

pub(crate) struct Node {
    /// The literals whose sets it reads. A flip-flop reads its data input, which comes later and so still has the last
    /// vector's sets. An input reads a constant, whose sets stay empty.
    pub(crate) operands: [u32; 2],
    pub(crate) own: OwnFaults,
    /// The first two pins that read it, which may be the same.
    pub(crate) readers: [Event; 2],
    /// Where the others are in [`Nodes::more_readers`].
    pub(crate) more_readers: Range<u32>,
    /// The nodes from this one up to that bit of its word read none of each other.
    pub(crate) last_independent: u8,
}

pub(crate) struct Nodes {
    pub(crate) nodes: Vec<Node>,
    pub(crate) more_readers: Vec<Event>,
    /// Whether there are flip-flops.
    pub(crate) has_state: bool,
}

impl Nodes {
    /// The nodes without any fault.
    pub(crate) fn new(graph: Graph<'_>) -> Self {
        let count = graph.0.node_count();
        let (mut more_readers, mut first_reader) = (Vec::new(), usize::MAX);
        let node = |index: usize| {
            let readers = graph.readers(index);
            first_reader = readers.iter().fold(first_reader, |first, &other| first.min(other as usize));
            // One that reads the node on both pins is listed twice in a row.
            let mut pins = readers.iter().enumerate().map(|(at, &reader)| {
                let is_repeat = at > 0 && readers[at - 1] == reader;
                Event::new(reader as usize, is_repeat || graph.operands(reader as usize)[0] as usize / 2 != index)
            });
            let first = pins.next().unwrap_or(Event::nowhere(count));
            let (second, start) = (pins.next().unwrap_or(first), more_readers.len() as u32);
            more_readers.extend(pins);
            Node {
                operands: graph.operands(index),
                own: OwnFaults::default(),
                readers: [first, second],
                more_readers: start..more_readers.len() as u32,
                last_independent: ((first_reader - 1).min(index | 63) % 64) as u8,
            }
        };
        let mut nodes: Vec<Node> = (0..count).rev().map(node).collect();
        nodes.reverse();
        graph.inputs().for_each(|input| nodes[input].operands[0] = Graph::CONSTANTS[0]);
        for (flip_flop, data) in graph.flip_flops().zip(graph.next_states()) {
            nodes[flip_flop].operands[0] = 2 * data as u32;
            nodes[data].readers = [Event::at_next_vector(flip_flop, count); 2];
        }
        Self { nodes, more_readers, has_state: !graph.flip_flops().is_empty() }
    }

    /// The same nodes with their faults taken away.
    pub(crate) fn cleared(mut self) -> Self {
        self.nodes.iter_mut().for_each(|node| node.own = OwnFaults::default());
        self
    }
}
