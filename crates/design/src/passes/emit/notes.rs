//! What a design says beside its gates.

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{Circuit, Driver, NetId, NetRole, Reader};

use super::nets::Nets;
use crate::flat::{Flat, Signal};
use crate::lowered::{Clock, ClockDomain, Lowered, UnknownConstant, Warning};
use crate::module::{Faults, OPEN, UNKNOWN};
use crate::surroundings::Surroundings;

pub(in crate::passes) struct Notes {
    /// That of the top module.
    pub(super) line: usize,
    pub(super) warnings: Vec<Warning>,
    pub(super) clock: Option<Clock>,
    /// If not, they are counted in the circuit, which costs more.
    pub(super) are_clock_faults_counted: bool,
    pub(super) clock_domains: Vec<ClockDomain>,
    pub(super) cells: usize,
    /// The name and the declared range of each bus among the ports, by which a waveform's bits are matched to them.
    pub(super) buses: Vec<(String, (i32, i32))>,
    pub(super) asynchronous_inputs: Vec<NetId>,
    /// A name is empty if the constant is given to no wire.
    pub(super) unknown_constants: Vec<UnknownConstant>,
    pub(super) surroundings: Surroundings,
}

impl Notes {
    pub fn added_to(mut self, mut lowered: Lowered) -> Lowered {
        for constant in self.unknown_constants.iter_mut().filter(|constant| constant.name.is_empty()) {
            constant.name = first_name_after(&lowered.circuit, constant.net).to_owned();
        }
        lowered.warnings.extend(self.warnings);
        self.buses.iter().for_each(|(name, range)| lowered.circuit.set_bus_range(name, *range));
        lowered.surroundings = self.surroundings;
        lowered.cells = self.cells;
        lowered.asynchronous_inputs = self.asynchronous_inputs;
        lowered.unknown_constants = self.unknown_constants;
        lowered.clock_domains = self.clock_domains;
        if let Some(clock) = self.clock.as_mut().filter(|_| !self.are_clock_faults_counted) {
            clock.faults = lowered.circuit.with_clock_faults().all_faults().len() - lowered.circuit.all_faults().len();
        }
        if let Some(clock) = self.clock.as_ref().filter(|_| lowered.circuit.ignores_main_clock()) {
            let cause =
                format!("the main clock `{}` reaches no flip-flop or latch; every other clock is a column", clock.name);
            lowered.warnings.push(Warning { line: self.line, cause });
        }
        self.clock.into_iter().for_each(|clock| lowered.set_clock(clock));
        lowered
    }
}

/// The name of the wire or the pin that an inner net leads to, which is no further than a function is deep.
fn first_name_after(circuit: &Circuit, net: NetId) -> &str {
    let next = |&net: &NetId| match circuit.readers(net) {
        &[Reader::Pin { gate, .. }, ..] if circuit.driver(net) != Driver::FlipFlop => Some(gate),
        _ => None,
    };
    let is_named = |&net: &NetId| {
        !matches!(circuit.role(net), NetRole::Inner | NetRole::Branch) || circuit.driver(net) == Driver::FlipFlop
    };
    let mut path = std::iter::successors(Some(net), next).take(crate::limits::NESTING);
    path.find(is_named).map_or("", |net| circuit.net_name(net))
}

/// A coverage of the ports alone could be taken for that of the design.
pub(super) fn without_gates(flat: &Flat<'_>) -> Option<Warning> {
    let behavioural = flat.scopes.iter().find(|scope| scope.module.is_behavioural)?;
    let cause = "all the logic is behavioural, so only ports have faults; --synthesise puts faults on its gates";
    let has_gates = flat.elements.iter().any(|element| element.item.faults == Faults::Own);
    (!has_gates).then(|| Warning { line: behavioural.module.line, cause: cause.to_owned() })
}

pub(super) fn buses(flat: &Flat<'_>) -> Vec<(String, (i32, i32))> {
    let ports = flat.top().wires.iter().filter(|wire| wire.direction.is_some());
    ports.filter_map(|wire| Some((wire.name.to_owned(), wire.range?))).collect()
}

/// Each constant X that is read: those on wires and pins, which share a net, and those inside functions.
pub(super) fn unknown_constants(flat: &Flat<'_>, nets: &Nets<'_>) -> Vec<UnknownConstant> {
    let constant = |net, name, line| UnknownConstant { net, name, file: String::new(), line };
    let shared = [nets.find(UNKNOWN), nets.find(OPEN), nets.undecided];
    let is_inner_unknown = |net: &NetId| nets.builder.is_inner_unknown(*net) && !shared.contains(&Some(*net));
    let in_functions =
        (0..nets.first_tree_net.unwrap_or(nets.builder.net_count())).map(NetId::from_index).filter(is_inner_unknown);
    let mut found: Vec<_> = in_functions.map(|net| constant(net, String::new(), nets.lines[net.index()])).collect();
    if !nets.unknown_reads.is_empty() {
        // For each signal, the wire that is itself given the constant.
        let first_wires = flat.chain_ends(|signal| Some((flat.drive(signal).source().filter(|&it| it > OPEN)?, false)));
        let assigned = lines_of_unknown_assignments(flat);
        let mut seen = HashSet::new();
        for &(signal, line) in &nets.unknown_reads {
            let wire = first_wires[signal as usize].0;
            let line = match assigned.get(&wire) {
                Some(&line) => line,
                None if wire > OPEN => flat.locate(wire).0.line,
                None => line,
            };
            let net = nets.find(signal).filter(|_| seen.insert((wire, line)));
            found.extend(net.map(|net| constant(net, flat.signal_name(wire), line)));
        }
    }
    found.sort_by_key(|constant| constant.line);
    found
}

fn lines_of_unknown_assignments(flat: &Flat<'_>) -> HashMap<Signal, usize> {
    let mut lines = HashMap::new();
    for scope in &flat.scopes {
        let assignments = scope.module.aliases.iter().chain(&scope.module.defaults).filter(|alias| alias.1 == UNKNOWN);
        lines.extend(assignments.map(|&(bit, _, line)| (scope.signal(bit), line)));
    }
    lines
}
