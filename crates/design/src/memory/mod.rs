//! A memory, as a typed cell.

mod image;

use std::ops::Range;

use stuckat_netlist::{Collision, DeclaredWords, Logic, WritePins};

pub use self::image::{HexWords, Image, Load};
use crate::module::{Bit, ZERO};

/// An array of words with any number of ports. It means what Yosys's `$mem_v2` does. Every list of bits in it begins
/// with the lowest.
///
/// **Reading.** A port without a register shows the addressed word at once. It shows X in every bit if its address has
/// an X, even where all the words that it could stand for agree, and if no word has that address.
///
/// **Writing.** On its edge, or all the time if it has none, a port writes each bit whose enable is 1. An address that
/// no word has writes nothing. A port *may reach* a bit if neither that bit's enable nor a known bit of the address rules
/// it out. If it may but does not surely reach it, the bit keeps its value where old and new agree, and becomes X elsewhere.
///
/// **Collisions.** Of two ports that write one bit at once, the later decides if it [wins](WritePins::wins_over).
/// Otherwise the bit is X unless they agree. What a clocked read sees of a write on its own edge is a [`Collision`].
///
/// **Faults.** There are none inside, and each faulty circuit has words of its own.
///
/// Yosys's wide ports are several ports here, one for each word.
#[derive(Clone, Debug)]
pub struct Memory {
    /// The bits of a word. It is at least 1.
    pub width: usize,
    /// The number of words.
    pub words: usize,
    /// The address of the first word. If it is negative, addresses have a sign.
    pub first_address: i32,
    /// Its words at the start. `--init` leaves those that have contents alone.
    pub contents: DeclaredWords,
    /// The ports that read.
    pub reads: Vec<ReadPort>,
    /// The ports that write.
    pub writes: Vec<WritePort>,
}

impl Memory {
    /// The addresses that have words.
    pub fn word_addresses(&self) -> Range<i64> {
        self.first_address.into()..i64::from(self.first_address) + self.words as i64
    }

    /// The address of each port.
    pub fn addresses(&self) -> impl Iterator<Item = &Vec<Bit>> {
        self.reads.iter().map(|port| &port.address).chain(self.writes.iter().map(|port| &port.pins.address))
    }

    /// Cuts each of those to that width, or fills it with zeros.
    pub fn set_address_bits(&mut self, bits: usize) {
        self.reads.iter_mut().for_each(|port| port.address.resize(bits, ZERO));
        self.writes.iter_mut().for_each(|port| port.pins.address.resize(bits, ZERO));
    }
}

/// A memory in a module.
#[derive(Clone, Debug)]
pub struct MemoryCell<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its line.
    pub line: usize,
    /// What it is, with the module's bits on its ports.
    pub memory: Memory,
    /// Once it is lowered, the output of an item for each write port that takes that port's clock. Its read ports'
    /// data are then the words before their registers.
    pub(crate) clocks: Option<Vec<Bit>>,
}

/// One edge of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The clock.
    pub clock: Bit,
    /// Whether it is the rising one.
    pub rising: bool,
}

/// A port that writes.
#[derive(Clone, Debug)]
pub struct WritePort {
    /// When it writes. Without an edge it is like a latch.
    pub edge: Option<Edge>,
    /// Its other pins, and its priorities.
    pub pins: WritePins<Bit>,
}

/// A port that reads.
#[derive(Clone, Debug)]
pub struct ReadPort {
    /// The word's address.
    pub address: Vec<Bit>,
    /// The bits that it drives.
    pub data: Vec<Bit>,
    /// What stands between the word and those bits, if the port is clocked.
    pub register: Option<ReadRegister>,
}

/// The flip-flops of a clocked read. An X on an enable or a reset keeps what both choices agree on.
#[derive(Clone, Debug)]
pub struct ReadRegister {
    /// When it takes the word.
    pub edge: Edge,
    /// While this is 0, it keeps its value.
    pub enable: Bit,
    /// A bit that makes it take that value in place of the word.
    pub reset: (Bit, Vec<Logic>),
    /// Whether that reset acts only with the enable. Otherwise it overrides the enable.
    pub reset_needs_enable: bool,
    /// A bit that gives it that value at once, whatever the clock does.
    pub asynchronous_reset: (Bit, Vec<Logic>),
    /// Its declared start value.
    pub start: Vec<Logic>,
    /// One for each write port.
    pub collisions: Vec<Collision>,
}
