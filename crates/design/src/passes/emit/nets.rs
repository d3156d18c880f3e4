//! Gives each net of the design one net of the circuit, with the best of its names.

use stuckat_netlist::{BuildError, CircuitBuilder, Driver, NetId};

use super::roles::Roles;
use crate::flat::{Drive, Flat, Signal};
use crate::lines::within_file;
use crate::lowered::Warning;
use crate::module::{ONE, OPEN, UNKNOWN, ZERO};
use crate::passes::clocks::Clocks;
use crate::passes::supplies::{Level, Supplies};

pub(super) struct Nets<'a> {
    flat: &'a Flat<'a>,
    clocks: &'a Clocks<'a>,
    supplies: &'a Supplies,
    roles: Roles<'a>,
    pub builder: CircuitBuilder,
    /// A line for each net of the circuit.
    pub lines: Vec<usize>,
    /// For each root, its net once it has one.
    of_roots: Vec<Option<NetId>>,
    /// For each root, the signal whose name it takes.
    namers: Vec<Signal>,
    /// Each use of a signal that is the constant X or z, with its line.
    pub unknown_reads: Vec<(Signal, usize)>,
    pub warnings: Vec<Warning>,
    /// The X by which buses are resolved, which the design does not state.
    pub undecided: Option<NetId>,
    /// The roots of an implied clock that logic reads as a level.
    clock_levels: Vec<Signal>,
    /// The first net of the implied clock's tree, once that has been begun.
    pub first_tree_net: Option<usize>,
}

/// For each root, the signal whose name it takes: an input, else an output, else the highest that a person named.
fn namers(flat: &Flat<'_>) -> Vec<Signal> {
    let mut namers: Vec<Signal> = (0..flat.drives.len() as Signal).collect();
    let rank = |signal: Signal| {
        let (scope, bit) = flat.locate(signal);
        let wire = scope.module.wire_of(bit);
        let is_port = scope.level == 0 && wire.direction.is_some();
        let is_input = flat.drive(signal) == Drive::Input;
        (!is_input, !is_port, wire.name.is_empty(), scope.level, wire.name.starts_with(['_', '$']))
    };
    for (signal, &root) in (0..).zip(&flat.roots).filter(|&(signal, &root)| signal != root && root > OPEN) {
        if rank(signal) < rank(namers[root as usize]) {
            namers[root as usize] = signal;
        }
    }
    namers
}

impl<'a> Nets<'a> {
    pub fn new(flat: &'a Flat<'a>, supplies: &'a Supplies, clocks: &'a Clocks<'a>) -> Self {
        Self {
            flat,
            clocks,
            supplies,
            roles: Roles::new(flat),
            builder: CircuitBuilder::with_capacity(flat.top().name, flat.drives.len()),
            lines: Vec::new(),
            of_roots: vec![None; flat.drives.len()],
            namers: namers(flat),
            unknown_reads: Vec::new(),
            warnings: Vec::new(),
            undecided: None,
            clock_levels: Vec::new(),
            first_tree_net: None,
        }
    }

    /// The signal's net, if it has one yet.
    pub fn find(&self, signal: Signal) -> Option<NetId> {
        self.of_roots[self.flat.root(signal) as usize]
    }

    /// Whether the signal's net has the signal's own name.
    pub fn is_namer(&self, signal: Signal) -> bool {
        self.namers[self.flat.root(signal) as usize] == signal
    }

    /// The best name of the signal's net. The value of an expression goes by its line.
    pub fn name_of(&self, signal: Signal) -> String {
        let namer = self.namers[self.flat.root(signal) as usize];
        let (scope, bit) = self.flat.locate(namer);
        let is_nameless = namer > OPEN && scope.module.wire_of(bit).name.is_empty();
        if is_nameless {
            format!("line{}", within_file(self.flat.line_of(namer)))
        } else {
            self.flat.signal_name(namer)
        }
    }

    /// From now on an implied clock has nets. Gives each root that logic has read, with the constant that it got.
    pub fn show_clock_tree(&mut self) -> Vec<(Signal, NetId)> {
        self.first_tree_net = Some(self.builder.net_count());
        self.clock_levels.iter().filter_map(|&root| Some((root, self.of_roots[root as usize].take()?))).collect()
    }

    /// Gives that line to every net that has none yet.
    pub fn mark_lines(&mut self, line: usize) {
        self.lines.resize(self.builder.net_count(), line);
    }

    /// The signal's net, which is made when it is first used. `line` is where it is used.
    pub fn net(&mut self, signal: Signal, line: usize) -> Result<NetId, BuildError> {
        let root = self.flat.root(signal);
        if root == UNKNOWN || root == OPEN {
            self.unknown_reads.push((signal, line));
        }
        if let Some(net) = self.of_roots[root as usize] {
            return Ok(net);
        }
        self.mark_lines(line);
        let net = match self.level(root, line) {
            Some(level) => self.constant(level)?,
            None => self.wire(root),
        };
        let driver_line = match self.flat.drive(root) {
            Drive::Element(element) => self.flat.line(&self.flat.elements[element as usize]),
            Drive::Bus => self.flat.buses[&root].line,
            _ => line,
        };
        self.mark_lines(driver_line);
        self.of_roots[root as usize] = Some(net);
        Ok(net)
    }

    /// What logic sees of a constant, the clock or a supply.
    fn level(&mut self, root: Signal, line: usize) -> Option<Level> {
        let name = || self.flat.signal_name(self.namers[root as usize]);
        if root <= OPEN {
            return Some(if root <= ONE { Level::Stated(root != ZERO) } else { Level::Unknown });
        }
        if let Some(level) = self.clocks.level(root) {
            if self.first_tree_net.is_some() {
                return None;
            }
            if self.clock_levels.is_empty() {
                let (name, level) = (name(), u8::from(level));
                let cause =
                    format!("clock net `{name}` is read as data, and is taken as {level}, as just before its edge");
                self.warnings.push(Warning { line, cause });
            }
            self.clock_levels.push(root);
            return Some(Level::Guessed(level));
        }
        let level = *self.supplies.get(&root).filter(|_| Some(root) != self.clocks.main)?;
        if level == Level::Unknown {
            let cause =
                format!("power net `{}` is read as data, but its pins give it no one level, so it is X", name());
            self.warnings.push(Warning { line, cause });
        }
        Some(level)
    }

    fn constant(&mut self, level: Level) -> Result<NetId, BuildError> {
        let net = self.builder.inner_net();
        match level {
            Level::Stated(level) => self.builder.drive(net, Driver::Constant(level), &[])?,
            Level::Guessed(level) => self.builder.assume(net, level)?,
            Level::Unknown => {}
        }
        Ok(net)
    }

    fn wire(&mut self, root: Signal) -> NetId {
        if let Some((name, role)) = self.roles.named_by_driver(root) {
            return self.builder.new_net(&name, role);
        }
        let (flat, namer) = (self.flat, self.namers[root as usize]);
        let (scope, bit) = flat.locate(namer);
        let wire = scope.module.wire_of(bit);
        // Each buffer of an implied clock has faults, and an output among them has its own net already.
        let is_in_tree = self.first_tree_net.is_some();
        if wire.name.is_empty() && !is_in_tree {
            return self.builder.inner_net();
        }
        let is_port = scope.level == 0 && wire.direction.is_some() && !is_in_tree;
        let name = if wire.name.is_empty() { self.name_of(root) } else { flat.signal_name(namer) };
        self.builder.new_net(&name, self.roles.of(root, is_port))
    }
}
