//! Memories as plain gates and a flip-flop for each bit, for whatever has no arrays.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::gates::Gates;
use super::{MemoryArray, WritePins};
use crate::{Circuit, CircuitBuilder, Clocking, Control, Driver, Logic, NetId, NetRole, Trigger};

/// The bits that the memories of a circuit may have together, if they are to be lowered.
const MOST_LOWERED_BITS: usize = 1 << 20;
/// The gates that they may become.
const MOST_LOWERED_GATES: usize = 1 << 23;

/// Where a circuit keeps its lowered form. A copy of its tables is about to change, and so has none.
#[derive(Debug, Default)]
pub(crate) struct LoweredForm(OnceLock<Circuit>);

impl Clone for LoweredForm {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[doc(hidden)]
impl Circuit {
    /// Fails if its memories are too large to be lowered. `user` is what would need that, for the message.
    pub fn check_lowering(&self, user: &str) -> Result<(), String> {
        let (mut bits, mut gates) = (0usize, 0usize);
        for memory in self.memories() {
            let rivals = memory.writes.iter().flat_map(|port| &port.wins_over).filter(|&&wins| !wins).count();
            let gates_for_bit = 1 + memory.reads.len() + memory.writes.len() + 2 * rivals;
            bits += memory.words * memory.width;
            gates = gates.saturating_add(gates_for_bit.saturating_mul(memory.words * memory.width));
            if bits > MOST_LOWERED_BITS || gates > MOST_LOWERED_GATES {
                return Err(format!(
                    "memory `{}` is too large for {user}, which takes each bit as a flip-flop; the limits for all \
                     memories are {MOST_LOWERED_BITS} bits and {MOST_LOWERED_GATES} gates",
                    memory.name
                ));
            }
        }
        Ok(())
    }

    /// The same design without arrays. Its nets, faults and flip-flops begin with this one's, but a clock tree that
    /// is put aside is lost. [Check](Self::check_lowering) the size first.
    pub fn with_memories_lowered(&self) -> &Self {
        if self.has_memories() { self.tables.lowered.0.get_or_init(|| self.lower_memories()) } else { self }
    }

    /// The start state of that circuit, given this one's.
    pub fn lowered_start(&self, start: &[Logic]) -> Vec<Logic> {
        let mut lowered = start.to_vec();
        for memory in self.memories() {
            let contents = memory.start(start);
            let words = addresses(memory).map(|address| contents.get(contents.slot_of(address as u64)));
            lowered.extend(words.flat_map(|word| (0..memory.width).map(move |bit| word.get(bit))));
        }
        lowered
    }

    fn lower_memories(&self) -> Self {
        let mut builder = CircuitBuilder::copy_of(self);
        builder.tables.memories = Arc::default();
        let mut clocking = self.clocking().cloned();
        let mut gates = Gates::new(&mut builder);
        for memory in self.memories() {
            let stored = gates.stored_bits(memory);
            let writes: Vec<_> =
                memory.writes.iter().map(|port| port.map(|it| self.pins(self.flip_flops()[it])[0])).collect();
            gates.lower_writes(memory, &writes, &stored, clocking.as_mut().map(|clocking| &mut clocking.controls));
            for port in &memory.reads {
                for (flip_flop, value) in port.word.clone().zip(gates.selected(memory, &port.address, &stored)) {
                    let gate = self.read_gate(flip_flop);
                    gates.builder.tables.set_driver(gate, Driver::Xor, &[value, self.pins(gate)[1]]);
                }
            }
            memory.fills.iter().for_each(|&fill| gates.builder.tables.declared_start[fill] = Logic::Zero);
        }
        let lowered = builder.finish().expect("a word depended on its address already");
        let lowered = match clocking {
            Some(clocking) => lowered.with_clocking(Clocking { needs_waves: true, ..clocking }, None),
            None => lowered,
        };
        Self { lists_clock_faults: self.lists_clock_faults, ..lowered }
    }
}

fn addresses(memory: &MemoryArray) -> impl Iterator<Item = i64> + use<> {
    (i64::from(memory.first_address)..).take(memory.words)
}

/// The bits on a port that give the address, if any do.
fn on_pins(memory: &MemoryArray, address: i64) -> Option<u64> {
    let count = 1i128 << memory.address_bits;
    let lowest = if memory.first_address < 0 { -count / 2 } else { 0 };
    (lowest..lowest + count).contains(&address.into()).then(|| i128::from(address).rem_euclid(count) as u64)
}

impl Gates<'_> {
    /// Flip-flops that keep their values.
    fn stored_bits(&mut self, memory: &MemoryArray) -> Vec<NetId> {
        let mut stored = Vec::new();
        for address in addresses(memory) {
            let word = memory.declared.get(memory.declared.slot_of(address as u64));
            for bit in 0..memory.width {
                let name = format!("{}[{address}][{}]", memory.name, memory.first_bit + bit);
                let net = self.builder.new_net(&name, NetRole::Inner);
                self.builder.add_memory_flip_flop(net, net, word.get(bit), (word.unknown & !word.ones) >> bit & 1 == 1);
                stored.push(net);
            }
        }
        stored
    }

