//! A module's ports and wires. Yosys gives each net a number and any number of names, and here one name stands for it.

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Bit, Direction, Module, ObstacleKind, level_by_name};
use stuckat_netlist::Logic;

use super::document::{Attributes, ModuleData, NetData, PortDirection};
use super::values::{Constant, Signal};
use crate::error::excerpt;
use crate::limits;

/// Gives the line of something from its name and its attributes, if they tell.
pub(crate) type Locate<'l> = &'l mut dyn FnMut(&str, &Attributes<'_>) -> Option<usize>;

/// Why something cannot be read.
pub(super) type Problem = (ObstacleKind, String);

pub(super) struct Translator<'a> {
    pub module: Module<'a>,
    /// The bit that stands for each net.
    bits: HashMap<u64, Bit>,
}

/// What cannot be read is an obstacle of the module. `defined` has the names of the file's modules that have logic.
pub(crate) fn translate<'a>(
    name: &'a str,
    data: &'a ModuleData<'a>,
    is_behavioural: bool,
    defined: &HashSet<&str>,
    locate: Locate<'_>,
) -> Module<'a> {
    let first_port = || data.ports.iter().next().map(|port| port.0);
    let line = locate(name, &data.attributes).or_else(|| locate(first_port()?, &data.attributes)).unwrap_or(0);
    let mut translator = Translator { module: Module::new(name, line), bits: HashMap::new() };
    translator.module.is_marked_top = data.attributes.top.as_ref().is_some_and(Constant::is_set);
    translator.module.is_behavioural = is_behavioural;

    if let Err((kind, cause)) = translator.ports(data, locate) {
        translator.module.obstacles.note(kind, line, || cause);
    } else if !data.attributes.is_black_box() {
        translator.nets(data, locate);
        translator.cells(data, defined, locate);
    }
    translator.module
}

fn is_made_up(name: &str) -> bool {
    name.starts_with('$')
}

impl<'a> Translator<'a> {
    /// The bits that stand for the signals, from the lowest.
    pub fn bits_of(&mut self, signals: &[Signal], line: usize) -> Vec<Bit> {
        let bit = |signal: &Signal| match *signal {
            Signal::Constant(bit) => bit,
            Signal::Net(net) => *self.bits.entry(net).or_insert_with(|| self.module.nameless_bit(line)),
        };
        signals.iter().map(bit).collect()
    }

    fn ports(&mut self, data: &'a ModuleData<'a>, locate: Locate<'_>) -> Result<(), Problem> {
        let nets: HashMap<&str, &NetData<'_>> = data.netnames.iter().collect();
        let mut wires = Vec::new();
        for (name, port) in data.ports.iter() {
            if self.module.find_wire(name).is_some() || port.bits.is_empty() {
                return Err((ObstacleKind::Invalid, format!("port `{}` is repeated, or has no bits", excerpt(name))));
            }
            let no_attributes = Attributes::default();
            let attributes = nets.get(name).map_or(&no_attributes, |net| &net.attributes);
            let line = locate(name, attributes).unwrap_or(self.module.line);
            let wire = self.add_wire(name, (port.bits.len(), port.offset, port.upto), attributes, line)?;
            let direction = match port.direction {
                PortDirection::Input => Direction::Input,
                PortDirection::Output => Direction::Output,
                PortDirection::Inout => Direction::Inout,
            };
            self.module.add_column(wire, direction);
            self.module.add_port(name, self.module.wires[wire].bits());
            wires.push((wire, port));
        }
        // A value flows from the name that stands for a net to its other names, so inputs come first.
        let outputs = wires.iter().filter(|(_, port)| port.direction != PortDirection::Input).map(|it| &it.1.bits);
        let connections = data.cells.iter().flat_map(|(_, cell)| cell.connections.iter().map(|it| it.1));
        let read = connections.chain(outputs).flatten().filter(|_| self.module.is_behavioural);
        let has_pin: HashSet<Signal> = read.copied().collect();
        for direction in [PortDirection::Input, PortDirection::Inout, PortDirection::Output] {
            for &(wire, port) in wires.iter().filter(|(_, port)| port.direction == direction) {
                let may_have_pins =
                    direction == PortDirection::Input && level_by_name(self.module.wires[wire].name).is_none();
                self.name_nets(wire, &port.bits, |signal| may_have_pins && has_pin.contains(&signal));
            }
        }
        Ok(())
    }

    fn nets(&mut self, data: &'a ModuleData<'a>, locate: Locate<'_>) {
        let mut nets: Vec<_> = data.netnames.iter().filter(|(_, net)| !net.bits.is_empty()).collect();
        // Of a net's names the user's come first, and of those the ones that flattening did not make.
        nets.sort_by_key(|(name, _)| (is_made_up(name), name.starts_with('_'), name.contains('.')));
        for (name, net) in nets {
            let line = locate(name, &net.attributes).unwrap_or(self.module.line);
            let is_wanted = !(is_made_up(name) && self.module.is_behavioural) && self.module.find_wire(name).is_none();
            if is_wanted {
                match self.add_wire(name, (net.bits.len(), net.offset, net.upto), &net.attributes, line) {
                    Ok(wire) => self.name_nets(wire, &net.bits, |_| false),
                    Err((kind, cause)) => self.module.obstacles.note(kind, line, || cause),
                }
            }
            let Some(init) = &net.attributes.init else { continue };
            let Some(start) = init.bits(net.bits.len().min(init.0.len())) else {
                let cause = || format!("the `init` of `{}` is no start value", excerpt(name));
                self.module.obstacles.note(ObstacleKind::Invalid, line, cause);
                continue;
            };
            let starts = self.bits_of(&net.bits, line).into_iter().zip(start);
            self.module.starts.extend(starts.filter(|start| start.1 != Logic::X));
        }
    }

    fn add_wire(
        &mut self,
        name: &'a str,
        (width, lowest, upto): (usize, i32, u8),
        attributes: &Attributes<'_>,
        line: usize,
    ) -> Result<usize, Problem> {
        let highest = (width <= limits::BUS_WIDTH).then(|| lowest.checked_add(width as i32 - 1)).flatten();
        let is_full = u64::from(self.module.bit_count()) > limits::CONNECTIONS;
        let Some(highest) = highest.filter(|_| !is_full) else {
            return Err((ObstacleKind::Limit, format!("`{}` is past the limit for wires", excerpt(name))));
        };
        let is_bus = width > 1 || lowest != 0 || attributes.single_bit_vector.is_some();
        let range = if upto == 0 { (highest, lowest) } else { (lowest, highest) };
        Ok(self.module.add_wire(name, is_bus.then_some(range), line))
    }

    /// Lets each bit of the wire stand for its net, or makes it another name of the bit that does.
    fn name_nets(&mut self, wire: usize, signals: &[Signal], has_pin: impl Fn(Signal) -> bool) {
        let (bits, line) = (self.module.wires[wire].bits(), self.module.wires[wire].line);
        for (mut bit, &signal) in bits.rev().zip(signals) {
            match signal {
                Signal::Net(net) if !self.bits.contains_key(&net) => {
                    if has_pin(signal) {
                        let mut name = String::new();
                        self.module.push_bit_name(bit, &mut name);
                        bit = self.module.add_pin(name, bit, line);
                    }
                    self.bits.insert(net, bit);
                }
                Signal::Net(net) => self.module.aliases.push((bit, self.bits[&net], line)),
                Signal::Constant(constant) => self.module.aliases.push((bit, constant, line)),
            }
        }
    }
}
