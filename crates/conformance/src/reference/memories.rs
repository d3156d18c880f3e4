//! The memories of one circuit, with a value for each bit.

use stuckat_netlist::{Circuit, Logic, MemoryArray, MemoryWord, WritePins};

use super::gates::Gates;

/// For each memory and each of its words, the bits.
pub(super) struct Memories(Vec<Vec<Vec<Logic>>>);

fn address_of(array: &MemoryArray, word: usize) -> i64 {
    i64::from(array.first_address) + word as i64
}

/// Whether the pins hold the word's address. It is X if they have an X, and the others do not rule it out.
fn is_addressed(array: &MemoryArray, word: usize, pins: &[Logic]) -> Logic {
    let above = if array.first_address < 0 { pins.last().copied() } else { None };
    let pin = |bit: usize| pins.get(bit).copied().or(above).unwrap_or(Logic::Zero);
    (0..64).fold(Logic::One, |all, bit| all & !(pin(bit) ^ (address_of(array, word) >> bit & 1 == 1).into()))
}

impl Memories {
    pub fn new(circuit: &Circuit, start: &[Logic]) -> Self {
        let words = |array: &MemoryArray| {
            let bits = |declared: MemoryWord| {
                let fill = |bit: usize| start[array.fills[(declared.ones >> bit & 1) as usize]];
                (0..array.width).map(|bit| declared.get(bit).known().map_or(fill(bit), Logic::from)).collect()
            };
            let slots = (0..array.words).map(|word| array.declared.slot_of(address_of(array, word) as u64));
            slots.map(|slot| bits(array.declared.get(slot))).collect()
        };
        Self(circuit.memories().iter().map(words).collect())
    }

    /// Gives each read port's flip-flops the word at the address that the gates have. Says whether that changed any.
    pub fn read(&self, gates: &Gates<'_>, state: &mut [Logic]) -> bool {
        let mut has_changed = false;
        for (array, words) in gates.circuit.memories().iter().zip(&self.0) {
            for port in &array.reads {
                let pins: Vec<Logic> = port.address.iter().map(|net| gates.values[net.index()]).collect();
                let found = (0..array.words).find(|&word| is_addressed(array, word, &pins) == Logic::One);
                let word = found.map_or(vec![Logic::X; array.width], |word| words[word].clone());
                has_changed |= state[port.word.clone()] != word;
                state[port.word.clone()].copy_from_slice(&word);
            }
        }
        has_changed
    }

    /// Takes the writes that the clock has put into the flip-flops.
    pub fn write(&mut self, circuit: &Circuit, state: &[Logic]) {
        for (array, words) in circuit.memories().iter().zip(&mut self.0) {
            let ports: Vec<WritePins<Logic>> = array.writes.iter().map(|port| port.map(|pin| state[pin])).collect();
            for (word, bits) in words.iter_mut().enumerate() {
                let addressed: Vec<Logic> = ports.iter().map(|port| is_addressed(array, word, &port.address)).collect();
                for (bit, value) in bits.iter_mut().enumerate() {
                    let reaches = |port: usize| addressed[port] & ports[port].enables[bit];
                    for (number, port) in ports.iter().enumerate() {
                        let rivals =
                            (0..number).filter(|&rival| !port.wins_over[rival] && reaches(rival) != Logic::Zero);
                        let data = rivals
                            .fold(port.data[bit], |data, rival| Logic::mux(Logic::X, data, ports[rival].data[bit]));
                        *value = Logic::mux(reaches(number), *value, data);
                    }
                }
            }
        }
    }
}
