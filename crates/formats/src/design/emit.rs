//! Lowers a flat design to a circuit.

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{BuildError, CircuitBuilder, Driver, Logic, NetId, NetRole};

use super::clock::ClockTree;
use super::flat::{Drive, Element, Flat, Signal};
use super::{Direction, Kind, ONE, OPEN, ZERO, supply_level};
use crate::library::{Cell, PinKind};
use crate::{LoadedCircuit, ReadError, Warning};

pub(super) fn emit(flat: &Flat<'_>, clock: &ClockTree) -> Result<LoadedCircuit, ReadError> {
    let is_kept =
        |element: &&Element<'_>| !clock.is_buffer(flat, element) && !element.cell.is_some_and(Cell::is_filler);
    let elements: Vec<&Element<'_>> = flat.elements.iter().filter(is_kept).collect();
    let mut emitter = Emitter {
        flat,
        clock,
        builder: CircuitBuilder::with_capacity(flat.top().name, flat.drives.len()),
        lines: Vec::new(),
        nets: vec![None; flat.drives.len()],
        namers: namers(flat),
        supplies: supplies(flat),
        starts: flat.starts.iter().map(|&(signal, value)| (flat.root(signal), value)).collect(),
        can_clash: !flat.scopes.iter().all(|scope| scope.module.has_plain_names),
        warning: None,
    };
    let top_error = |error: BuildError| flat.source.error(flat.top().line, error);
    // Names are handed out in the order of their worth, since escaped ones can clash: ports, pins, wires.
    emitter.ports().map_err(top_error)?;
    let first_nets: Vec<usize> = elements.iter().map(|element| emitter.name_pins(element)).collect();
    for (element, first_net) in elements.iter().zip(first_nets) {
        let result = match element.cell {
            Some(cell) => emitter.cell(element, cell, first_net),
            None => emitter.plain(element),
        };
        result.map_err(|error| flat.error(element, error))?;
        emitter.lines.resize(emitter.builder.net_count(), flat.line(element));
    }
    let asynchronous_inputs = emitter.asynchronous_inputs();
    let mut loaded = LoadedCircuit::finish(emitter.builder, &emitter.lines, flat.source, "output")?;
    loaded.warnings.extend(emitter.warning);
    loaded.cells = elements.iter().filter(|element| element.cell.is_some()).count();
    Ok(LoadedCircuit { asynchronous_inputs, ..loaded }.with_clock(clock.describe(flat)))
}

/// For each root, the alias whose name it gets: an input, else an output, else the highest that a person named.
fn namers(flat: &Flat<'_>) -> Vec<Signal> {
    let mut namers: Vec<Signal> = (0..flat.drives.len() as Signal).collect();
    let rank = |signal: Signal| {
        let (scope, bit) = flat.locate(signal);
        let wire = scope.module.wire_of(bit);
        let is_port = scope.level == 0 && wire.direction.is_some();
        let is_input = flat.drives[signal as usize] == Drive::Input;
        (!is_input, !is_port, wire.name.is_empty(), scope.level, wire.name.starts_with(['_', '$']))
    };
    for (signal, &root) in (0..).zip(&flat.roots).filter(|&(signal, &root)| signal != root && root > OPEN) {
        if rank(signal) < rank(namers[root as usize]) {
            namers[root as usize] = signal;
        }
    }
    namers
}

/// The levels of the power nets: those on cells' power pins, and unread inputs that are named like one.
fn supplies(flat: &Flat<'_>) -> HashMap<Signal, bool> {
    let named = |input| Some((input, supply_level(&flat.signal_name(input))?));
    let mut supplies: HashMap<Signal, bool> = flat.ports(Direction::Input).filter_map(named).collect();
    if !supplies.is_empty() {
        for signal in flat.elements.iter().flat_map(|element| flat.reads(element)).chain(flat.ports(Direction::Output))
        {
            supplies.remove(&flat.root(signal));
        }
    }
    for element in &flat.elements {
        for (pin, &signal) in element.cell.iter().flat_map(|cell| &cell.pins).zip(flat.pins(element)) {
            let root = flat.root(signal);
            if let (PinKind::Power(level), Drive::Input | Drive::Nothing) = (&pin.kind, flat.drives[root as usize])
                && root != OPEN
            {
                supplies.insert(root, *level);
            }
        }
    }
    supplies
}

