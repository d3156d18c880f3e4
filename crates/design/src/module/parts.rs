//! Adding gates, instances, pins and memories to a module.

use std::borrow::Cow;
use std::ops::Range;

use stuckat_netlist::Driver;

use super::{Bit, Connection, Faults, Fit, Item, Kind, Module, OPEN, Seat, ZERO};
use crate::memory::{Memory, MemoryCell};

impl<'a> Module<'a> {
    /// Adds an item that is not an instance.
    pub fn add_item(
        &mut self,
        kind: Kind<'a>,
        name: impl Into<Cow<'a, str>>,
        line: usize,
        bits: impl IntoIterator<Item = Bit>,
    ) -> &mut Item<'a> {
        let pins = self.add_bits(bits);
        self.push_item(kind, name.into(), line, pins)
    }

    /// Adds an instance, with the bits for each port from the left. A constant is widened with zeros to fit its port.
    pub fn add_instance(
        &mut self,
        model: &'a str,
        name: impl Into<Cow<'a, str>>,
        line: usize,
        connections: impl IntoIterator<Item = (Option<&'a str>, Vec<Bit>)>,
    ) -> &mut Item<'a> {
        let first = self.connections.len();
        for (port, bits) in connections {
            let fit = if bits.iter().all(|&bit| bit <= OPEN) { Fit::Padded(ZERO) } else { Fit::Exact };
            let bits = self.add_bits(bits);
            self.connections.push(Connection { port, bits, fit });
        }
        self.push_item(Kind::Instance(model, Seat::ALONE), name.into(), line, first..self.connections.len())
    }

    /// Adds a [pin](Faults::Pin) that reads `source`, and gives the bit behind it.
    pub fn add_pin(&mut self, name: String, source: Bit, line: usize) -> Bit {
        // The second buffer keeps the pin a net of its own, whatever names the bit behind it gets.
        let [pin, behind] = [(); 2].map(|()| self.nameless_bit(line));
        self.add_item(Kind::Gate(Driver::Buf), name, line, [pin, source]).faults = Faults::Pin;
        self.add_item(Kind::Gate(Driver::Buf), "", line, [behind, pin]).faults = Faults::None;
        behind
    }

    /// Adds a memory.
    pub fn add_memory(&mut self, name: &'a str, line: usize, memory: Memory) {
        self.memories.push(MemoryCell { name, line, memory, clocks: None });
    }

    fn push_item(&mut self, kind: Kind<'a>, name: Cow<'a, str>, line: usize, pins: Range<usize>) -> &mut Item<'a> {
        self.items.push(Item { kind, name, line, pins, faults: Faults::Own });
        self.items.last_mut().expect("it was just added")
    }
}
