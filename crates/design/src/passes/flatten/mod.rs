//! Copies each module once for each of its instances, and connects the ports.

mod connections;
mod joins;

use hashbrown::HashSet;

use self::connections::Instance;
use self::joins::Join;
use super::hierarchy::{Definition, Hierarchy};
use crate::flat::{Drive, Element, ExtraDriver, Flat, Scope, Signal};
use crate::lowered::Warning;
use crate::module::{Bit, Direction, Item, Kind, Module, OPEN, WeakDriver};
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::supply::level_by_name;

pub(super) fn flatten<'a>(hierarchy: &'a Hierarchy<'a>, obstacles: &mut Obstacles) -> Flat<'a> {
    let flat = Flat { cells: hierarchy.cells.clone(), ..Flat::default() };
    let mut flattener = Flattener { hierarchy, flat, joins: Vec::new(), variables: Vec::new(), obstacles };
    let top = flattener.open(hierarchy.top, String::new(), 0, hierarchy.top.line);
    flattener.flat.drives[..OPEN as usize].fill(Drive::Constant);
    flattener.add_top_ports();
    flattener.expand(top);

    let Flattener { mut flat, joins, variables, .. } = flattener;
    let mut seen = HashSet::new();
    let modules =
        flat.scopes.iter().map(|scope| scope.module).filter(|it| !it.warnings.is_empty() && seen.insert(it.name));
    flat.warnings.extend(modules.flat_map(|module| &module.warnings).cloned());
    joins::make(&mut flat, &joins, &variables);
    direct_inouts(&mut flat);
    flat.find_roots();
    flat
}

/// Makes each inout of the top module an output if the design drives it, else an input. A pull-up drives nothing.
fn direct_inouts(flat: &mut Flat<'_>) {
    let weak_drivers = flat.weak_drivers.iter().filter(|driver| driver.source > OPEN);
    let weakly_driven: HashSet<Signal> = weak_drivers.map(|driver| driver.target).collect();
    for (signal, direction) in flat.ports.iter_mut().filter(|port| port.1 == Direction::Inout) {
        let drive = &mut flat.drives[*signal as usize];
        *direction = Direction::Output;
        if *drive == Drive::Nothing && !weakly_driven.contains(signal) {
            *drive = Drive::Input;
            *direction = Direction::Input;
        }
    }
}

struct Flattener<'a, 'o> {
    hierarchy: &'a Hierarchy<'a>,
    flat: Flat<'a>,
    joins: Vec<Join>,
    variables: Vec<Signal>,
    obstacles: &'o mut Obstacles,
}