    fn lower_writes(
        &mut self,
        memory: &MemoryArray,
        ports: &[WritePins<NetId>],
        stored: &[NetId],
        mut controls: Option<&mut Vec<Control>>,
    ) {
        let control = controls.as_ref().map(|controls| controls[memory.flip_flops.start]);
        for (address, bits) in addresses(memory).zip(stored.chunks(memory.width)) {
            let addressed: Vec<NetId> =
                ports.iter().map(|port| self.decoded(&port.address, on_pins(memory, address))).collect();
            for (place, &bit) in bits.iter().enumerate() {
                let (data, control) = match (control, ports) {
                    (Some(control @ Control { trigger: Trigger::Level, .. }), [port]) => {
                        let enable = self.and(addressed[0], port.enables[place]);
                        let clock = self.builder.inner_gate(Driver::Buf, &[enable]);
                        (port.data[place], Some(Control { clock, ..control }))
                    }
                    _ => (self.written(ports, &addressed, place, bit), control),
                };
                self.builder.set_data(bit, data);
                controls.iter_mut().for_each(|controls| controls.extend(control));
            }
        }
    }

    /// Whether the nets hold those bits. It is X if they have an X, and the others do not rule it out.
    fn decoded(&mut self, nets: &[NetId], bits: Option<u64>) -> NetId {
        let is_possible = self.constant(bits.is_some());
        nets.iter().enumerate().rev().fold(is_possible, |so_far, (place, &net)| {
            let agrees = self.is(net, bits.unwrap_or(0) >> place & 1 == 1);
            self.and(so_far, agrees)
        })
    }

    /// A tree of multiplexers, with X where there is no word.
    fn selected(&mut self, memory: &MemoryArray, address: &[NetId], stored: &[NetId]) -> Vec<NetId> {
        let words = addresses(memory).zip(stored.chunks(memory.width));
        let mut level: BTreeMap<u64, Vec<NetId>> =
            words.filter_map(|(address, bits)| Some((on_pins(memory, address)?, bits.to_vec()))).collect();
        for &select in address {
            let mut next = BTreeMap::new();
            while let Some(pair) = level.keys().next().map(|key| key / 2) {
                let [low, high] = [0, 1].map(|side| self.or_unknown(level.remove(&(2 * pair + side)), memory));
                next.insert(pair, low.into_iter().zip(high).map(|(low, high)| self.mux(select, low, high)).collect());
            }
            level = next;
        }
        self.or_unknown(level.remove(&0), memory)
    }

    fn or_unknown(&mut self, word: Option<Vec<NetId>>, memory: &MemoryArray) -> Vec<NetId> {
        word.unwrap_or_else(|| vec![self.unknown(); memory.width])
    }
}
