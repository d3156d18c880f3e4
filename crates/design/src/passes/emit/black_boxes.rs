//! Writes a black box: a net for each pin, and nothing between them.

use stuckat_netlist::{BuildError, Driver, NetId};

use super::Emitter;
use crate::cell::{Cell, Pin, PinKind};
use crate::flat::{Element, Signal};
use crate::module::OPEN;

impl Emitter<'_, '_> {
    /// Writes every pin but those on an implied clock.
    pub(super) fn black_box(&mut self, element: &Element<'_>, cell: &Cell) -> Result<(), BuildError> {
        for (pin, &signal) in cell.pins.iter().zip(self.flat.pins(element)) {
            if pin.function().is_some() {
                self.black_box_output(element, pin, signal)?;
            } else if pin.kind == PinKind::Input && signal != OPEN && self.clocks.level(signal).is_none() {
                let wire = self.nets.net(signal, element.item.line)?;
                self.black_box_input(element, pin, wire)?;
            }
        }
        Ok(())
    }

    /// Writes the pins on an implied clock, whose tree must have been begun.
    pub(super) fn black_box_clocks(&mut self, element: &Element<'_>, cell: &Cell) -> Result<(), BuildError> {
        for (pin, &signal) in cell.pins.iter().zip(self.flat.pins(element)) {
            if pin.kind == PinKind::Input && self.clocks.level(signal).is_some() {
                let wire = self.clock_net(signal, element.item.line)?;
                self.black_box_input(element, pin, wire)?;
            }
        }
        Ok(())
    }

    fn black_box_input(&mut self, element: &Element<'_>, pin: &Pin, wire: NetId) -> Result<(), BuildError> {
        let net = self.pin_net(element, &mut self.flat.element_name(element), &pin.name);
        self.nets.builder.mark_black_box_input(net);
        self.nets.builder.drive(net, Driver::Buf, &[wire])
    }

    fn black_box_output(&mut self, element: &Element<'_>, pin: &Pin, signal: Signal) -> Result<(), BuildError> {
        let net = self.pin_net(element, &mut self.flat.element_name(element), &pin.name);
        let wire = (signal != OPEN).then(|| self.nets.net(signal, element.item.line)).transpose()?;
        let builder = &mut self.nets.builder;
        let value = builder.inner_net();
        let Some(bus) = wire.filter(|_| self.flat.is_bus(signal)) else {
            builder.mark_black_box_output(net);
            builder.drive(net, Driver::Buf, &[value])?;
            return wire.map_or(Ok(()), |wire| builder.drive(wire, Driver::Buf, &[net]));
        };
        // On a bus the pin carries what all the drivers make of it, so only the box's own part is unknown.
        let enable = pin.is_tri_state().then(|| builder.inner_net());
        enable.into_iter().chain([value]).for_each(|net| builder.mark_black_box_output(net));
        if pin.is_tri_state() {
            builder.mark_black_box_input(bus);
        }
        let drives = self.drives_of(value, enable);
        self.add_bus_driver(signal, drives, Some(net));
        Ok(())
    }
}
