//! Writes a flat design as the gates of a circuit, without its power.
//!
//! Where one implied clock will do, the gates are complete without it, and its tree follows them. Shards and
//! checkpoints carry a digest of those gates, so their names, pins and order must not change.

mod black_boxes;
mod buses;
mod cells;
mod clock_tree;
mod controls;
mod memories;
mod nets;
mod notes;
mod ports;
mod primitives;
mod roles;

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{BuildError, Logic, NetId};

use self::buses::BusDrivers;
use self::nets::Nets;
use self::notes::Notes;
use super::check::Unchecked;
use super::clocks::Clocks;
use super::storage::PlainCell;
use super::supplies::Supplies;
use crate::cell::Cell;
use crate::flat::{Element, Flat, Signal};
use crate::module::{Faults, Module};
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::surroundings::Surroundings;

struct Emitter<'a, 'c> {
    flat: &'a Flat<'a>,
    clocks: &'a Clocks<'a>,
    cells: &'c [PlainCell],
    nets: Nets<'a>,
    starts: HashMap<Signal, Logic>,
    buses: HashMap<Signal, BusDrivers>,
    /// The nets of an implied clock that logic reads, and that only one plain gate or flip-flop takes as a clock.
    unbranched: HashSet<Signal>,
    /// Whether the path of a pin could be the name of something else.
    can_clash: bool,
}

pub(super) fn emit<'a>(
    flat: &'a Flat<'a>,
    cells: &[PlainCell],
    supplies: &'a Supplies,
    clocks: &'a Clocks<'a>,
    obstacles: &mut Obstacles,
) -> (Unchecked<'a>, Notes) {
    let stand_ins = memories::stand_ins(flat);
    let is_stand_in = |element| !stand_ins.is_empty() && flat.outputs(element).any(|it| stand_ins.contains(&it.1));
    let is_kept = |element: &&'a Element<'a>| {
        !element.is_obstacle
            && !is_stand_in(*element)
            && !clocks.is_buffer(flat, element)
            && !flat.cell(element).is_some_and(Cell::is_filler)
    };
    let elements: Vec<&Element<'_>> = flat.elements.iter().filter(is_kept).collect();
    let mut emitter = Emitter {
        flat,
        clocks,
        cells,
        nets: Nets::new(flat, supplies, clocks),
        starts: flat.starts.iter().map(|&(signal, value)| (flat.root(signal), value)).collect(),
        buses: HashMap::new(),
        unbranched: HashSet::new(),
        can_clash: !flat.scopes.iter().all(|scope| scope.module.has_plain_names),
    };
    let result = emitter.design(&elements, supplies);
    let mut nets = emitter.nets;
    let asynchronous_inputs = result.unwrap_or_else(|error| {
        obstacles.note(ObstacleKind::Invalid, nets.lines.last().copied(), || error.to_string());
        Vec::new()
    });
    nets.mark_lines(flat.top().line);

    let surroundings = Surroundings::of(flat);
    let notes = Notes {
        line: flat.top().line,
        clock: clocks.describe(flat),
        are_clock_faults_counted: clocks.is_implied && surroundings == Surroundings::default(),
        clock_domains: clocks.domains(flat, |signal| nets.name_of(signal)),
        cells: elements.iter().filter(|element| element.cell.is_some() && element.item.faults == Faults::Own).count(),
        buses: notes::buses(flat),
        asynchronous_inputs,
        unknown_constants: notes::unknown_constants(flat, &nets),
        warnings: flat.warnings.iter().cloned().chain(nets.warnings).chain(notes::without_gates(flat)).collect(),
        surroundings,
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

impl Emitter<'_, '_> {
    /// Writes everything, and gives the inputs that reach a set or a reset.
    fn design(&mut self, elements: &[&Element<'_>], supplies: &Supplies) -> Result<Vec<NetId>, BuildError> {
        // Escaped names can clash, and the first to ask keeps its name. So the order is ports, pins, wires.
        self.ports(supplies)?;
        if let Some(port) = self.clocks.main.filter(|_| !self.clocks.is_implied) {
            self.nets.net(port, self.flat.line_of(port))?;
        }
        let elements: Vec<_> = elements.iter().map(|&element| (element, self.name_pins(element))).collect();
        for &(element, first_net) in &elements {
            match element.cell.zip(self.flat.cell(element)) {
                Some((_, cell)) if cell.is_black_box() => self.black_box(element, cell)?,
                Some((index, _)) => self.cell(element, index as usize, first_net)?,
                None => self.primitive(element)?,
            }
            self.nets.mark_lines(self.flat.line(element));
        }
        self.flat.resolutions.iter().try_for_each(|resolution| self.resolution(resolution))?;
        self.resolve_buses()?;
        let of_memories = self.memories()?;
        self.clocking(&elements, &of_memories)
    }
}