impl<'a> Flattener<'a, '_> {
    fn open(&mut self, module: &'a Module<'a>, path: String, level: usize, line: usize) -> usize {
        let base = self.flat.drives.len() as Signal;
        self.flat.drives.resize((base + module.bit_count()) as usize, Drive::Nothing);
        self.flat.scopes.push(Scope { module, path, level, line, is_in_netlist: false, base });
        self.flat.scopes.len() - 1
    }

    fn signal(&self, scope: usize, bit: Bit) -> Signal {
        self.flat.scopes[scope].signal(bit)
    }

    fn add_top_ports(&mut self) {
        let top = self.hierarchy.top;
        // A port may be a slice, and then the rest of its wire is not connected.
        let mut is_in_port = vec![false; top.bit_count() as usize];
        top.ports()
            .iter()
            .flat_map(|port| &top.bits[port.bits.clone()])
            .for_each(|&bit| is_in_port[bit as usize] = true);
        for &(wire, direction) in &top.columns {
            for bit in top.wires[wire].bits().filter(|&bit| is_in_port[bit as usize]) {
                self.flat.ports.push((bit, direction));
                if direction == Direction::Input {
                    self.flat.drives[bit as usize] = Drive::Input;
                }
            }
        }
    }

    fn expand(&mut self, scope: usize) {
        let module = self.flat.scopes[scope].module;
        for &(bit, other, line) in module.aliases.iter().filter(|alias| alias.1 != OPEN) {
            self.drive(self.signal(scope, bit), Drive::Alias(self.signal(scope, other)), line);
        }
        for &(bit, value) in &module.starts {
            self.flat.starts.push((self.signal(scope, bit), value));
        }
        for &driver in &module.weak_drivers {
            let [target, source] = [driver.target, driver.source].map(|bit| self.signal(scope, bit));
            self.flat.weak_drivers.push(WeakDriver { target, source, ..driver });
        }
        self.flat.wired.extend(module.wired.iter().map(|&(bit, wiring)| (self.flat.scopes[scope].signal(bit), wiring)));
        self.variables.extend(module.variables.iter().map(|&bit| self.flat.scopes[scope].signal(bit)));
        self.flat.never_floating.extend(module.never_floating.iter().map(|&bit| self.flat.scopes[scope].signal(bit)));
        for item in &module.items {
            let first_pin = self.flat.pins.len();
            let Kind::Instance(model, seat) = item.kind else {
                let Flat { pins, scopes, .. } = &mut self.flat;
                pins.extend(module.bits[item.pins.clone()].iter().map(|&bit| scopes[scope].signal(bit)));
                self.add_element(item, None, scope, first_pin);
                continue;
            };
            let mut instance = Instance::new(module, item, model, seat);
            let connected = match &self.hierarchy.definitions[model] {
                Definition::Module(child) => self.add_module(scope, item, &mut instance, child),
                Definition::Implied(child) => self.add_module(scope, item, &mut instance, child),
                Definition::Cell(cell) => self.add_cell(scope, item, &mut instance, *cell),
                // A filler or a tap needs no definition.
                Definition::Unknown if instance.ports().all(|port| port.and_then(level_by_name).is_some()) => Ok(()),
                Definition::Unknown => {
                    self.add_element(item, None, scope, first_pin);
                    Ok(())
                }
            };
            let name = if item.name.is_empty() { model } else { &item.name };
            let path = &self.flat.scopes[scope].path;
            let located = |cause| format!("instance `{path}{name}`: {cause}");
            if let Err(cause) = connected {
                self.obstacles.note(ObstacleKind::WrongConnection, item.line, || located(cause));
            }
            if let Some(cause) = instance.warning {
                self.flat.warnings.push(Warning { line: item.line, cause: located(cause) });
            }
        }
        for &(bit, constant, _) in &module.defaults {
            self.joins.push(Join::Default { signal: self.signal(scope, bit), constant });
        }
    }

    fn drive(&mut self, signal: Signal, drive: Drive, line: usize) {
        match self.flat.drive(signal) {
            _ if signal == OPEN => {}
            Drive::Nothing => self.flat.drives[signal as usize] = drive,
            _ => self.flat.extra_drivers.push(ExtraDriver { signal, drive, line }),
        }
    }

    /// Adds an element whose pins are the last of the design.
    fn add_element(&mut self, item: &'a Item<'a>, cell: Option<u32>, scope: usize, first_pin: usize) {
        let element = Element { item, cell, scope, pins: first_pin..self.flat.pins.len(), is_obstacle: false };
        let drive = Drive::Element(self.flat.elements.len() as u32);
        let cell = self.flat.cell(&element);
        for (pin, at) in element.pins.clone().enumerate() {
            if cell.map_or(pin == 0, |cell| cell.pins[pin].function().is_some()) {
                self.drive(self.flat.pins[at], drive, self.flat.line(&element));
            }
        }
        self.flat.elements.push(element);
    }

    fn add_cell(
        &mut self,
        scope: usize,
        item: &'a Item<'a>,
        instance: &mut Instance<'a>,
        index: u32,
    ) -> Result<(), String> {
        let (model, cell) = self.flat.cells[index as usize];
        let first_pin = self.flat.pins.len();
        self.flat.pins.resize(first_pin + cell.pins.len(), OPEN);
        let pins = &mut self.flat.pins[first_pin..];
        let connected = instance.connect_cell(cell, || self.hierarchy.modules.get(model).copied(), pins);
        pins.iter_mut().for_each(|pin| *pin = self.flat.scopes[scope].signal(*pin));
        self.add_element(item, Some(index), scope, first_pin);
        // Not all the pins of an opaque cell are known.
        connected.or_else(|cause| if cell.opaque.is_some() { Ok(()) } else { Err(cause) })
    }

    fn add_module(
        &mut self,
        outer: usize,
        item: &Item<'_>,
        instance: &mut Instance<'a>,
        child: &'a Module<'a>,
    ) -> Result<(), String> {
        let Scope { path, level, .. } = &self.flat.scopes[outer];
        let path = match &*item.name {
            "" => format!("{path}{}_{}/", child.name, self.flat.scopes.len()),
            name => format!("{path}{name}/"),
        };
        let inner = self.open(child, path, level + 1, item.line);
        self.flat.scopes[inner].is_in_netlist = !self.flat.scopes[outer].module.is_behavioural;
        self.expand(inner);
        let connected = instance.connect_module(child, |outside, inside, direction| {
            let outside = self.flat.scopes[outer].signal(outside);
            let inside = self.flat.scopes[inner].signal(inside);
            self.joins.push(Join::Port { outside, inside, direction, line: item.line });
        });
        // The ports of a module that was not read whole may be among what is missing.
        connected.or_else(|cause| if child.obstacles.is_empty() { Err(cause) } else { Ok(()) })
    }
}
