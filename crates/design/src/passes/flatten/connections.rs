//! Matches an instance's connections with the ports of its module or the pins of its cell.

use crate::cell::{Cell, PinKind};
use crate::module::{Bit, Connection, Direction, Fit, Item, Module, ONE, OPEN, Seat};
use crate::supply::level_by_name;
use crate::text::listed;

pub(super) struct Instance<'a> {
    model: &'a str,
    seat: Seat,
    connections: &'a [Connection<'a>],
    /// The bits that the connections list.
    bits: &'a [Bit],
    /// Set if a constant may not have the value on its port that was meant.
    pub warning: Option<String>,
}

impl<'a> Instance<'a> {
    pub fn new(parent: &'a Module<'a>, item: &Item<'_>, model: &'a str, seat: Seat) -> Self {
        Self { model, seat, connections: &parent.connections[item.pins.clone()], bits: &parent.bits, warning: None }
    }

    /// The port that each connection names.
    pub fn ports(&self) -> impl Iterator<Item = Option<&'a str>> {
        self.connections.iter().map(|connection| connection.port)
    }

    fn is_by_position(&self) -> bool {
        self.connections.first().is_some_and(|first| first.port.is_none())
    }

    /// Connections by position must all be there, since one left out would move the rest without a sign.
    fn check_count<'p>(&self, ports: impl ExactSizeIterator<Item = &'p str>) -> Result<(), String> {
        let (found, wanted) = (self.connections.len(), ports.len());
        if self.is_by_position() && found != wanted {
            let (model, ports) = (self.model, listed(ports));
            return Err(format!("wrong port count: {found} connected, but `{model}` has {wanted} ports ({ports})"));
        }
        Ok(())
    }

    /// Puts a bit on each pin that is connected. `declaration` gives the module that has the cell's name, if any.
    pub fn connect_cell(
        &mut self,
        cell: &Cell,
        declaration: impl FnOnce() -> Option<&'a Module<'a>>,
        pins: &mut [Bit],
    ) -> Result<(), String> {
        let model = self.model;
        let order: Vec<&str> = match self.is_by_position().then(declaration) {
            None => Vec::new(),
            Some(Some(declaration)) => declaration.ports().iter().map(|port| port.name).collect(),
            Some(None) if cell.has_pin_order => cell.pins.iter().map(|pin| &*pin.name).collect(),
            Some(None) => {
                return Err(format!(
                    "a library gives no order for the pins of `{model}`: connect them by name, or declare the module"
                ));
            }
        };
        self.check_count(order.iter().copied())?;
        for (place, connection) in self.connections.iter().enumerate() {
            let port = connection.port.unwrap_or_else(|| order[place]);
            let single = cell.pins.iter().position(|pin| pin.name == port).map(|pin| pin..pin + 1);
            let Some(places) = single.or_else(|| Some(cell.buses.iter().find(|bus| bus.0 == port)?.1.clone())) else {
                if level_by_name(port).is_some() || cell.opaque.is_some() {
                    continue;
                }
                let is_outer = |kind: &PinKind| !matches!(kind, PinKind::Unused | PinKind::Internal(_));
                let pins = cell.pins.iter().filter(|pin| is_outer(&pin.kind)).map(|pin| &*pin.name);
                return Err(format!("cell `{model}` has no pin `{port}`, only {}", listed(pins)));
            };
            let pins = &mut pins[places];
            if pins.iter().any(|&pin| pin != OPEN) {
                return Err(format!("pin `{port}` is connected twice"));
            }
            self.fitted(connection, pins.len(), port)?.zip(pins).for_each(|(bit, pin)| *pin = bit);
        }
        Ok(())
    }

    /// Calls `join` with the bit outside, the bit inside and its direction, for each bit that is connected.
    pub fn connect_module(
        &mut self,
        child: &Module<'_>,
        mut join: impl FnMut(Bit, Bit, Direction),
    ) -> Result<(), String> {
        self.check_count(child.ports().iter().map(|port| port.name))?;
        let mut connections: Vec<Option<&Connection<'_>>> = vec![None; child.ports().len()];
        for (place, connection) in self.connections.iter().enumerate() {
            let missing = |name| format!("module `{}` has no port `{name}`", child.name);
            let place = connection.port.map_or(Ok(place), |name| child.find_port(name).ok_or_else(|| missing(name)))?;
            if connections[place].replace(connection).is_some() {
                return Err(format!("port `{}` is connected twice", child.ports()[place].name));
            }
        }
        let direction = |inside| child.wire_of(inside).direction.unwrap_or(Direction::Inout);
        // An empty port takes anything, and connects it to nothing.
        for (port, connection) in child.ports().iter().zip(connections).filter(|(port, _)| !port.bits.is_empty()) {
            let inside = child.bits[port.bits.clone()].iter().copied();
            let Some(connection) = connection.filter(|connection| !connection.bits.is_empty()) else {
                if let Some(constant) = child.unconnected_inputs {
                    let inputs = inside.filter(|&inside| direction(inside) == Direction::Input);
                    inputs.for_each(|inside| join(constant, inside, Direction::Input));
                }
                continue;
            };
            let outside = self.fitted(connection, port.bits.len(), port.name)?;
            for (outside, inside) in outside.zip(inside).filter(|pair| pair.0 != OPEN) {
                if direction(inside) == Direction::Output && outside < OPEN {
                    return Err("an output is connected to a constant".to_owned());
                }
                join(outside, inside, direction(inside));
            }
        }
        Ok(())
    }

    /// The bits for a port, from the left. A constant is padded or cut to the port's width.
    fn fitted(
        &mut self,
        connection: &Connection<'_>,
        width: usize,
        port: &str,
    ) -> Result<impl Iterator<Item = Bit> + use<'a>, String> {
        let bits = self.seat.share(&self.bits[connection.bits.clone()], width);
        let (dropped, kept) = bits.split_at(bits.len().saturating_sub(width));
        let padding = match connection.fit {
            _ if bits.len() == width || bits.is_empty() => OPEN,
            Fit::Exact => {
                return Err(format!("port `{port}` is {width} wide, but is connected to {} bits", bits.len()));
            }
            Fit::Disputed(padding) if bits.len() < width => {
                let cause = "simulators widen its constant in different ways; this is that of Icarus Verilog";
                self.warning = Some(format!("port `{port}` is {width} wide, and {cause}"));
                padding
            }
            Fit::Padded(padding) | Fit::Disputed(padding) => padding,
        };
        if dropped.iter().any(|&bit| bit == ONE && padding != ONE) {
            self.warning = Some(format!("port `{port}` is {width} wide, so its constant loses its leftmost bits"));
        }
        Ok(std::iter::repeat_n(padding, width - kept.len()).chain(kept.iter().copied()))
    }
}
