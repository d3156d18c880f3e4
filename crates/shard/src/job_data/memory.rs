//! A memory as plain data.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use stuckat_netlist::{ArrayRead, Contents, MemoryArray, NetId, WritePins};

use super::circuit::numbers;

/// The fields are those of a [`MemoryArray`].
#[derive(Serialize, Deserialize)]
pub(super) struct MemoryData {
    name: String,
    bits: Range<usize>,
    words: usize,
    first_address: i32,
    address_bits: usize,
    declared: Vec<u64>,
    fills: [usize; 2],
    reads: Vec<(Vec<usize>, Range<usize>)>,
    writes: Vec<([Vec<usize>; 3], Vec<bool>)>,
    flip_flops: Range<usize>,
}

impl MemoryData {
    pub fn new(memory: &MemoryArray) -> Self {
        Self {
            name: memory.name.clone(),
            bits: memory.first_bit..memory.first_bit + memory.width,
            words: memory.words,
            first_address: memory.first_address,
            address_bits: memory.address_bits,
            declared: memory.declared.to_numbers(),
            fills: memory.fills,
            reads: memory.reads.iter().map(|port| (numbers(&port.address), port.word.clone())).collect(),
            writes: memory.writes.iter().map(|port| (port.pins().map(<[_]>::to_vec), port.wins_over.clone())).collect(),
            flip_flops: memory.flip_flops.clone(),
        }
    }

    pub fn build(&self) -> MemoryArray {
        let read = |(address, word): (Vec<usize>, _)| ArrayRead {
            address: address.into_iter().map(NetId::from_index).collect(),
            word,
        };
        let write = |([address, enables, data], wins_over): ([Vec<usize>; 3], _)| WritePins {
            address,
            enables,
            data,
            wins_over,
        };
        MemoryArray {
            name: self.name.clone(),
            first_bit: self.bits.start,
            width: self.bits.len(),
            words: self.words,
            first_address: self.first_address,
            address_bits: self.address_bits,
            declared: Contents::from_numbers(self.words, &self.declared).expect("the same build wrote them"),
            fills: self.fills,
            reads: self.reads.iter().cloned().map(read).collect(),
            writes: self.writes.iter().cloned().map(write).collect(),
            flip_flops: self.flip_flops.clone(),
        }
    }
}
