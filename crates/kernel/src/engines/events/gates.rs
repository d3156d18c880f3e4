//! The program as the event kernel sees it. A whole XOR or multiplexer is one gate, and so one event.

use std::sync::Arc;

use crate::fanout::{Fanout, Readers};
use crate::program::{Literal, Program, Shape, Table};

/// Every gate is written as a multiplexer, so that one loop serves all. `a AND b` is `b` if `a`, and else 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gate {
    /// The select, the input for 0 and the input for 1. A flip-flop's select is its data input, one vector earlier.
    pub(super) pins: [Literal; 3],
    pub(super) readers: Readers,
}

/// The gates go by the numbers of their last nodes. Every pin and reader names a node, which the kernel relies on.
#[derive(Debug)]
pub(crate) struct GateGraph {
    pub(super) gates: Vec<Gate>,
    pub(super) fanout: Fanout,
    /// For each node, its own number or that of the gate whose pin it buffers. No fault sits on any other.
    pub(super) owners: Vec<u32>,
    /// The sources are level 0. The data inputs and the outputs share the last one.
    pub(super) levels: Vec<u32>,
    pub(super) level_sizes: Vec<u32>,
}

impl GateGraph {
    pub(crate) fn of(program: &Program) -> Arc<Self> {
        Arc::clone(program.derived.get(Table::EventGates, || Arc::new(Self::new(program))))
    }

    fn new(program: &Program) -> Self {
        let count = program.node_count();
        let (mut gates, mut owners) = (vec![Gate::default(); count], (0..count as u32).collect::<Vec<_>>());
        for (node, data) in program.flip_flop_nodes().zip(program.data_nodes()) {
            gates[node].pins = [Literal::of(data), Literal::FALSE, Literal::TRUE];
        }
        program.input_nodes().for_each(|node| gates[node].pins[2] = Literal::TRUE);
        for (node, gate) in gates.iter_mut().enumerate().skip(program.source_count()) {
            let [a, b] = program.operands(node);
            gate.pins = match program.shapes[node] {
                Shape::Inner => continue,
                Shape::And => [a, Literal::FALSE, b],
                Shape::Xor | Shape::Multiplexer => program.as_multiplexer(node).map(|pin| {
                    // Such a buffer is only there to carry the pin's faults.
                    let [buffered, other] = program.operands(pin.node());
                    let is_buffer = other == Literal::TRUE && pin.node() >= program.source_count();
                    if is_buffer {
                        owners[pin.node()] = node as u32;
                    }
                    if is_buffer { buffered.inverted_if(pin.is_inverted()) } else { pin }
                }),
            };
        }
        let is_gate = |&node: &u32| owners[node as usize] == node && program.shapes[node as usize] != Shape::Inner;
        let in_use: Vec<u32> = (0..count as u32).filter(is_gate).collect();
        let pairs =
            in_use.iter().flat_map(|&reader| read_nodes(gates[reader as usize]).map(move |node| (node, reader)));
        let (fanout, readers) = Fanout::new(count, pairs);
        gates.iter_mut().zip(readers).for_each(|(gate, readers)| gate.readers = readers);
        let (levels, level_sizes) = find_levels(program, &gates, &in_use);
        Self { gates, fanout, owners, levels, level_sizes }
    }

    pub(super) fn readers_of(&self, node: usize) -> &[u32] {
        self.fanout.of(self.gates[node].readers)
    }
}

/// The nodes whose differences a gate reads. An XOR has one of them on two pins.
fn read_nodes(Gate { pins, .. }: Gate) -> impl Iterator<Item = usize> + Clone {
    let [select, if_zero, if_one] = pins.map(Literal::node);
    [select, if_zero, if if_one == if_zero { 0 } else { if_one }].into_iter().filter(|&node| node != 0)
}

fn find_levels(program: &Program, gates: &[Gate], in_use: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let (mut levels, mut sizes) = (vec![0; gates.len()], vec![program.source_count() as u32]);
    let logic = program.source_count()..program.data_nodes().start;
    for node in in_use.iter().map(|&node| node as usize).filter(|node| logic.contains(node)) {
        let level = 1 + gates[node].pins.iter().fold(0, |deepest, pin| levels[pin.node()].max(deepest));
        levels[node] = level;
        sizes.resize(sizes.len().max(level as usize + 1), 0);
        sizes[level as usize] += 1;
    }
    levels[logic.end..].fill(sizes.len() as u32);
    sizes.push((gates.len() - logic.end) as u32);
    (levels, sizes)
}
