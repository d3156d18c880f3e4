//! The values in up to 512 clocked circuits, and what is waiting to be evaluated.

use stuckat_netlist::Logic;

use super::program::WaveProgram;
use crate::engines::Trits;
use crate::program::FIRST_INPUT;
use crate::simd::WordBuffer;

/// A set of numbers, one bit for each.
#[derive(Debug)]
pub(super) struct Due(pub Vec<u64>);

impl Due {
    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        self.0[member / 64] |= 1 << (member % 64);
    }
}

#[derive(Debug)]
pub(super) struct Circuits {
    /// The faults are in the lanes before this one, which holds the good circuit. Those after it mean nothing.
    pub good_lane: usize,
    /// A rail for each literal, in the narrowest word that holds the good lane.
    pub rails: WordBuffer,
    /// The inputs, the main clock and the storage, as they are before any fault on them.
    pub sources: Vec<Trits>,
    pub outputs: Vec<Trits>,
    /// Each element's clock and data in the wave before.
    pub before: Vec<[Trits; 2]>,
    pub due_nodes: Due,
    pub due_elements: Due,
    /// For each literal, whether lane 0 has ever had it at 1.
    pub seen: Vec<bool>,
}

impl Circuits {
    pub fn new(program: &WaveProgram) -> Self {
        let (nodes, elements) = (program.gates.node_count(), program.elements.len());
        Self {
            good_lane: 0,
            rails: WordBuffer::default(),
            sources: vec![Trits::default(); program.gates.source_count()],
            outputs: vec![Trits::default(); program.outputs],
            before: vec![Default::default(); elements],
            due_nodes: Due(vec![0; nodes.div_ceil(64)]),
            due_elements: Due(vec![0; elements.div_ceil(64)]),
            seen: vec![false; 2 * nodes],
        }
    }

    /// Has everything evaluated again, after new faults or a new state.
    pub fn wake_all(&mut self, program: &WaveProgram) {
        (FIRST_INPUT..program.gates.node_count()).for_each(|node| self.due_nodes.insert(node));
        (0..program.elements.len()).for_each(|element| self.due_elements.insert(element));
    }

    #[inline(always)]
    pub fn set_input(&mut self, node: usize, value: Logic) {
        if self.sources[node].get(0) != value {
            self.sources[node] = Trits::all(value);
            self.due_nodes.insert(node);
        }
    }
}
