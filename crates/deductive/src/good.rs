//! The good circuit over 64 vectors, and the events that its changes cause.

use stuckat_kernel::{Effect, Graph, Program, Trace};
use stuckat_netlist::Circuit;

use crate::machine::Node;

pub(crate) const BLOCK: usize = 64;

/// One word of a bitmap over the nodes, for each vector of a block.
type Bitmaps = [u64; BLOCK];

#[derive(Default)]
pub(crate) struct GoodBlock {
    /// The first vector, once a block is loaded.
    first: Option<usize>,
    /// For each literal, the vectors at which it is 1.
    pub(crate) rails: Vec<u64>,
    /// The same, one vector earlier.
    earlier: Vec<u64>,
    /// The vectors at which some node is X.
    pub(crate) unknown: u64,
    /// The nodes that have an operand whose value changed.
    pub(crate) stirred: Vec<Bitmaps>,
    /// The nodes that have a fault which began or ceased to flip them.
    pub(crate) excited: Vec<Bitmaps>,
}

impl GoodBlock {
    /// Moves on to the vector's block. Changes at the first vector ever loaded mean nothing.
    pub(crate) fn reach(
        &mut self,
        vector: usize,
        (circuit, program): (&Circuit, &Program),
        nodes: &[Node],
        trace: &Trace,
    ) {
        let first = vector - (vector - trace.vectors().start) % BLOCK;
        if self.first.replace(first) == Some(first) {
            return;
        }
        let graph = Graph(program);
        self.rails.resize(2 * (nodes.len() + graph.inputs().len()), 0);
        self.earlier.clone_from(&self.rails);
        self.simulate(circuit, program, nodes, trace, (first - trace.vectors().start) / BLOCK);
        self.earlier.iter_mut().zip(&self.rails).for_each(|(earlier, rail)| *earlier = rail << 1 | *earlier >> 63);
        self.find_events(nodes);
    }

    fn simulate(&mut self, circuit: &Circuit, program: &Program, nodes: &[Node], trace: &Trace, block: usize) {
        let (graph, rails) = (Graph(program), &mut self.rails);
        let sources = graph.inputs().start..graph.flip_flops().end;
        rails[Graph::CONSTANTS[1] as usize] = u64::MAX;
        for (node, &net) in sources.clone().zip(circuit.inputs().iter().chain(circuit.flip_flops())) {
            let waveform = trace.waveform(program, net, block);
            (rails[2 * node], rails[2 * node + 1]) = (waveform.ones, waveform.zeros);
        }
        for (index, node) in nodes.iter().enumerate().skip(sources.end) {
            let [a, b] = node.operands.map(|literal| literal as usize);
            (rails[2 * index], rails[2 * index + 1]) = (rails[a] & rails[b], rails[a ^ 1] | rails[b ^ 1]);
        }
        self.unknown =
            !(sources.start..nodes.len()).fold(u64::MAX, |all, node| all & (rails[2 * node] | rails[2 * node + 1]));
        // Nothing else reads a source's operand, so that can have the source's value at this vector.
        sources.for_each(|node| rails.copy_within(2 * node..2 * node + 2, nodes[node].operands[0] as usize));
    }

    fn find_events(&mut self, nodes: &[Node]) {
        let Self { rails, earlier, stirred, excited, .. } = self;
        stirred.clear();
        excited.clear();
        for nodes in nodes.chunks(64) {
            let mut words = [[0; BLOCK]; 2];
            for (row, node) in nodes.iter().enumerate() {
                let [a, b] = node.operands.map(|literal| literal as usize);
                words[0][row] = [a, b, a ^ 1, b ^ 1].iter().fold(0, |changes, &at| changes | (rails[at] ^ earlier[at]));
                if node.own.all.bits != 0 {
                    let on_rail = |now, before| excitation_changes(node, now, before);
                    words[1][row] = on_rail([rails[a], rails[b]], [earlier[a], earlier[b]])
                        | on_rail([!rails[a ^ 1], !rails[b ^ 1]], [!earlier[a ^ 1], !earlier[b ^ 1]]);
                }
            }
            stirred.push(transposed(words[0]));
            excited.push(transposed(words[1]));
        }
    }
}

/// The vectors at which one of a node's faults begins or ceases to flip the AND of two good bits.
fn excitation_changes(node: &Node, now: [u64; 2], before: [u64; 2]) -> u64 {
    let flips = |[a, b]: [u64; 2]| [a & b, !(a & b), !a & b, a & !b];
    let effects = [Effect::Zero, Effect::One, Effect::PinAOne, Effect::PinBOne];
    let changes = flips(now).into_iter().zip(flips(before)).zip(effects);
    changes.fold(0, |all, ((now, before), effect)| all | if node.own.with(effect) == 0 { 0 } else { now ^ before })
}

fn transposed(mut rows: [u64; 64]) -> [u64; 64] {
    for width in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << width) + 1);
        for pair in rows.chunks_exact_mut(2 * width) {
            let (upper, lower) = pair.split_at_mut(width);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let crossing = (*upper >> width ^ *lower) & low_halves;
                (*upper, *lower) = (*upper ^ crossing << width, *lower ^ crossing);
            }
        }
    }
    rows
}
