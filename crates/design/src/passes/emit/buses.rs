//! Resolves each bus from what its drivers do.
//!
//! A driver is two nets: one is 1 while it drives 0, and the other while it drives 1. The bus has a value where one
//! of those is surely so and the other surely not. Else it is X.

use hashbrown::HashMap;
use stuckat_netlist::Driver::{And, Buf, Mux, Not, Or};
use stuckat_netlist::{BuildError, NetId, NetRole};

use super::Emitter;
use crate::flat::{Bus, Signal};
use crate::module::{Strength, Wiring, ZERO};

/// Whether something drives 0, and whether it drives 1.
pub(super) type Drives = [NetId; 2];

/// What is known of a bus so far.
#[derive(Default)]
pub(super) struct BusDrivers {
    drivers: Vec<(Drives, [Strength; 2])>,
    /// The output pins on it. They are buffers in series after its value, so that a stuck one holds it all.
    pins: Vec<NetId>,
    /// How often each net has been read by a plain gate that drives it, which numbers the branches.
    pub branches: HashMap<NetId, usize>,
    /// What it does as a whole, if it feeds another bus.
    handed_on: Option<Drives>,
}

impl Emitter<'_, '_> {
    pub(super) fn bus_drivers(&mut self, signal: Signal) -> &mut BusDrivers {
        self.buses.entry(self.flat.root(signal)).or_default()
    }

    /// Adds a driver of ordinary strength, which may be a cell's pin.
    pub(super) fn add_bus_driver(&mut self, signal: Signal, drives: Drives, pin: Option<NetId>) {
        let bus = self.bus_drivers(signal);
        bus.drivers.push((drives, [Strength::Strong; 2]));
        bus.pins.extend(pin);
    }

    /// What a driver of that value does, while it is enabled or always.
    pub(super) fn drives_of(&mut self, value: NetId, enable: Option<NetId>) -> Drives {
        let builder = &mut self.nets.builder;
        let always = [builder.inner_gate(Not, &[value]), value];
        always.map(|side| enable.map_or(side, |enable| builder.inner_gate(And, &[enable, side])))
    }

    /// What an assignment of the signal does. `value` is the signal's net, or a branch of it.
    pub(super) fn drives_through(&mut self, signal: Signal, value: NetId, line: usize) -> Result<Drives, BuildError> {
        if !self.flat.can_float[signal as usize] {
            return Ok(self.drives_of(value, None));
        } else if !self.flat.is_bus(signal) {
            return Ok([self.nets.net(ZERO, line)?; 2]);
        }
        let bus = self.buses.entry(self.flat.root(signal)).or_default();
        let drives = *bus.handed_on.get_or_insert_with(|| [(); 2].map(|()| self.nets.builder.inner_net()));
        if self.nets.builder.role(value) == NetRole::Inner {
            return Ok(drives);
        }
        // The value comes through the net, whose faults must show.
        let is_driven = self.nets.builder.inner_gate(Or, &drives);
        Ok(self.drives_of(value, Some(is_driven)))
    }

    /// Drives every bus. The elements must be in place.
    pub(super) fn resolve_buses(&mut self) -> Result<(), BuildError> {
        let flat = self.flat;
        for (&target, bus) in &flat.buses {
            for link in &bus.sources {
                let value = self.nets.net(link.source, link.line)?;
                let drives = self.drives_through(link.source, value, link.line)?;
                self.bus_drivers(target).drivers.push((drives, link.strengths));
                self.nets.mark_lines(link.line);
            }
        }
        flat.buses.iter().try_for_each(|(&target, bus)| self.resolve_bus(target, bus))
    }

    fn resolve_bus(&mut self, target: Signal, bus: &Bus) -> Result<(), BuildError> {
        let BusDrivers { drivers, pins, handed_on, .. } = self.buses.remove(&target).unwrap_or_default();
        let mut winning = [None; 2];
        for strength in [Strength::Weak, Strength::Pull, Strength::Strong, Strength::Supply] {
            let mut level =
                [0, 1].map(|side| self.any(drivers.iter().filter(|it| it.1[side] == strength).map(|it| it.0[side])));
            match bus.wiring {
                Some(Wiring::And) => level[1] = self.unless(level[1], level[0]),
                Some(Wiring::Or) => level[0] = self.unless(level[0], level[1]),
                _ => {}
            }
            winning = [0, 1].map(|side| {
                let weaker = self.unless(winning[side], level[1 - side]);
                self.any(level[side].into_iter().chain(weaker))
            });
        }
        let [zero, one] = winning.map(|side| side.map_or_else(|| self.nets.net(ZERO, bus.line), Ok));
        let drives = [zero?, one?];
        for (net, side) in handed_on.into_iter().flatten().zip(drives) {
            self.nets.builder.drive(net, Buf, &[side])?;
        }
        let mut value = self.value_of(drives);
        for next in pins.into_iter().chain([self.nets.net(target, bus.line)?]) {
            self.nets.builder.drive(next, Buf, &[std::mem::replace(&mut value, next)])?;
        }
        self.nets.mark_lines(bus.line);
        Ok(())
    }

    /// The value of a net that is driven so. A multiplexer whose select is X gives X unless its two sides agree.
    pub(super) fn value_of(&mut self, [zero, one]: Drives) -> NetId {
        let builder = &mut self.nets.builder;
        let unknown = *self.nets.undecided.get_or_insert_with(|| builder.inner_net());
        let not_zero = builder.inner_gate(Not, &[zero]);
        builder.inner_gate(Mux, &[unknown, one, not_zero])
    }

    /// The OR of the nets. Here and below, `None` is the constant 0.
    fn any(&mut self, nets: impl Iterator<Item = NetId>) -> Option<NetId> {
        let nets: Vec<NetId> = nets.collect();
        if nets.len() < 2 { nets.first().copied() } else { Some(self.nets.builder.inner_gate(Or, &nets)) }
    }

    fn unless(&mut self, net: Option<NetId>, other: Option<NetId>) -> Option<NetId> {
        let (Some(net), Some(other)) = (net, other) else { return net };
        let not_other = self.nets.builder.inner_gate(Not, &[other]);
        Some(self.nets.builder.inner_gate(And, &[net, not_other]))
    }
}
