//! Writes a flat design as the gates of a circuit, without its clock and its power.
//!
//! Shards and checkpoints carry a digest of these gates, so their names, pins and order must not change.

mod nets;
mod notes;

use hashbrown::HashMap;
use stuckat_netlist::{BuildError, CircuitBuilder, Driver, Logic, NetId, NetRole};

use self::nets::Nets;
use self::notes::Notes;
use super::check::Unchecked;
use super::clock::ClockTree;
use super::storage::PlainCell;
use super::supplies::Supplies;
use crate::cell::Cell;
use crate::flat::{Element, Flat, Resolution, Signal};
use crate::function::Function;
use crate::gates::{drive_with, drive_with_lut, net_with};
use crate::module::{Direction, Kind, Module, OPEN};
use crate::obstacle::{ObstacleKind, Obstacles};

pub(super) fn emit<'a>(
    flat: &'a Flat<'a>,
    cells: &[PlainCell],
    supplies: &'a Supplies,
    clock: &'a ClockTree<'a>,
    obstacles: &mut Obstacles,
) -> (Unchecked<'a>, Notes) {
    let is_kept = |element: &&Element<'_>| {
        !element.is_obstacle && !clock.is_buffer(flat, element) && !flat.cell(element).is_some_and(Cell::is_filler)
    };
    let elements: Vec<&Element<'_>> = flat.elements.iter().filter(is_kept).collect();
    let mut emitter = Emitter {
        flat,
        cells,
        nets: Nets::new(flat, supplies, clock),
        starts: flat.starts.iter().map(|&(signal, value)| (flat.root(signal), value)).collect(),
        can_clash: !flat.scopes.iter().all(|scope| scope.module.has_plain_names),
    };
    let has_column = |input: &Signal| clock.level(*input).is_none() && !supplies.contains_key(input);
    // Escaped names can clash, and the first to ask keeps its name. So the order is ports, pins, wires.
    let result = emitter.ports(flat.ports(Direction::Input).filter(has_column)).and_then(|()| {
        let first_nets: Vec<usize> = elements.iter().map(|element| emitter.name_pins(element)).collect();
        elements.iter().zip(first_nets).try_for_each(|(element, first_net)| emitter.element(element, first_net))?;
        flat.resolutions.iter().try_for_each(|resolution| emitter.resolution(resolution))
    });
    let mut nets = emitter.nets;
    if let Err(error) = result {
        obstacles.note(ObstacleKind::Invalid, nets.lines.last().copied(), || error.to_string());
    }
    nets.mark_lines(flat.top().line);

    let notes = Notes {
        clock: clock.describe(flat),
        cells: elements.iter().filter(|element| element.cell.is_some()).count(),
        buses: notes::buses(flat),
        asynchronous_inputs: notes::asynchronous_inputs(flat, cells, clock, &nets),
        unknown_constants: notes::unknown_constants(flat, &nets),
        warnings: flat.warnings.iter().cloned().chain(nets.warnings).collect(),
    };
    let gates = Unchecked {
        name: flat.top().name,
        builder: nets.builder,
        lines: nets.lines,
        output_word: "output",
        may_have_arrows: flat.scopes.iter().any(|scope| has_arrows(scope.module)),
    };
    (gates, notes)
}

fn has_arrows(module: &Module<'_>) -> bool {
    let mut names = module.wires.iter().map(|wire| wire.name).chain(module.items.iter().map(|item| &*item.name));
    names.any(|name| name.contains('>'))
}

struct Emitter<'a, 'c> {
    flat: &'a Flat<'a>,
    cells: &'c [PlainCell],
    nets: Nets<'a>,
    starts: HashMap<Signal, Logic>,
    /// Whether the path of a pin could be the name of something else.
    can_clash: bool,
}

impl Emitter<'_, '_> {
    fn ports(&mut self, inputs: impl Iterator<Item = Signal>) -> Result<(), BuildError> {
        let (flat, nets) = (self.flat, &mut self.nets);
        let line = |port| flat.top().wire_of(port).line;
        for input in inputs {
            let net = nets.net(input, line(input))?;
            nets.builder.input(net)?;
        }
        for output in flat.ports(Direction::Output) {
            let mut net = nets.net(output, line(output))?;
            // An output that only repeats another port or a constant still needs a net of its own name.
            if !nets.is_namer(output) || nets.builder.role(net) == NetRole::Inner {
                let repeated = net;
                net = nets.builder.new_net(&flat.signal_name(output), NetRole::Wire);
                nets.builder.drive(net, Driver::Buf, &[repeated])?;
                nets.mark_lines(line(output));
            }
            nets.builder.output(net);
        }
        Ok(())
    }

