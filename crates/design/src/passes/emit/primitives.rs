//! Writes what is no cell: gates, LUTs, tri-state buffers and plain storage.

use stuckat_netlist::{BuildError, Driver, Logic, NetId, NetRole};

use super::Emitter;
use super::buses::Drives;
use crate::flat::{Element, Resolution, Signal};
use crate::function::Function;
use crate::gates::{branch, drive_with, drive_with_lut, net_with};
use crate::module::{Kind, OPEN, ZERO};

impl Emitter<'_, '_> {
    pub(super) fn primitive(&mut self, element: &Element<'_>) -> Result<(), BuildError> {
        let (signals, line) = (self.flat.pins(element), self.flat.line(element));
        let output =
            if signals[0] == OPEN { self.nets.builder.inner_net() } else { self.nets.net(signals[0], line)? };
        if self.flat.is_bus(signals[0]) {
            let drives = self.bus_driver(element, output)?;
            self.add_bus_driver(signals[0], drives, None);
            return Ok(());
        }
        match &element.item.kind {
            Kind::Gate(driver) => {
                let pins = self.nets_of(&signals[1..], line)?;
                self.nets.builder.drive(output, *driver, &pins)
            }
            Kind::Lut(function) => self.lut(function, &signals[1..], output, line),
            // Its output is not connected, or it would be on a bus.
            Kind::TriState { .. } => Ok(()),
            _ => {
                let data = self.nets.net(signals[1], line)?;
                self.nets.builder.flip_flop(output, data, self.start_of(signals[0]))
            }
        }
    }

    fn start_of(&self, signal: Signal) -> Logic {
        self.starts.get(&self.flat.root(signal)).copied().unwrap_or(Logic::X)
    }

    pub(super) fn resolution(&mut self, resolution: &Resolution) -> Result<(), BuildError> {
        let output = self.nets.net(resolution.target, resolution.line)?;
        self.lut(&resolution.function, &resolution.sources, output, resolution.line)?;
        self.nets.mark_lines(resolution.line);
        Ok(())
    }

    fn lut(&mut self, function: &Function, inputs: &[Signal], output: NetId, line: usize) -> Result<(), BuildError> {
        let inputs = self.nets_of(inputs, line)?;
        let builder = &mut self.nets.builder;
        // A branch is named after its LUT's output, so a LUT on a nameless wire has none.
        let drive = if builder.role(output) == NetRole::Inner { drive_with } else { drive_with_lut };
        drive(builder, function, &inputs, output)
    }

    fn nets_of(&mut self, signals: &[Signal], line: usize) -> Result<Vec<NetId>, BuildError> {
        signals.iter().map(|&signal| self.nets.net(signal, line)).collect()
    }

    /// What a primitive does to the bus on its output. Its faults are those of the bus, and of its own branches.
    fn bus_driver(&mut self, element: &Element<'_>, bus: NetId) -> Result<Drives, BuildError> {
        let (signals, line) = (self.flat.pins(element), self.flat.line(element));
        let is_storage = matches!(element.item.kind, Kind::FlipFlop { .. } | Kind::Latch { .. });
        let read = if is_storage { &signals[1..2] } else { &signals[1..] };
        let mut inputs = Vec::new();
        for &signal in read {
            // The z of `?:` is no value that is read.
            let is_release = signal == OPEN && matches!(element.item.kind, Kind::Lut(_));
            let net = self.nets.net(if is_release { ZERO } else { signal }, line)?;
            inputs.push(self.branch_to_bus(net, signals[0], bus));
        }
        let builder = &mut self.nets.builder;
        let (value, enable) = match element.item.kind {
            Kind::Lut(ref function) => return self.selected_drives(function, read, &inputs, line),
            Kind::Gate(driver) => (builder.inner_gate(driver, &inputs), None),
            Kind::TriState { inverts, drives_at } => (
                net_with(builder, &Function::Input(0).inverted_if(inverts), &inputs)?,
                Some(net_with(builder, &Function::Input(1).inverted_if(!drives_at), &inputs)?),
            ),
            _ => {
                let state = builder.new_net(&format!("{}/state", self.flat.element_name(element)), NetRole::Inner);
                let start = self.start_of(signals[0]);
                self.nets.builder.flip_flop(state, inputs[0], start)?;
                (state, None)
            }
        };
        Ok(self.drives_of(value, enable))
    }

    fn branch_to_bus(&mut self, net: NetId, signal: Signal, bus: NetId) -> NetId {
        if [net, bus].iter().any(|&it| self.nets.builder.role(it) == NetRole::Inner) {
            return net;
        }
        let count = *self.bus_drivers(signal).branches.entry(net).and_modify(|count| *count += 1).or_insert(1);
        branch(&mut self.nets.builder, net, bus, count)
    }

    /// What a function does to a bus. Only its multiplexers pass on a z.
    fn selected_drives(
        &mut self,
        function: &Function,
        signals: &[Signal],
        inputs: &[NetId],
        line: usize,
    ) -> Result<Drives, BuildError> {
        match function {
            Function::Input(input) => self.drives_through(signals[*input], inputs[*input], line),
            Function::Gate(Driver::Mux, pins) => {
                let select = net_with(&mut self.nets.builder, &pins[0], inputs)?;
                let if_zero = self.selected_drives(&pins[1], signals, inputs, line)?;
                let if_one = self.selected_drives(&pins[2], signals, inputs, line)?;
                Ok([0, 1].map(|side| self.nets.builder.inner_gate(Driver::Mux, &[select, if_zero[side], if_one[side]])))
            }
            _ => {
                let value = net_with(&mut self.nets.builder, function, inputs)?;
                Ok(self.drives_of(value, None))
            }
        }
    }
}
