//! Adds a memory to a circuit.

use std::ops::Range;

use hashbrown::HashMap;

use super::gates::Gates;
use super::{ArrayRead, DeclaredWords, MemoryArray, MemoryWord, WritePins};
use crate::{CircuitBuilder, Driver, Logic, NetId};

/// What a read shows of a bit that a port is about to write. Only one that feeds a register has a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collision {
    /// What the bit held before.
    Old,
    /// What is written: the read is transparent.
    New,
    /// X.
    Unknown,
}

/// The pins of a read port, each from the lowest bit.
#[derive(Clone, Debug)]
pub struct ReadPins {
    /// The word's address.
    pub address: Vec<NetId>,
    /// The nets that it is to drive.
    pub data: Vec<NetId>,
    /// One for each write port.
    pub collisions: Vec<Collision>,
}

/// A memory of any width, with nets on its pins. All its addresses have one width.
#[derive(Clone, Debug)]
pub struct MemoryPins {
    /// Its path.
    pub name: String,
    /// The bits of a word.
    pub width: usize,
    /// The number of words.
    pub words: usize,
    /// The address of the first word.
    pub first_address: i32,
    /// What it holds at the start.
    pub declared: DeclaredWords,
    /// The ports that read.
    pub reads: Vec<ReadPins>,
    /// The ports that write.
    pub writes: Vec<WritePins<NetId>>,
}

impl MemoryPins {
    /// An array of another circuit, with other ports.
    pub fn of(array: &MemoryArray, reads: Vec<ReadPins>, writes: Vec<WritePins<NetId>>) -> Self {
        let MemoryArray { width, words, first_address, .. } = *array;
        let declared = DeclaredWords { width, slices: vec![array.declared.clone()] };
        Self { name: array.name.clone(), width, words, first_address, declared, reads, writes }
    }
}

#[doc(hidden)]
impl CircuitBuilder {
    /// Adds a memory, and gives the number of flip-flops that stand for it. In a clocked form, each needs the control
    /// of the write ports.
    ///
    /// # Panics
    /// If a net that it is to drive has a driver.
    pub fn memory(&mut self, memory: &MemoryPins) -> usize {
        let before = self.tables.flip_flops.len();
        let mut gates = Gates::new(self);
        let mut words = vec![Vec::new(); memory.reads.len()];
        for slice in 0..memory.declared.slices.len() {
            let array = gates.array(memory, slice, &mut words);
            gates.builder.add_array(array);
        }
        for (port, mut word) in memory.reads.iter().zip(words) {
            gates.collide(memory, port, &mut word);
            for (&output, value) in port.data.iter().zip(word) {
                gates.builder.drive(output, Driver::Buf, &[value]).expect("the net has no driver");
            }
        }
        self.tables.flip_flops.len() - before
    }

    /// Adds an array whose gates and flip-flops are there already, and come after those of the last.
    pub fn add_array(&mut self, array: MemoryArray) {
        std::sync::Arc::make_mut(&mut self.tables.memories).push(array);
    }
}

