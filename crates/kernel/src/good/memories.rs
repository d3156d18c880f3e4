//! The good circuit's memories, which a stepper reads before each vector and writes after it.

use stuckat_netlist::{Contents, Logic, MemoryWord, Write};

use super::byte_value::{ByteValue, decode, encode};
use crate::program::{Literal, Program};
use crate::simd::Lanes;

/// The values of a stepper's sources, by their nodes.
pub(super) trait Sources {
    fn value(&self, node: usize) -> Logic;

    fn set_value(&mut self, node: usize, value: Logic);
}

impl Sources for [ByteValue] {
    #[inline(always)]
    fn value(&self, node: usize) -> Logic {
        decode(self[node])
    }

    #[inline(always)]
    fn set_value(&mut self, node: usize, value: Logic) {
        self[node] = encode(value);
    }
}

/// A value is its two rails, side by side.
impl Sources for [Lanes] {
    #[inline(always)]
    fn value(&self, node: usize) -> Logic {
        Logic::from_rails([2 * node, 2 * node + 1].map(|rail| self[rail / Lanes::COUNT].get(rail % Lanes::COUNT)))
    }

    #[inline(always)]
    fn set_value(&mut self, node: usize, value: Logic) {
        let ([is_one, is_zero], shift) = (value.rails().map(u64::from), 2 * node % 64);
        let part = &mut self[2 * node / Lanes::COUNT].0[2 * node % Lanes::COUNT / 64];
        *part = *part & !(3 << shift) | (is_one | is_zero << 1) << shift;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct GoodMemories {
    start: Vec<Contents>,
    pub(super) now: Vec<Contents>,
    /// Those of each vector of the block so far.
    history: Vec<Contents>,
    /// Both rails of each node that an address depends on.
    rails: Vec<bool>,
    writes: Vec<Write>,
}

impl GoodMemories {
    pub(super) fn new(program: &Program, start: &[Logic]) -> Self {
        let start: Vec<Contents> = program.memories().iter().map(|array| array.start(start)).collect();
        let mut rails = vec![false; 2 * program.memories.address_nodes.len()];
        rails[Literal::TRUE.rail()] = true;
        Self { now: start.clone(), start, rails, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.now.is_empty()
    }

    /// Begins a vector: gives each read port's flip-flops their word. The other sources must have their values.
    pub(super) fn read(&mut self, program: &Program, restarts: bool, sources: &mut (impl Sources + ?Sized)) {
        if restarts {
            self.now.clone_from(&self.start);
        }
        self.history.extend_from_slice(&self.now);
        let (memories, rails) = (&program.memories, &mut self.rails[..]);
        for read in &memories.reads {
            for (place, node) in read.nodes.clone().zip(&memories.address_nodes[read.nodes.clone()]) {
                [rails[2 * place], rails[2 * place + 1]] = match node.pins {
                    Some([a, b]) => [rails[a.rail()] & rails[b.rail()], rails[(!a).rail()] | rails[(!b).rail()]],
                    None => sources.value(node.node as usize).rails(),
                };
            }
            let value = |&bit: &Literal| Logic::from_rails([rails[bit.rail()], rails[(!bit).rail()]]);
            let address: MemoryWord = read.address.iter().map(value).collect();
            let word = memories.arrays[read.memory].read(&self.now[read.memory], address);
            for (bit, flip_flop) in read.word.clone().enumerate() {
                sources.set_value(program.flip_flop_nodes().start + flip_flop, word.get(bit));
            }
        }
    }

    /// Ends a vector, given what the clock has given each flip-flop.
    pub(super) fn write(&mut self, program: &Program, next_state: impl Fn(usize) -> Logic) {
        for (array, contents) in program.memories().iter().zip(&mut self.now) {
            self.writes.clear();
            self.writes.extend(array.writes.iter().map(|port| port.write(&next_state)));
            array.write(contents, &self.writes);
        }
    }

    /// Ends a block. Gives the contents of each memory at each of its vectors, and then after the last.
    pub(super) fn take_history(&mut self) -> Vec<Contents> {
        self.history.extend_from_slice(&self.now);
        std::mem::take(&mut self.history)
    }
}
