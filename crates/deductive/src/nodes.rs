//! The circuit, laid out for the sweep.

use std::ops::Range;

use stuckat_kernel::program::{Literal, Program};

use crate::agenda::Event;
use crate::sites::OwnFaults;

pub(crate) struct Node {
    /// The literals whose sets it reads. A flip-flop reads its data input, which comes later and so still has the last
    /// vector's sets. An input reads a constant, whose sets stay empty.
    pub(crate) operands: [Literal; 2],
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
    pub(crate) fn new(program: &Program) -> Self {
        let count = program.node_count();
        let (mut more_readers, mut first_reader) = (Vec::new(), usize::MAX);
        let node = |index: usize| {
            first_reader =
                program.readers_of(index).iter().fold(first_reader, |first, &other| first.min(other as usize));
            let mut pins = program.reading_pins(index).map(|(reader, pin)| Event::new(reader, pin == 1));
            let first = pins.next().unwrap_or(Event::nowhere(count));
            let (second, start) = (pins.next().unwrap_or(first), more_readers.len() as u32);
            more_readers.extend(pins);
            Node {
                operands: program.operands(index),
                own: OwnFaults::default(),
                readers: [first, second],
                more_readers: start..more_readers.len() as u32,
                last_independent: ((first_reader - 1).min(index | 63) % 64) as u8,
            }
        };
        let mut nodes: Vec<Node> = (0..count).rev().map(node).collect();
        nodes.reverse();
        program.input_nodes().for_each(|input| nodes[input].operands[0] = Literal::FALSE);
        for (flip_flop, data) in program.flip_flop_nodes().zip(program.data_nodes()) {
            nodes[flip_flop].operands[0] = Literal::of(data);
            nodes[data].readers = [Event::at_next_vector(flip_flop, count); 2];
        }
        Self { nodes, more_readers, has_state: !program.flip_flop_nodes().is_empty() }
    }

    /// Takes their faults away.
    pub(crate) fn clear_faults(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.own = OwnFaults::default());
    }
}
