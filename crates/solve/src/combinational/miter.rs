//! The complete way to a test: the good and the faulty circuit as one question for a SAT solver.

use std::collections::VecDeque;

use stuckat_kernel::program::{Literal, Program, Site};
use stuckat_netlist::Logic;
use stuckat_prove::{Aig, Control, SatLit, Solver, Stopped};

use super::cube::Cube;
use super::queue::Queue;
use super::{excitation, is_output};
use crate::rails::Rails;

/// How much of the circuit a question takes in. Whatever lies outside is taken to favour the test, so a fault that
/// has none in a window has none at all.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The nodes that the fault may change, nearest first. A change that leaves them counts as observed.
    pub(super) fanout: usize,
    /// The further nodes that those depend on, nearest first. The nodes beyond them may have any value.
    pub(super) fanin: usize,
    pub(super) conflicts: u64,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    is_taken: bool,
    is_gate: bool,
    good: Option<Rails>,
    faulty: Option<Rails>,
    /// Its place among the nodes that the fault may change.
    place: Option<usize>,
}

pub(super) struct Miter<'a> {
    program: &'a Program,
    entries: Vec<Entry>,
    /// The nodes that have an entry.
    taken: Vec<usize>,
    queue: Queue,
    /// The solver's work so far.
    pub(super) work: u64,
}

impl<'a> Miter<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let entries = vec![Entry::default(); program.node_count()];
        Self { program, entries, taken: Vec::new(), queue: Queue::new(program), work: 0 }
    }

    /// Values for inputs that the cube lacks, with which the window shows the fault, or `None` if there are none.
    pub(super) fn solve(
        &mut self,
        cube: &Cube<'_>,
        site: Site,
        window: Window,
        control: &Control,
    ) -> Result<Option<Vec<Literal>>, Stopped> {
        self.taken.drain(..).for_each(|node| self.entries[node] = Entry::default());
        let (cone, horizon) = self.take_fanout(cube, site, window.fanout);
        let leads_out = |&node: &usize| self.is_observed(node, horizon);
        if !cone.iter().any(leads_out) {
            return Ok(None);
        }
        self.take_fanin(cube, &cone, window.fanin);
        let graph = self.build(cube, site);

        let mut solver = Solver::new(control);
        for need in excitation(self.program, site) {
            let need = solver.load(&graph, self.good(need).one);
            solver.add([need]);
        }
        self.require_path(&mut solver, &graph, &cone, horizon);
        let has_test = solver.solve(&[], window.conflicts);
        self.work += solver.take_work() + 100 * self.taken.len() as u64;
        let value = |node| Some(Literal::of(node).inverted_if(!solver.value(self.good(Literal::of(node)).one)?));
        let is_free_input = |node: &usize| self.program.input_nodes().contains(node) && cube.value(*node).is_none();
        Ok(has_test?.then(|| self.taken.iter().copied().filter(is_free_input).filter_map(value).collect()))
    }

    /// The nodes that the fault may change, and the first node that was not looked at.
    fn take_fanout(&mut self, cube: &Cube<'_>, site: Site, most: usize) -> (Vec<usize>, usize) {
        let (mut cone, mut next) = (Vec::new(), Some(site.node()));
        while let Some(node) = next.filter(|_| cone.len() < most) {
            let blocks = |operand: Literal| self.entries[operand.node()].place.is_none() && cube.holds(!operand);
            if node == site.node() || !self.program.operands(node).into_iter().any(blocks) {
                self.entries[node].place = Some(cone.len());
                self.take(node);
                cone.push(node);
                self.queue.push_readers(self.program, node);
            }
            next = self.queue.pop();
        }
        self.queue.clear();
        self.work += 20 * cone.len() as u64;
        (cone, next.unwrap_or(usize::MAX))
    }

    fn is_observed(&self, node: usize, horizon: usize) -> bool {
        is_output(self.program, node) || self.program.readers_of(node).iter().any(|&reader| reader as usize >= horizon)
    }

    fn take_fanin(&mut self, cube: &Cube<'_>, cone: &[usize], most: usize) {
        self.take(Literal::TRUE.node());
        let (mut pending, mut gates): (VecDeque<usize>, _) = (cone.iter().copied().collect(), 0);
        while let Some(node) = pending.pop_front() {
            let is_wanted = self.entries[node].place.is_some() || (gates < most && cube.value(node).is_none());
            if is_wanted && node >= self.program.source_count() {
                gates += usize::from(self.entries[node].place.is_none());
                self.entries[node].is_gate = true;
                let operands = self.program.operands(node).map(Literal::node);
                pending.extend(operands.into_iter().filter(|&operand| self.take(operand)));
            }
        }
    }

    /// Says whether the node is new.
    fn take(&mut self, node: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.entries[node].is_taken, true);
        self.taken.extend(is_new.then_some(node));
        is_new
    }

    fn build(&mut self, cube: &Cube<'_>, site: Site) -> Aig {
        let mut graph = Aig::with_variables(0);
        self.taken.sort_unstable();
        for index in 0..self.taken.len() {
            let node = self.taken[index];
            let (Entry { is_gate, place, .. }, operands) = (self.entries[node], self.program.operands(node));
            self.entries[node].good = Some(match cube.value(node) {
                Some(value) => Rails::constant(value.into()),
                None if node == Literal::UNKNOWN.node() => Rails::constant(Logic::X),
                None if is_gate => Rails::and(&mut graph, operands.map(|operand| self.good(operand))),
                // What shows a fault with an X here also does with 0 or 1 in its place.
                None => Rails::binary(graph.variable()),
            });
            self.entries[node].faulty = place.map(|_| {
                let operands = operands.map(|operand| self.faulty(operand));
                if node == site.node() {
                    Rails::faulty_and(&mut graph, site.effect(), operands)
                } else {
                    Rails::and(&mut graph, operands)
                }
            });
        }
        graph
    }

    /// Opposite values at an output come along a path of opposite values. Saying so lets the solver see a dead end
    /// where it begins (Larrabee's active clauses).
    fn require_path(&self, solver: &mut Solver<'_>, graph: &Aig, cone: &[usize], horizon: usize) {
        let on_path: Vec<SatLit> = cone.iter().map(|_| solver.variable()).collect();
        for (&node, &is_on_path) in cone.iter().zip(&on_path) {
            let (good, faulty) = (self.good(Literal::of(node)), self.faulty(Literal::of(node)));
            for either in [[good.one, faulty.one], [good.zero, faulty.zero]] {
                let [a, b] = either.map(|rail| solver.load(graph, rail));
                solver.add([!is_on_path, a, b]);
            }
            if !self.is_observed(node, horizon) {
                let readers = self.program.readers_of(node).iter();
                let onwards = readers.filter_map(|&reader| Some(on_path[self.entries[reader as usize].place?]));
                solver.add(onwards.chain([!is_on_path]));
            }
        }
        solver.add([on_path[0]]);
    }

    fn good(&self, literal: Literal) -> Rails {
        self.entries[literal.node()].good.expect("nodes are built in order").inverted_if(literal.is_inverted())
    }

    fn faulty(&self, literal: Literal) -> Rails {
        let faulty = self.entries[literal.node()].faulty;
        faulty.map_or_else(|| self.good(literal), |rails| rails.inverted_if(literal.is_inverted()))
    }
}
