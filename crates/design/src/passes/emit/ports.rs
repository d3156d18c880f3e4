//! Writes the inputs and the outputs.

use stuckat_netlist::{BuildError, Driver, Inout, NetId, NetRole};

use super::Emitter;
use crate::flat::Signal;
use crate::module::Direction;
use crate::passes::supplies::Supplies;

impl Emitter<'_, '_> {
    /// The main clock and the supplies have no column.
    pub(super) fn ports(&mut self, supplies: &Supplies) -> Result<(), BuildError> {
        let flat = self.flat;
        // The column and the net of each input by which the test drives an inout.
        let mut driven = Vec::new();
        let mut inputs = 0;
        for &(port, direction) in &flat.ports {
            let net = match direction {
                Direction::Output => continue,
                Direction::Input if Some(port) == self.clocks.main || supplies.contains_key(&port) => continue,
                Direction::Input => self.nets.net(port, flat.line_of(port))?,
                Direction::Inout => self.nets.builder.inner_net(),
            };
            self.nets.builder.input(net)?;
            driven.extend((direction == Direction::Inout).then_some((inputs, net)));
            inputs += 1;
        }
        let mut driven = driven.into_iter().zip(inputs..);
        for (output, &(port, direction)) in flat.ports.iter().filter(|port| port.1 != Direction::Input).enumerate() {
            self.output(port)?;
            if direction == Direction::Inout
                && let Some(((input, value), release)) = driven.next()
            {
                self.test_driver(port, value)?;
                self.nets.builder.inout(Inout { input, release, output });
            }
        }
        Ok(())
    }

    fn output(&mut self, port: Signal) -> Result<(), BuildError> {
        let (nets, line) = (&mut self.nets, self.flat.line_of(port));
        let mut net = nets.net(port, line)?;
        // An output that only repeats another port or a constant still needs a net of its own name.
        if !nets.is_namer(port) || nets.builder.role(net) == NetRole::Inner {
            let repeated = net;
            net = nets.builder.new_net(&self.flat.signal_name(port), NetRole::Wire);
            nets.builder.drive(net, Driver::Buf, &[repeated])?;
            nets.mark_lines(line);
        }
        nets.builder.output(net);
        Ok(())
    }

    /// Makes the test one more driver of an inout, with a new input that turns it off.
    fn test_driver(&mut self, port: Signal, value: NetId) -> Result<(), BuildError> {
        let release = self.nets.builder.inner_net();
        self.nets.builder.input(release)?;
        let enable = self.nets.builder.inner_gate(Driver::Not, &[release]);
        let drives = self.drives_of(value, Some(enable));
        self.add_bus_driver(port, drives, None);
        Ok(())
    }
}
