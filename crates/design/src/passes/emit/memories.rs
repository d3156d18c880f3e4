//! Writes each memory as an array, after all other storage.

use hashbrown::HashSet;
use stuckat_netlist::{BuildError, Collision, Control, MemoryPins, NetId, ReadPins, Trigger, WritePins};

use super::Emitter;
use crate::flat::{Drive, Flat, Scope, Signal};
use crate::memory::{Memory, MemoryCell, ReadPort};
use crate::module::Bit;

/// The outputs of the items that only stood for memories in the passes before: words that are read, and clock pins.
pub(super) fn stand_ins(flat: &Flat<'_>) -> HashSet<Signal> {
    let mut signals = HashSet::new();
    for (scope, cell) in flat.memories() {
        let words = cell.memory.reads.iter().flat_map(|port| &port.data);
        let bits = cell.clocks.iter().flat_map(|clocks| clocks.iter().chain(words.clone()));
        signals.extend(bits.map(|&bit| scope.signal(bit)));
    }
    signals
}

/// Only a register that takes the edge of a write can see that write.
fn collisions(memory: &Memory, port: &ReadPort) -> Vec<Collision> {
    let collision = |number: usize| match &port.register {
        Some(register) if memory.writes[number].edge == Some(register.edge) => register.collisions[number],
        _ => Collision::Old,
    };
    (0..memory.writes.len()).map(collision).collect()
}

impl Emitter<'_, '_> {
    /// Gives the number of flip-flops that stand for each.
    pub(super) fn memories(&mut self) -> Result<Vec<usize>, BuildError> {
        let mut counts = Vec::new();
        for ((scope, cell), declared) in self.flat.memories().zip(&self.flat.memory_contents) {
            let MemoryCell { memory, line, .. } = cell;
            if cell.clocks.is_none() {
                counts.push(0);
                continue;
            }
            let mut pins = MemoryPins {
                name: [&scope.path, cell.name].concat(),
                width: memory.width,
                words: memory.words,
                first_address: memory.first_address,
                declared: declared.clone(),
                reads: Vec::new(),
                writes: Vec::new(),
            };
            let mut nets = |bits: &[Bit]| self.nets_in(scope, bits, *line);
            for port in &memory.reads {
                let collisions = collisions(memory, port);
                pins.reads.push(ReadPins { address: nets(&port.address)?, data: nets(&port.data)?, collisions });
            }
            for port in memory.writes.iter().map(|port| &port.pins) {
                let [address, enables, data] = port.pins().map(&mut nets);
                pins.writes.push(WritePins {
                    address: address?,
                    enables: enables?,
                    data: data?,
                    wins_over: port.wins_over.clone(),
                });
            }
            counts.push(self.nets.builder.memory(&pins));
            self.nets.mark_lines(*line);
        }
        Ok(counts)
    }

    fn nets_in(&mut self, scope: &Scope<'_>, bits: &[Bit], line: usize) -> Result<Vec<NetId>, BuildError> {
        bits.iter().map(|&bit| self.nets.net(scope.signal(bit), line)).collect()
    }

    /// The controls of those flip-flops, which are that of the first write port. Any will do for a ROM.
    pub(super) fn memory_controls(&mut self, counts: &[usize], main_clock: NetId) -> Result<Vec<Control>, BuildError> {
        let (flat, mut controls) = (self.flat, Vec::new());
        for ((scope, cell), &count) in flat.memories().zip(counts) {
            let first = cell.clocks.iter().flatten().next().map(|&bit| flat.drive(scope.signal(bit)));
            let control = match first {
                Some(Drive::Element(element)) => {
                    self.primitive_control(&flat.elements[element as usize], main_clock)?
                }
                _ => None,
            };
            let of_rom = Control { trigger: Trigger::Edge, clock: main_clock, clear: None, preset: None };
            controls.extend(std::iter::repeat_n(control.unwrap_or(of_rom), count));
            self.nets.mark_lines(cell.line);
        }
        Ok(controls)
    }
}
