//! The quick way to a test: sensitise one path, and justify its side inputs by backward implication.
//!
//! It touches only the nodes that the test needs. It is sound but not complete: it gives up early, and knows nothing
//! of faults that need several paths at once.

use stuckat_kernel::program::{Literal, Program, Site};

use super::costs::Costs;
use super::cube::Cube;
use super::{excitation, is_output, side_input};

/// The paths whose side inputs it tries to justify, and the choices that it may take back for each.
const MOST_PATHS: usize = 3;
const MOST_BACKTRACKS: usize = 8;

/// An AND that must be 0, and whose other operand has not been tried yet.
struct Choice {
    demands: usize,
    place: usize,
    other: Literal,
}

pub(super) struct Sensitiser<'a> {
    program: &'a Program,
    costs: &'a Costs,
    /// The literals that must be 1. They are set in the cube for the time being.
    demands: Vec<Literal>,
    forgotten: Vec<Literal>,
    /// The nodes of the path. The fault changes them, so they can justify nothing.
    is_on_path: Vec<bool>,
    /// For each node, the last search that tried a path through it.
    tried_in: Vec<u64>,
    search: u64,
    pending: Vec<Literal>,
    choices: Vec<Choice>,
    /// The nodes that it has touched so far.
    pub(super) work: u64,
}

impl<'a> Sensitiser<'a> {
    pub(super) fn new(program: &'a Program, costs: &'a Costs) -> Self {
        Self {
            program,
            costs,
            demands: Vec::new(),
            forgotten: Vec::new(),
            is_on_path: vec![false; program.node_count()],
            tried_in: vec![0; program.node_count()],
            search: 0,
            pending: Vec::new(),
            choices: Vec::new(),
            work: 0,
        }
    }

    /// Adds to the cube what makes it detect the fault, or else leaves it as it is.
    pub(super) fn extend(&mut self, cube: &mut Cube<'_>, site: Site) -> bool {
        let needs = excitation(self.program, site);
        if cube.holds(!needs[2]) {
            return false;
        }
        let is_excited = cube.holds(needs[2]);
        cube.forget(site.node(), &mut self.forgotten);
        self.work += self.forgotten.len() as u64;
        let needs = &needs[..if is_excited { 2 } else { 3 }];
        let is_found = needs.iter().all(|&need| self.demand(cube, need)) && self.find_path(cube, site.node());
        let is_input = |literal: &Literal| is_found && literal.node() < self.program.source_count();
        let inputs: Vec<Literal> = self.demands.iter().copied().filter(is_input).collect();
        self.retract(cube, 0);
        cube.recall(&mut self.forgotten);
        cube.assign(&inputs);
        is_found
    }

    /// Goes depth first towards the outputs, by the cheapest open reader.
    fn find_path(&mut self, cube: &mut Cube<'_>, start: usize) -> bool {
        self.search += 1;
        self.is_on_path[start] = true;
        let (mut path, mut failures) = (vec![(start, self.demands.len())], 0);
        while let Some(&(node, demands)) = path.last().filter(|_| failures < MOST_PATHS) {
            self.retract(cube, demands);
            if is_output(self.program, node) {
                if self.justify(cube) {
                    break;
                }
                failures += 1;
            } else if let Some(reader) = self.cheapest_reader(cube, node) {
                self.tried_in[reader] = self.search;
                if self.demand(cube, side_input(self.program, reader, node)) && cube.value(reader).is_none() {
                    self.is_on_path[reader] = true;
                    path.push((reader, self.demands.len()));
                }
                continue;
            }
            self.is_on_path[node] = false;
            path.pop();
        }
        path.iter().for_each(|&(node, _)| self.is_on_path[node] = false);
        !path.is_empty() && failures < MOST_PATHS
    }

    fn cheapest_reader(&mut self, cube: &Cube<'_>, node: usize) -> Option<usize> {
        let readers = self.program.readers_of(node);
        self.work += readers.len() as u64;
        let cost = |reader: usize| {
            let side = side_input(self.program, reader, node);
            let opening = if cube.holds(side) { 0.0 } else { self.costs.of_controlling(side) };
            let is_open = self.tried_in[reader] != self.search && !cube.holds(!side);
            is_open.then(|| (opening + self.costs.of_observing(reader), reader))
        };
        let open = readers.iter().filter_map(|&reader| cost(reader as usize));
        open.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, reader)| reader)
    }

    /// Sets a literal and all that it cannot be 1 without. After a conflict, the caller must retract.
    fn demand(&mut self, cube: &mut Cube<'_>, literal: Literal) -> bool {
        self.pending.clear();
        self.pending.push(literal);
        while let Some(literal) = self.pending.pop() {
            self.work += 1;
            if self.is_ruled_out(cube, literal) {
                return false;
            }
            if std::mem::replace(&mut cube.rails[literal.rail()], true) {
                continue;
            }
            self.demands.push(literal);
            if literal.node() >= self.program.source_count() {
                let [a, b] = self.program.operands(literal.node());
                if !literal.is_inverted() {
                    self.pending.extend([a, b]);
                } else if self.is_ruled_out(cube, !a) {
                    self.pending.push(!b);
                } else if self.is_ruled_out(cube, !b) {
                    self.pending.push(!a);
                }
            }
        }
        true
    }

    #[inline]
    fn is_ruled_out(&self, cube: &Cube<'_>, literal: Literal) -> bool {
        cube.holds(!literal) | self.is_on_path[literal.node()] | (literal.node() == Literal::UNKNOWN.node())
    }

    fn retract(&mut self, cube: &mut Cube<'_>, kept: usize) {
        self.demands.drain(kept..).for_each(|literal| cube.rails[literal.rail()] = false);
    }

    /// Chooses an operand to be 0 for each AND that must be.
    fn justify(&mut self, cube: &mut Cube<'_>) -> bool {
        let (mut place, mut backtracks) = (0, 0);
        self.choices.clear();
        while let Some(&literal) = self.demands.get(place) {
            place += 1;
            let Some([mut chosen, other]) = self.ways_to_justify(cube, literal) else { continue };
            self.choices.push(Choice { demands: self.demands.len(), place, other });
            while !self.demand(cube, chosen) {
                let Some(choice) = self.choices.pop() else { return false };
                // Turning to the other operand of the same AND undoes no earlier choice, and so is free.
                backtracks += usize::from(choice.place != place);
                if backtracks > MOST_BACKTRACKS {
                    return false;
                }
                self.retract(cube, choice.demands);
                (place, chosen) = (choice.place, choice.other);
            }
        }
        true
    }

    /// If a demand still needs a choice: the two literals that would each meet it, the cheaper first.
    fn ways_to_justify(&self, cube: &Cube<'_>, literal: Literal) -> Option<[Literal; 2]> {
        if !literal.is_inverted() || literal.node() < self.program.source_count() {
            return None;
        }
        let [a, b] = self.program.operands(literal.node()).map(|operand| !operand);
        let is_met = |way: Literal| cube.holds(way) && !self.is_on_path[way.node()];
        let is_cheaper = self.costs.of_controlling(a) <= self.costs.of_controlling(b);
        (!is_met(a) && !is_met(b)).then_some(if is_cheaper { [a, b] } else { [b, a] })
    }
}
