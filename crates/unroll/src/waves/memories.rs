//! Memories among the waves. An array stays as it is for a whole vector, and takes all of that vector's writes at its
//! end. So each edge of its clock becomes write ports of their own, and each copy of a read a port that sees the writes
//! before it.

use stuckat_netlist::{Circuit, Clocking, Driver, MemoryArray, NetId, Trigger, WritePins};

use super::element::{Edges, edge};
use super::gates::Gates;
use crate::copies::{Copies, Symbol};
use crate::lines::{Lines, Stem};

/// One copy of a read port.
pub(crate) struct Read {
    pub address: Vec<Symbol>,
    /// The number of writes before it.
    pub writes: usize,
    /// Undriven symbols that have the address on their pins, so that what needs them needs that.
    pub word: Vec<Symbol>,
}

/// What one vector does with a memory, in order.
#[derive(Default)]
pub(crate) struct Accesses {
    pub reads: Vec<Read>,
    pub writes: Vec<WritePins<Symbol>>,
}

impl Accesses {
    /// The word at an address now. It is that of an earlier read if nothing has changed since.
    pub(super) fn read(&mut self, address: Vec<Symbol>, width: usize, copies: &mut Copies) -> &[Symbol] {
        let writes = self.writes.len();
        let earlier = self.reads.iter().rposition(|read| read.writes == writes && read.address == address);
        if earlier.is_none() {
            let word = (0..width).map(|_| copies.add(Driver::Undriven, &address, None)).collect();
            self.reads.push(Read { address, writes, word });
        }
        &self.reads[earlier.unwrap_or(self.reads.len() - 1)].word
    }

    /// The pins of its writes, which any later vector may rely on.
    pub fn write_pins(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.writes.iter().flat_map(WritePins::pins).flatten().copied()
    }
}

/// A bit of a read port: its memory, its port and its place in the word.
pub(super) type ReadBit = [usize; 3];

/// For the gate that passes on each bit of a read port, that bit.
pub(super) fn read_gates(circuit: &Circuit) -> impl Iterator<Item = (NetId, ReadBit)> + '_ {
    circuit.memories().iter().enumerate().flat_map(move |(memory, array)| {
        let bits = array
            .reads
            .iter()
            .enumerate()
            .flat_map(|(port, read)| read.word.clone().enumerate().map(move |it| (port, it)));
        bits.map(move |(port, (bit, flip_flop))| (circuit.read_gate(flip_flop), [memory, port, bit]))
    })
}

/// The write ports of one memory, with what they read in the wave before.
pub(super) struct Writer {
    memory: usize,
    clock: NetId,
    before: (Symbol, Vec<WritePins<Symbol>>),
}

/// With more edges than this in a vector, the ports would cost more than waves do.
const MOST_EDGES: usize = 8;

fn pins(lines: &Lines, array: &MemoryArray, clock: NetId, gates: &Gates<'_>) -> (Symbol, Vec<WritePins<Symbol>>) {
    let ports = array.writes.iter().map(|port| port.map(|taker| gates.value(lines.data_pin(taker))));
    (gates.value(Stem::of_net(clock)), ports.collect())
}

impl Writer {
    /// One for each memory that is written, unless one of those has no edge.
    pub fn all(lines: &Lines, clocking: &Clocking, gates: &Gates<'_>) -> Option<Vec<Self>> {
        let writer = |(memory, array): (usize, &MemoryArray)| {
            let control = clocking.controls[array.flip_flops.start];
            let before = pins(lines, array, control.clock, gates);
            (control.trigger == Trigger::Edge).then_some(Self { memory, clock: control.clock, before })
        };
        lines.circuit.memories().iter().enumerate().filter(|(_, array)| !array.writes.is_empty()).map(writer).collect()
    }

    /// Takes a wave, and says whether it may have written. Gives `None` if there are too many edges.
    pub fn update(&mut self, lines: &Lines, gates: &mut Gates<'_>, edges: Edges) -> Option<bool> {
        let now = pins(lines, &lines.circuit.memories()[self.memory], self.clock, gates);
        let (clock_before, ports) = std::mem::replace(&mut self.before, now);
        let edge = edge(self.clock, clock_before, gates, edges);
        if edge == Symbol::LOW {
            return Some(false);
        }
        let (writes, most) = (&mut gates.accesses[self.memory].writes, MOST_EDGES * ports.len());
        let earlier = writes.len();
        for mut port in ports {
            for same in port.enables.chunk_by_mut(Symbol::eq) {
                same.fill(gates.copies.and(edge, same[0]));
            }
            port.wins_over.splice(0..0, vec![true; earlier]);
            writes.push(port);
        }
        (writes.len() <= most).then_some(true)
    }
}
