//! Memories, as arrays beside the gates.
//!
//! An array meets the gates only at flip-flops that stand for its ports. Before each vector it puts the addressed word
//! into those of each read port, and after the clock it takes a write from those of each write port. So whatever
//! simulates flip-flops needs only these two steps more. `docs/systems.md` says what a memory means.

mod access;
mod build;
mod contents;
mod declared;
mod gates;
mod lowering;
mod word;

use std::ops::Range;

pub use self::access::Write;
pub use self::build::{Collision, MemoryPins, ReadPins};
pub use self::contents::Contents;
pub use self::declared::DeclaredWords;
pub(crate) use self::lowering::LoweredForm;

pub use self::word::MemoryWord;
use crate::{Circuit, Logic, NetId, Reader};

/// A memory, or up to 64 bits of each word of a wider one. Flip-flops go by their places in the circuit's list.
#[derive(Clone, Debug)]
pub struct MemoryArray {
    /// The memory's path.
    pub name: String,
    /// The first of the memory's bits that it holds.
    pub first_bit: usize,
    /// The bits of a word.
    pub width: usize,
    /// The number of words.
    pub words: usize,
    /// The address of the first word. If it is negative, addresses have a sign.
    pub first_address: i32,
    /// The bits of an address, which are at most 64.
    pub address_bits: usize,
    /// As in [`DeclaredWords`].
    pub declared: Contents,
    /// Two flip-flops whose start values fill what is not declared: the words without contents, and the X bits of the
    /// others. So a start state says all that there is to say of the memory's.
    pub fills: [usize; 2],
    /// The ports that read.
    pub reads: Vec<ArrayRead>,
    /// The ports that write, by the flip-flops that take in their pins. All have one clock.
    pub writes: Vec<WritePins<usize>>,
    /// All the flip-flops that stand for it. None of them is the design's.
    pub flip_flops: Range<usize>,
}

impl MemoryArray {
    /// Whether the flip-flop stands for one of a circuit's memories.
    pub fn any_owns(memories: &[Self], flip_flop: usize) -> bool {
        let later = memories.partition_point(|memory| memory.flip_flops.end <= flip_flop);
        memories.get(later).is_some_and(|memory| memory.flip_flops.contains(&flip_flop))
    }
}

/// A port that shows the addressed word at once.
///
/// Its gates make the word X if the address has an X. Through them, every order and every path of the circuit has
/// the data depend on the address.
#[derive(Clone, Debug)]
pub struct ArrayRead {
    /// The address, from the lowest bit.
    pub address: Vec<NetId>,
    /// The flip-flops that are given the word, in place of what the clock gave them.
    pub word: Range<usize>,
}

/// The pins of a write port, each from the lowest bit.
#[derive(Clone, Debug)]
pub struct WritePins<T> {
    /// The word's address.
    pub address: Vec<T>,
    /// An enable for each bit of the word.
    pub enables: Vec<T>,
    /// What it writes.
    pub data: Vec<T>,
    /// For each earlier port, whether this one has priority over it. If not, a bit that both write is X unless they agree.
    pub wins_over: Vec<bool>,
}

impl<T: Copy> WritePins<T> {
    /// The same port with something else for each pin.
    pub fn map<U>(&self, mut change: impl FnMut(T) -> U) -> WritePins<U> {
        let [address, enables, data] = self.pins().map(|pins| pins.iter().map(|&pin| change(pin)).collect());
        WritePins { address, enables, data, wins_over: self.wins_over.clone() }
    }

    /// The address, the enables and the data.
    pub fn pins(&self) -> [&[T]; 3] {
        [&self.address, &self.enables, &self.data]
    }

    /// The write that it makes if its pins have those values.
    #[inline]
    pub fn write(&self, value: impl Fn(T) -> Logic) -> Write {
        let word = |pins: &[T]| pins.iter().map(|&pin| value(pin)).collect();
        let enables = word(&self.enables);
        if enables == MemoryWord::ZERO {
            return Write::default();
        }
        Write { address: word(&self.address), enables, data: word(&self.data) }
    }
}

#[doc(hidden)]
impl Circuit {
    /// Its memories.
    pub fn memories(&self) -> &[MemoryArray] {
        &self.tables.memories
    }

    /// Whether it has any. Its gates and flip-flops alone then do not say what it does.
    pub fn has_memories(&self) -> bool {
        !self.memories().is_empty()
    }

    /// The flip-flops and latches that are the design's. Those that only stand for memories come after them.
    pub fn design_storage(&self) -> &[NetId] {
        self.memories().first().map_or(self.flip_flops(), |memory| &self.flip_flops()[..memory.flip_flops.start])
    }

    /// The gate that passes on a bit of a read port, given its flip-flop, which is on its first pin.
    pub fn read_gate(&self, flip_flop: usize) -> NetId {
        match self.readers(self.flip_flops()[flip_flop]) {
            &[Reader::Pin { gate, pin: 0 }] => gate,
            _ => unreachable!("only that gate reads it"),
        }
    }
}
