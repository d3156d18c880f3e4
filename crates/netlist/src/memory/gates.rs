//! Writes the gates around a memory, or in its place.

use hashbrown::HashMap;

use super::WritePins;
use crate::{CircuitBuilder, Driver, NetId, NetRole};

/// A gate is left out only where a constant decides it for X too. None has faults.
pub(super) struct Gates<'b> {
    pub builder: &'b mut CircuitBuilder,
    /// The constants and the gates of the decoders, which words and ports share.
    shared: HashMap<(Driver, Vec<NetId>), NetId>,
}

impl<'b> Gates<'b> {
    pub fn new(builder: &'b mut CircuitBuilder) -> Self {
        Self { builder, shared: HashMap::new() }
    }

    pub fn shared(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        *self.shared.entry((driver, pins.to_vec())).or_insert_with(|| self.builder.inner_gate(driver, pins))
    }

    pub fn constant(&mut self, value: bool) -> NetId {
        self.shared(Driver::Constant(value), &[])
    }

    pub fn unknown(&mut self) -> NetId {
        self.shared(Driver::Undriven, &[])
    }

    /// The value that the net has in every circuit, if there is one.
    fn level(&self, net: NetId) -> Option<bool> {
        let Driver::Constant(value) = self.builder.gate(net).0 else { return None };
        (self.builder.role(net) == NetRole::Inner && !self.builder.tables.assumed.contains(&net)).then_some(value)
    }

    /// Whether the net has that value.
    pub fn is(&mut self, net: NetId, value: bool) -> NetId {
        match self.level(net) {
            _ if value => net,
            Some(level) => self.constant(!level),
            None => self.shared(Driver::Not, &[net]),
        }
    }

    pub fn and(&mut self, first: NetId, second: NetId) -> NetId {
        match (self.level(first), self.level(second)) {
            (Some(false), _) | (_, Some(true)) => first,
            (Some(true), _) | (_, Some(false)) => second,
            _ => self.shared(Driver::And, &[first, second]),
        }
    }

    /// With an X select it gives what the two sides agree on, and every rule for X here rests on that.
    pub fn mux(&mut self, select: NetId, if_zero: NetId, if_one: NetId) -> NetId {
        match self.level(select) {
            Some(true) => if_one,
            None if if_zero != if_one => self.builder.inner_gate(Driver::Mux, &[select, if_zero, if_one]),
            _ => if_zero,
        }
    }

    /// What becomes of the bit at that place in a word. `addressed` says of each port whether it is at that word.
    pub fn written(&mut self, ports: &[WritePins<NetId>], addressed: &[NetId], place: usize, old: NetId) -> NetId {
        let mut earlier: Vec<(usize, NetId)> = Vec::new();
        let mut value = old;
        for (number, port) in ports.iter().enumerate() {
            let writes = self.and(addressed[number], port.enables[place]);
            if self.level(writes) == Some(false) {
                continue;
            }
            let mut data = port.data[place];
            for &(rival, rival_writes) in earlier.iter().filter(|(rival, _)| !port.wins_over[*rival]) {
                let unknown = self.unknown();
                let agreed = self.mux(unknown, data, ports[rival].data[place]);
                data = self.mux(rival_writes, data, agreed);
            }
            value = self.mux(writes, value, data);
            earlier.push((number, writes));
        }
        value
    }
}