struct Emitter<'a> {
    flat: &'a Flat<'a>,
    clock: &'a ClockTree,
    builder: CircuitBuilder,
    lines: Vec<usize>,
    /// For each root, its net once it has one.
    nets: Vec<Option<NetId>>,
    namers: Vec<Signal>,
    supplies: HashMap<Signal, bool>,
    starts: HashMap<Signal, Logic>,
    /// Whether the path of a pin could be the name of something else.
    can_clash: bool,
    warning: Option<Warning>,
}

impl Emitter<'_> {
    /// The net of a signal. `line` is where it is used.
    fn net(&mut self, signal: Signal, line: usize) -> Result<NetId, BuildError> {
        let (flat, root) = (self.flat, self.flat.root(signal));
        if let Some(net) = self.nets[root as usize] {
            return Ok(net);
        }
        let clock_level = self.clock.level(root);
        let level = match root {
            ZERO | ONE => Some(root == ONE),
            _ => clock_level.or_else(|| self.supplies.get(&root).copied()),
        };
        let namer = self.namers[root as usize];
        let name = flat.signal_name(namer);
        let element = match flat.drives[root as usize] {
            Drive::Element(element) => Some(&flat.elements[element as usize]),
            _ => None,
        };
        let (scope, bit) = flat.locate(namer);
        let net = if level.is_some() || root <= OPEN || scope.module.wire_of(bit).name.is_empty() {
            self.builder.inner_net()
        } else {
            let is_port = scope.level == 0 && scope.module.wire_of(bit).direction.is_some();
            let is_on_pin = element.is_some_and(|element| element.cell.is_some()) && !is_port;
            self.builder.new_net(&name, if is_on_pin { NetRole::Alias } else { NetRole::Wire })
        };
        self.lines.resize(net.index(), line);
        self.lines.push(element.map_or(line, |element| flat.line(element)));
        if let Some(level) = level {
            self.builder.drive(net, Driver::Constant(level), &[])?;
        }
        if let (Some(level), None) = (clock_level, &self.warning) {
            let level = u8::from(level);
            let cause = format!("clock net `{name}` is read as data, and is taken as {level}, as just before its edge");
            self.warning = Some(flat.source.error(line, cause));
        }
        self.nets[root as usize] = Some(net);
        Ok(net)
    }

    fn ports(&mut self) -> Result<(), BuildError> {
        let flat = self.flat;
        let line = |port| flat.top().wire_of(port).line;
        for input in flat.ports(Direction::Input) {
            if self.clock.level(input).is_none() && !self.supplies.contains_key(&input) {
                let net = self.net(input, line(input))?;
                self.builder.input(net)?;
            }
        }
        for output in flat.ports(Direction::Output) {
            let (mut net, name) = (self.net(output, line(output))?, flat.signal_name(output));
            // An output that only repeats another port or a constant still needs a net of its own name.
            if self.namers[flat.root(output) as usize] != output || self.builder.role(net) == NetRole::Inner {
                let repeated = std::mem::replace(&mut net, self.builder.new_net(&name, NetRole::Wire));
                self.builder.drive(net, Driver::Buf, &[repeated])?;
                self.lines.push(line(output));
            }
            self.builder.output(net);
        }
        Ok(())
    }

    /// Makes a net for each signal pin of a cell and then one for its state, and gives the index of the first.
    fn name_pins(&mut self, element: &Element<'_>) -> usize {
        let first = self.builder.net_count();
        let Some(cell) = element.cell else { return first };
        let mut name = self.flat.element_name(element);
        let length = name.len();
        let add = if self.can_clash { CircuitBuilder::new_net } else { CircuitBuilder::distinct_net };
        for (_, pin) in cell.signal_pins() {
            name.extend(["/", &pin.name]);
            add(&mut self.builder, &name, NetRole::Pin);
            name.truncate(length);
        }
        if cell.flip_flop.is_some() {
            // Without a name of its own, the instance shares that of its output.
            name.push_str(if element.item.name.is_empty() { "/state" } else { "" });
            self.builder.new_net(&name, NetRole::Inner);
        }
        self.lines.resize(self.builder.net_count(), element.item.line);
        first
    }

    fn cell(&mut self, element: &Element<'_>, cell: &Cell, first_net: usize) -> Result<(), BuildError> {
        let (signals, line) = (self.flat.pins(element), element.item.line);
        let state = NetId::from_index(first_net + cell.signal_pins().count());
        // A cell's functions read only signal pins, and the state, which comes after its last pin.
        let mut inputs = vec![state; cell.pins.len() + 1];
        (first_net..).zip(cell.signal_pins()).for_each(|(net, (pin, _))| inputs[pin] = NetId::from_index(net));
        for (index, pin) in cell.signal_pins() {
            let wire = (signals[index] != OPEN).then(|| self.net(signals[index], line)).transpose()?;
            if let Some(function) = pin.function() {
                function.lower(&mut self.builder, &inputs, inputs[index])?;
            }
            match (wire, pin.function()) {
                (Some(wire), Some(_)) => self.builder.drive(wire, Driver::Buf, &[inputs[index]])?,
                (Some(wire), None) => self.builder.drive(inputs[index], Driver::Buf, &[wire])?,
                (None, _) => {}
            }
        }
        let Some(flip_flop) = &cell.flip_flop else { return Ok(()) };
        let start = flip_flop.state_pins.iter().find_map(|&(pin, is_inverse)| {
            self.starts.get(&signals[pin]).map(|&start| if is_inverse { !start } else { start })
        });
        let data = flip_flop.next.net(&mut self.builder, &inputs)?;
        self.builder.flip_flop(state, data, start.unwrap_or(Logic::X))
    }

    fn plain(&mut self, element: &Element<'_>) -> Result<(), BuildError> {
        let (mut signals, line) = (self.flat.pins(element), self.flat.line(element));
        if let Kind::FlipFlop { .. } = element.item.kind {
            signals = &signals[..2];
        }
        let output = if signals[0] == OPEN { self.builder.inner_net() } else { self.net(signals[0], line)? };
        let pins = signals[1..].iter().map(|&signal| self.net(signal, line)).collect::<Result<Vec<_>, _>>()?;
        match &element.item.kind {
            Kind::Gate(driver) => self.builder.drive(output, *driver, &pins),
            Kind::Lut(function) if self.builder.role(output) == NetRole::Inner => {
                function.lower(&mut self.builder, &pins, output)
            }
            Kind::Lut(function) => function.lower_lut(&mut self.builder, &pins, output),
            _ => self.builder.flip_flop(output, pins[0], self.starts.get(&signals[0]).copied().unwrap_or(Logic::X)),
        }
    }

    fn asynchronous_inputs(&self) -> Vec<NetId> {
        let mut origins = HashSet::new();
        for element in &self.flat.elements {
            let pins = element.cell.iter().flat_map(|cell| &cell.flip_flop).flat_map(|it| &it.asynchronous_pins);
            origins.extend(pins.map(|&pin| self.clock.origin(self.flat.pins(element)[pin])));
        }
        let inputs = self.flat.ports(Direction::Input).filter(|input| origins.contains(input));
        inputs.filter_map(|input| self.nets[input as usize]).collect()
    }
}