    /// Makes a net for each signal pin of a cell and then one for its state, and gives the index of the first.
    fn name_pins(&mut self, element: &Element<'_>) -> usize {
        let builder = &mut self.nets.builder;
        let first = builder.net_count();
        let Some(index) = element.cell else { return first };
        let (cell, plain) = (self.flat.cells[index as usize].1, &self.cells[index as usize]);
        let mut name = self.flat.element_name(element);
        let length = name.len();
        let add = if self.can_clash { CircuitBuilder::new_net } else { CircuitBuilder::distinct_net };
        for &(pin, _) in &plain.signal_pins {
            name.extend(["/", &cell.pins[pin].name]);
            add(builder, &name, NetRole::Pin);
            name.truncate(length);
        }
        if plain.next_state.is_some() {
            // Without a name of its own, the instance shares that of its output.
            name.push_str(if element.item.name.is_empty() { "/state" } else { "" });
            builder.new_net(&name, NetRole::Inner);
        }
        self.nets.mark_lines(element.item.line);
        first
    }

    fn element(&mut self, element: &Element<'_>, first_net: usize) -> Result<(), BuildError> {
        match element.cell {
            Some(cell) => self.cell(element, &self.cells[cell as usize], first_net)?,
            None => self.primitive(element)?,
        }
        self.nets.mark_lines(self.flat.line(element));
        Ok(())
    }

    fn cell(&mut self, element: &Element<'_>, cell: &PlainCell, first_net: usize) -> Result<(), BuildError> {
        let (signals, nets) = (self.flat.pins(element), &mut self.nets);
        let state = NetId::from_index(first_net + cell.signal_pins.len());
        // A cell's functions read only signal pins, and the state, which comes after its last pin.
        let mut inputs = vec![state; signals.len() + 1];
        (first_net..).zip(&cell.signal_pins).for_each(|(net, &(pin, _))| inputs[pin] = NetId::from_index(net));
        for &(pin, ref function) in &cell.signal_pins {
            let wire = (signals[pin] != OPEN).then(|| nets.net(signals[pin], element.item.line)).transpose()?;
            if let Some(function) = function {
                drive_with(&mut nets.builder, function, &inputs, inputs[pin])?;
            }
            match (wire, function) {
                (Some(wire), Some(_)) => nets.builder.drive(wire, Driver::Buf, &[inputs[pin]])?,
                (Some(wire), None) => nets.builder.drive(inputs[pin], Driver::Buf, &[wire])?,
                (None, _) => {}
            }
        }
        let Some(next_state) = &cell.next_state else { return Ok(()) };
        let start = cell.state_pins.iter().find_map(|&(pin, is_inverse)| {
            self.starts.get(&signals[pin]).map(|&start| if is_inverse { !start } else { start })
        });
        let data = net_with(&mut nets.builder, next_state, &inputs)?;
        nets.builder.flip_flop(state, data, start.unwrap_or(Logic::X))
    }

    /// A gate, a LUT or a plain flip-flop.
    fn primitive(&mut self, element: &Element<'_>) -> Result<(), BuildError> {
        let (signals, line) = (self.flat.pins(element), self.flat.line(element));
        let output =
            if signals[0] == OPEN { self.nets.builder.inner_net() } else { self.nets.net(signals[0], line)? };
        match &element.item.kind {
            Kind::Gate(driver) => {
                let pins = self.nets_of(&signals[1..], line)?;
                self.nets.builder.drive(output, *driver, &pins)
            }
            Kind::Lut(function) => self.lut(function, &signals[1..], output, line),
            _ => {
                let data = self.nets.net(signals[1], line)?;
                self.nets.builder.flip_flop(output, data, self.starts.get(&signals[0]).copied().unwrap_or(Logic::X))
            }
        }
    }

    fn resolution(&mut self, resolution: &Resolution) -> Result<(), BuildError> {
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
}
