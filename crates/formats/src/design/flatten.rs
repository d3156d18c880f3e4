//! Copies each module once for each of its instances, and connects the ports.

use hashbrown::HashSet;

use super::flat::{Drive, Element, Flat, Scope, Signal};
use super::hierarchy::{Definition, Hierarchy};
use super::{Bit, Connection, Direction, Item, Kind, Module, ONE, OPEN, ZERO, supply_level};
use crate::ReadError;
use crate::error::listed;
use crate::library::{Cell, PinKind};

pub(super) fn flatten<'a>(hierarchy: &'a Hierarchy<'a>) -> Result<Flat<'a>, ReadError> {
    let flat = Flat {
        source: hierarchy.source,
        scopes: Vec::new(),
        drives: Vec::new(),
        elements: Vec::new(),
        pins: Vec::new(),
        ports: Vec::new(),
        starts: Vec::new(),
        roots: Vec::new(),
    };
    let (mut flattener, top) = (Flattener { hierarchy, flat }, hierarchy.top);
    let scope = flattener.open(top, String::new(), 0, top.line);
    let bits =
        top.columns.iter().flat_map(|&(wire, direction)| top.wires[wire].bits().map(move |bit| (bit, direction)));
    let mut ports: Vec<(Signal, Direction)> = bits.collect();
    flattener.flat.drives[..OPEN as usize].fill(Drive::Constant);
    for &(signal, _) in ports.iter().filter(|port| port.1 == Direction::Input) {
        flattener.flat.drives[signal as usize] = Drive::Input;
    }
    flattener.expand(scope)?;
    let mut flat = flattener.flat;
    for (signal, direction) in ports.iter_mut().filter(|port| port.1 == Direction::Inout) {
        *direction = Direction::Output;
        if flat.drives[*signal as usize] == Drive::Nothing {
            (flat.drives[*signal as usize], *direction) = (Drive::Input, Direction::Input);
        }
    }
    let roots = flat.chain_ends(|drive| if let Drive::Alias(other) = drive { Some((other, false)) } else { None });
    (flat.ports, flat.roots) = (ports, roots.into_iter().map(|(root, _)| root).collect());
    Ok(flat)
}

struct Flattener<'a> {
    hierarchy: &'a Hierarchy<'a>,
    flat: Flat<'a>,
}

impl<'a> Flattener<'a> {
    fn open(&mut self, module: &'a Module<'a>, path: String, level: usize, line: usize) -> usize {
        let base = self.flat.drives.len() as Signal;
        self.flat.drives.resize((base + module.bit_count()) as usize, Drive::Nothing);
        self.flat.scopes.push(Scope { module, path, level, line, base });
        self.flat.scopes.len() - 1
    }

    fn signal(&self, scope: usize, bit: Bit) -> Signal {
        self.flat.scopes[scope].signal(bit)
    }

    fn expand(&mut self, scope: usize) -> Result<(), ReadError> {
        let module = self.flat.scopes[scope].module;
        for &(bit, other, line) in module.aliases.iter().filter(|alias| alias.1 != OPEN) {
            let alias = Drive::Alias(self.signal(scope, other));
            self.drive(self.signal(scope, bit), alias).map_err(|cause| self.flat.source.error(line, cause))?;
        }
        for &(bit, value) in &module.starts {
            self.flat.starts.push((self.signal(scope, bit), value));
        }
        for item in &module.items {
            let start = self.flat.pins.len();
            let Kind::Instance(model, _) = item.kind else {
                let Flat { pins, scopes, .. } = &mut self.flat;
                pins.extend(module.bits[item.pins.clone()].iter().map(|&bit| scopes[scope].signal(bit)));
                self.add(Element { item, cell: None, scope, pins: start..self.flat.pins.len() })?;
                continue;
            };
            match self.hierarchy.definitions.get(model) {
                Some(Definition::Module(child)) => self.instantiate(scope, item, child)?,
                Some(Definition::Implied(child)) => self.instantiate(scope, item, child)?,
                Some(Definition::Cell(cell)) => {
                    self.flat.pins.resize(start + cell.pins.len(), OPEN);
                    self.connect_cell(scope, item, model, cell)
                        .map_err(|cause| self.error(scope, item, model, cause))?;
                    self.add(Element { item, cell: Some(cell), scope, pins: start..self.flat.pins.len() })?;
                }
                None => {}
            }
        }
        for &(bit, constant) in &module.defaults {
            let signal = self.signal(scope, bit) as usize;
            if self.flat.drives[signal] == Drive::Nothing {
                self.flat.drives[signal] = Drive::Alias(constant);
            }
        }
        Ok(())
    }

    fn error(&self, scope: usize, item: &Item<'_>, model: &str, cause: String) -> ReadError {
        let name = if item.name.is_empty() { model } else { &item.name };
        self.flat.source.error(item.line, format!("instance `{}{name}`: {cause}", self.flat.scopes[scope].path))
    }

    fn drive(&mut self, signal: Signal, drive: Drive) -> Result<(), String> {
        let other = match self.flat.drives[signal as usize] {
            _ if signal == OPEN => return Ok(()),
            Drive::Nothing => {
                self.flat.drives[signal as usize] = drive;
                return Ok(());
            }
            Drive::Constant => return Err("an output is connected to a constant".to_owned()),
            Drive::Input => "it is an input".to_owned(),
            Drive::Alias(other) => format!("the other is `{}`", self.flat.signal_name(other)),
            Drive::Element(other) => {
                format!("the other is on line {}", self.flat.line(&self.flat.elements[other as usize]))
            }
        };
        let name = self.flat.signal_name(signal);
        Err(format!("net `{name}` has two drivers ({other}), and tri-state buses are not supported"))
    }

