//! The memories of a compiled circuit, and the logic that gives their read addresses.
//!
//! A word has to be in its port's flip-flops before the gates settle, but its address comes from those gates. So the
//! fan-in of the addresses is evaluated once more beforehand, on its own.

use std::collections::HashMap;
use std::ops::Range;

use stuckat_netlist::{ArrayRead, MemoryArray};

use super::graph::{FIRST_INPUT, Program};
use super::literal::Literal;

/// A node that an address depends on. Its literals name places in the list of those, where the constants come first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AddressNode {
    pub(crate) node: u32,
    /// A source has none.
    pub(crate) pins: Option<[Literal; 2]>,
}

/// A read port.
#[derive(Clone, Debug)]
pub(crate) struct Read {
    pub(crate) memory: usize,
    /// The places of the nodes that its address needs, and no earlier port's does.
    pub(crate) nodes: Range<usize>,
    /// Literals of places, from the lowest bit.
    pub(crate) address: Vec<Literal>,
    /// The flip-flops that it gives the word to.
    pub(crate) word: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Memories {
    pub(crate) arrays: Vec<MemoryArray>,
    pub(crate) address_nodes: Vec<AddressNode>,
    /// Each comes after those whose words its address depends on.
    pub(crate) reads: Vec<Read>,
}

impl Memories {
    pub(super) fn new(program: &Program, arrays: &[MemoryArray]) -> Self {
        let address = |port: &ArrayRead| port.address.iter().map(|&net| program.net_literal(net)).collect::<Vec<_>>();
        let ports =
            arrays.iter().enumerate().flat_map(|(memory, array)| array.reads.iter().map(move |port| (memory, port)));
        let mut ports: Vec<_> = ports.map(|(memory, port)| (memory, address(port), port.word.clone())).collect();
        // Nodes are numbered by level, and whatever reads a word is deeper than that word's address.
        ports.sort_by_key(|(_, address, _)| address.iter().map(|bit| bit.node()).max());

        let mut memories = Self { arrays: arrays.to_vec(), ..Self::default() };
        let mut places: HashMap<usize, usize> = (0..FIRST_INPUT).map(|constant| (constant, constant)).collect();
        memories.address_nodes.extend((0..FIRST_INPUT as u32).map(|node| AddressNode { node, pins: None }));
        for (memory, address, word) in ports {
            let first = memories.address_nodes.len();
            for node in new_fan_in(program, &address, &mut places) {
                places.insert(node, memories.address_nodes.len());
                let placed = || program.operands(node).map(|pin| pin.moved_to(places[&pin.node()]));
                let pins = (node >= program.source_count()).then(placed);
                memories.address_nodes.push(AddressNode { node: node as u32, pins });
            }
            let address = address.iter().map(|bit| bit.moved_to(places[&bit.node()])).collect();
            memories.reads.push(Read { memory, nodes: first..memories.address_nodes.len(), address, word });
        }
        memories
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.arrays.is_empty()
    }

    /// The flip-flops that are given words.
    pub(crate) fn word_flip_flops(&self) -> impl Iterator<Item = usize> + '_ {
        self.reads.iter().flat_map(|read| read.word.clone())
    }
}

/// The nodes that the literals depend on and that have no place yet, in order. Each is given one for the time being.
fn new_fan_in(program: &Program, roots: &[Literal], places: &mut HashMap<usize, usize>) -> Vec<usize> {
    let (mut found, mut unvisited) = (Vec::new(), roots.to_vec());
    while let Some(node) = unvisited.pop().map(Literal::node) {
        places.entry(node).or_insert_with(|| {
            found.push(node);
            unvisited.extend(program.operands(node));
            0
        });
    }
    found.sort_unstable();
    found
}

impl Program {
    /// Its memories.
    pub fn memories(&self) -> &[MemoryArray] {
        &self.memories.arrays
    }
}
