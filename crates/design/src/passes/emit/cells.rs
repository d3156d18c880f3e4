//! Writes an instance of a library cell: a net for each pin, and its gates and storage between them.

use stuckat_netlist::{BuildError, CircuitBuilder, Driver, Logic, NetId, NetRole};

use super::Emitter;
use crate::cell::{Cell, PinKind};
use crate::flat::{Element, Signal};
use crate::function::Function;
use crate::gates::{drive_with, net_with};
use crate::module::{Faults, OPEN};
use crate::passes::storage::PlainCell;

/// The nets that a cell's functions read, by the numbers of their inputs. The cell's own start at `first_net`.
pub(super) fn cell_inputs(cell: &Cell, plain: &PlainCell, first_net: usize) -> Vec<NetId> {
    let mut inputs = vec![NetId::from_index(first_net); cell.state_input(plain.bits.len())];
    let states = (0..plain.bits.len()).map(|bit| cell.state_input(bit));
    for (input, net) in plain.signal_pins.iter().map(|pin| pin.0).chain(states).zip(first_net..) {
        inputs[input] = NetId::from_index(net);
    }
    inputs
}

impl Emitter<'_, '_> {
    /// Makes a net for each signal pin of a cell and then one for each stored bit, and gives the index of the first.
    pub(super) fn name_pins(&mut self, element: &Element<'_>) -> usize {
        let first = self.nets.builder.net_count();
        let Some(index) = element.cell else { return first };
        let (cell, plain) = (self.flat.cells[index as usize].1, &self.cells[index as usize]);
        if cell.is_black_box() {
            return first;
        }
        let mut name = self.flat.element_name(element);
        for &(pin, _) in &plain.signal_pins {
            self.pin_net(element, &mut name, &cell.pins[pin].name);
        }
        // Without a name of its own, the instance shares that of its output.
        name.push_str(if element.item.name.is_empty() { "/state" } else { "" });
        for bit in 0..plain.bits.len() {
            match plain.bits.len() {
                1 => self.nets.builder.new_net(&name, NetRole::Inner),
                _ => self.nets.builder.new_net(&format!("{name}[{bit}]"), NetRole::Inner),
            };
        }
        self.nets.mark_lines(element.item.line);
        first
    }

    /// A new net for a pin. The instance's name is only borrowed, to save making a string for each pin.
    pub(super) fn pin_net(&mut self, element: &Element<'_>, instance: &mut String, pin: &str) -> NetId {
        if element.item.faults == Faults::None {
            return self.nets.builder.inner_net();
        }
        let add = if self.can_clash { CircuitBuilder::new_net } else { CircuitBuilder::distinct_net };
        let length = instance.len();
        instance.extend(["/", pin]);
        let net = add(&mut self.nets.builder, instance, NetRole::Pin);
        instance.truncate(length);
        net
    }

    pub(super) fn cell(&mut self, element: &Element<'_>, index: usize, first_net: usize) -> Result<(), BuildError> {
        let (cell, plain, signals) = (self.flat.cells[index].1, &self.cells[index], self.flat.pins(element));
        let line = element.item.line;
        let inputs = self.inputs_with_pads(element, cell_inputs(cell, plain, first_net))?;
        for ((pin, kind), net) in plain.signal_pins.iter().zip(first_net..) {
            let (signal, net) = (signals[*pin], NetId::from_index(net));
            let wire = (signal != OPEN).then(|| self.nets.net(signal, line)).transpose()?;
            match kind {
                PinKind::Output(function) if self.flat.is_bus(signal) => {
                    self.pin_on_bus(signal, net, function, None, &inputs)?;
                }
                PinKind::Output(function) => {
                    drive_with(&mut self.nets.builder, function, &inputs, net)?;
                    wire.map_or(Ok(()), |wire| self.nets.builder.drive(wire, Driver::Buf, &[net]))?;
                }
                PinKind::TriState { value, is_off } => self.pin_on_bus(signal, net, value, Some(is_off), &inputs)?,
                _ => wire.map_or(Ok(()), |wire| self.nets.builder.drive(net, Driver::Buf, &[wire]))?,
            }
        }
        for (place, bit) in plain.bits.iter().enumerate() {
            let start = bit.state_pins.iter().find_map(|&(pin, is_inverse)| {
                self.starts.get(&self.flat.root(signals[pin])).map(|&start| if is_inverse { !start } else { start })
            });
            let data = net_with(&mut self.nets.builder, &bit.data, &inputs)?;
            self.nets.builder.flip_flop(inputs[cell.state_input(place)], data, start.unwrap_or(Logic::X))?;
        }
        Ok(())
    }

    /// A function that reads a tri-state pin, as in a pad, sees the bus on it.
    pub(super) fn inputs_with_pads(
        &mut self,
        element: &Element<'_>,
        mut inputs: Vec<NetId>,
    ) -> Result<Vec<NetId>, BuildError> {
        let flat = self.flat;
        for (pin, signal) in flat.outputs(element).filter(|&(_, signal)| flat.is_bus(signal)) {
            inputs[pin] = self.nets.net(signal, element.item.line)?;
        }
        Ok(inputs)
    }

    fn pin_on_bus(
        &mut self,
        signal: Signal,
        pin: NetId,
        value: &Function,
        is_off: Option<&Function>,
        inputs: &[NetId],
    ) -> Result<(), BuildError> {
        let value = net_with(&mut self.nets.builder, value, inputs)?;
        let enable = is_off.map(|is_off| net_with(&mut self.nets.builder, &!is_off.clone(), inputs)).transpose()?;
        let drives = self.drives_of(value, enable);
        if signal == OPEN {
            let value = self.value_of(drives);
            return self.nets.builder.drive(pin, Driver::Buf, &[value]);
        }
        self.add_bus_driver(signal, drives, Some(pin));
        Ok(())
    }
}