    fn add(&mut self, element: Element<'a>) -> Result<(), ReadError> {
        let (index, pins, cell) = (self.flat.elements.len(), element.pins.clone(), element.cell);
        self.flat.elements.push(element);
        for (pin, at) in pins.enumerate() {
            if cell.map_or(pin == 0, |cell| cell.pins[pin].function().is_some()) {
                let result = self.drive(self.flat.pins[at], Drive::Element(index as u32));
                result.map_err(|cause| self.flat.error(&self.flat.elements[index], cause))?;
            }
        }
        Ok(())
    }

    /// Fills in the last pins of the design, which are the cell's.
    fn connect_cell(&mut self, scope: usize, item: &Item<'_>, model: &str, cell: &Cell) -> Result<(), String> {
        let module = self.flat.scopes[scope].module;
        let connections = &module.connections[item.pins.clone()];
        let order: Vec<&str> = match self.hierarchy.modules.get(model) {
            _ if connections.first().is_none_or(|first| first.port.is_some()) => Vec::new(),
            Some(declaration) => declaration.ports.clone(),
            None if cell.has_pin_order => cell.pins.iter().map(|pin| &*pin.name).collect(),
            None => {
                return Err(format!(
                    "a library gives no order for the pins of `{model}`: connect them by name, or declare the module"
                ));
            }
        };
        let first = self.flat.pins.len() - cell.pins.len();
        for (port, connection) in named(connections, &order, model)? {
            let Some(pin) = cell.pins.iter().position(|pin| pin.name == port) else {
                if supply_level(port).is_some() {
                    continue;
                }
                let pins = cell.pins.iter().filter(|pin| pin.kind != PinKind::Unused).map(|pin| &*pin.name);
                return Err(format!("cell `{model}` has no pin `{port}`, only {}", listed(pins)));
            };
            if self.flat.pins[first + pin] != OPEN {
                return Err(format!("pin `{port}` is connected twice"));
            }
            let bit = fitted(item, &module.bits[connection.bits.clone()], 1, port)?.next();
            self.flat.pins[first + pin] = self.signal(scope, bit.unwrap_or(OPEN));
        }
        Ok(())
    }

    fn instantiate(&mut self, scope: usize, item: &Item<'_>, child: &'a Module<'a>) -> Result<(), ReadError> {
        let Scope { path, level, .. } = &self.flat.scopes[scope];
        let path = match &*item.name {
            "" => format!("{path}{}_{}/", child.name, self.flat.scopes.len()),
            name => format!("{path}{name}/"),
        };
        let inner = self.open(child, path, level + 1, item.line);
        self.expand(inner)?;
        self.connect_module(scope, item, inner).map_err(|cause| self.error(scope, item, child.name, cause))
    }

    fn connect_module(&mut self, outer: usize, item: &Item<'_>, inner: usize) -> Result<(), String> {
        let [module, child] = [outer, inner].map(|scope| self.flat.scopes[scope].module);
        let mut seen = HashSet::new();
        for (port, connection) in named(&module.connections[item.pins.clone()], &child.ports, child.name)? {
            let wire = child.find_wire(port).map(|wire| &child.wires[wire]).filter(|wire| wire.direction.is_some());
            let wire = wire.ok_or_else(|| format!("module `{}` has no port `{port}`", child.name))?;
            if !seen.insert(port) {
                return Err(format!("port `{port}` is connected twice"));
            }
            let bits = fitted(item, &module.bits[connection.bits.clone()], wire.bits().len(), port)?;
            for (outside, inside) in bits.zip(wire.bits()).filter(|pair| pair.0 != OPEN) {
                let (outside, inside) = (self.signal(outer, outside), self.signal(inner, inside));
                let leads_out = match wire.direction {
                    Some(Direction::Inout) => self.flat.drives[inside as usize] != Drive::Nothing,
                    direction => direction == Some(Direction::Output),
                };
                let (driven, driver) = if leads_out { (outside, inside) } else { (inside, outside) };
                self.drive(driven, Drive::Alias(driver))?;
            }
        }
        Ok(())
    }
}

/// Each connection with its port's name. Those by position take theirs from `order`, and must all be there.
fn named<'c>(
    connections: &'c [Connection<'c>],
    order: &'c [&'c str],
    model: &str,
) -> Result<impl Iterator<Item = (&'c str, &'c Connection<'c>)>, String> {
    if connections.iter().any(|connection| connection.port.is_none()) && connections.len() != order.len() {
        let (found, wanted, ports) = (connections.len(), order.len(), listed(order.iter().copied()));
        return Err(format!("wrong port count: {found} connected, but `{model}` has {wanted} ports ({ports})"));
    }
    Ok(connections
        .iter()
        .enumerate()
        .map(|(at, connection)| (connection.port.unwrap_or_else(|| order[at]), connection)))
}

/// The bits for a port. Only a constant may have another width, since `0` alone has 32 bits.
fn fitted<'b>(
    item: &Item<'_>,
    bits: &'b [Bit],
    width: usize,
    port: &str,
) -> Result<impl Iterator<Item = Bit> + use<'b>, String> {
    let bits = if let Kind::Instance(_, seat) = item.kind { seat.share(bits, width) } else { bits };
    let (dropped, kept) = bits.split_at(bits.len().saturating_sub(width));
    let is_lossless = dropped.iter().all(|&bit| bit != ONE);
    if bits.len() != width && !(bits.iter().all(|&bit| bit <= OPEN) && is_lossless) {
        return Err(format!("port `{port}` is {width} wide, but is connected to {} bits", bits.len()));
    }
    let padding = if bits.is_empty() { 0 } else { width - kept.len() };
    Ok(std::iter::repeat_n(ZERO, padding).chain(kept.iter().copied()))
}