impl Gates<'_> {
    /// Adds the nets of the array's bits to each read port's word.
    fn array(&mut self, memory: &MemoryPins, slice: usize, words: &mut [Vec<NetId>]) -> MemoryArray {
        let bits = slice * MemoryWord::BITS..memory.width.min((slice + 1) * MemoryWord::BITS);
        let (first, zero) = (self.builder.tables.flip_flops.len(), self.constant(false));
        let fills = [true, false].map(|takes_init| self.port_flip_flop(zero, Logic::X, takes_init));
        let reads =
            memory.reads.iter().zip(words).map(|(port, word)| self.read(&port.address, bits.len(), word)).collect();
        let mut takers = HashMap::new();
        let mut taker = |net| *takers.entry(net).or_insert_with(|| self.port_flip_flop(net, Logic::Zero, false));
        let writes = memory.writes.iter().map(|port| sliced(port, &bits).map(&mut taker)).collect();
        let addresses = memory.reads.iter().map(|port| &port.address).chain(memory.writes.iter().map(|it| &it.address));
        MemoryArray {
            name: memory.name.clone(),
            first_bit: bits.start,
            width: bits.len(),
            words: memory.words,
            first_address: memory.first_address,
            address_bits: addresses.map(Vec::len).max().unwrap_or(0),
            declared: memory.declared.slices[slice].clone(),
            fills,
            reads,
            writes,
            flip_flops: first..self.builder.tables.flip_flops.len(),
        }
    }

    fn port_flip_flop(&mut self, data: NetId, start: Logic, takes_init: bool) -> usize {
        let net = self.builder.inner_net();
        self.builder.add_memory_flip_flop(net, data, start, takes_init)
    }

    fn read(&mut self, address: &[NetId], width: usize, word: &mut Vec<NetId>) -> ArrayRead {
        let (first, zero) = (self.builder.tables.flip_flops.len(), self.constant(false));
        // With two readers, a buffer has a node of its own in the kernel, and that shows every fault before it.
        let address: Vec<NetId> = address.iter().map(|&bit| self.builder.inner_gate(Driver::Buf, &[bit])).collect();
        // A bit AND its inverse is 0, or X if the bit is. An XOR with that spreads the X to the whole word.
        let mut doubts = vec![zero];
        for &bit in &address {
            let inverse = self.builder.inner_gate(Driver::Not, &[bit]);
            doubts.push(self.builder.inner_gate(Driver::And, &[bit, inverse]));
        }
        let doubt = self.builder.inner_gate(Driver::Or, &doubts);
        for _ in 0..width {
            let place = self.port_flip_flop(zero, Logic::Zero, false);
            word.push(self.builder.inner_gate(Driver::Xor, &[self.builder.tables.flip_flops[place], doubt]));
        }
        ArrayRead { address, word: first..first + width }
    }

    /// Changes the word by what is written to its address. Where that has an X or no word, it stays X.
    fn collide(&mut self, memory: &MemoryPins, port: &ReadPins, word: &mut [NetId]) {
        if port.collisions.iter().all(|&collision| collision == Collision::Old) {
            return;
        }
        let (writes, has_word) = (&memory.writes, self.has_word(memory, &port.address));
        let [transparent, undefined] = [Collision::New, Collision::Unknown].map(|kind| {
            let meets = |(write, &collision): (&WritePins<NetId>, _)| {
                if collision == kind {
                    self.are_equal(has_word, &port.address, &write.address)
                } else {
                    self.constant(false)
                }
            };
            writes.iter().zip(&port.collisions).map(meets).collect::<Vec<NetId>>()
        });
        for (place, value) in word.iter_mut().enumerate() {
            *value = self.written(writes, &transparent, place, *value);
            let spoilers = writes.iter().zip(&undefined).zip(&port.collisions).filter(|it| *it.1 == Collision::Unknown);
            for ((write, &meets), _) in spoilers {
                let (is_spoilt, unknown) = (self.and(meets, write.enables[place]), self.unknown());
                *value = self.mux(is_spoilt, *value, unknown);
            }
        }
    }

    /// Whether a word has the address, if that is known.
    fn has_word(&mut self, memory: &MemoryPins, address: &[NetId]) -> NetId {
        let (mut address, mut first) = (address.to_vec(), i128::from(memory.first_address));
        // Inverting the sign makes the lowest address 0.
        if let Some(sign) = address.last_mut().filter(|_| first < 0) {
            *sign = self.is(*sign, false);
            first += 1 << (address.len() - 1);
        }
        let [from_first, past_last] =
            [first, first + memory.words as i128].map(|bound| self.is_at_least(&address, bound));
        let before_end = self.is(past_last, false);
        self.and(from_first, before_end)
    }

    fn is_at_least(&mut self, number: &[NetId], bound: i128) -> NetId {
        let [never, always] = [false, true].map(|value| self.constant(value));
        if bound <= 0 || bound >> number.len() > 0 {
            return if bound <= 0 { always } else { never };
        }
        number.iter().enumerate().fold(always, |below, (place, &bit)| {
            if bound >> place & 1 == 1 { self.and(bit, below) } else { self.mux(bit, below, always) }
        })
    }

    /// Whether the two are equal, and the condition holds.
    fn are_equal(&mut self, condition: NetId, first: &[NetId], second: &[NetId]) -> NetId {
        first.iter().zip(second).fold(condition, |so_far, (&first, &second)| {
            let agree = self.shared(Driver::Xnor, &[first, second]);
            self.and(so_far, agree)
        })
    }
}

fn sliced(port: &WritePins<NetId>, bits: &Range<usize>) -> WritePins<NetId> {
    WritePins { enables: port.enables[bits.clone()].to_vec(), data: port.data[bits.clone()].to_vec(), ..port.clone() }
}
