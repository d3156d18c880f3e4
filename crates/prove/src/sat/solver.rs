//! A SAT solver that takes in a graph's nodes as they are asked about.

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

use crate::aig::{Aig, Lit};
use crate::control::Control;

/// A literal of the solver.
pub type SatLit = batsat::Lit;

/// Wider ANDs than this are left in parts, which keeps shared ones from being copied many times over.
const WIDEST_AND: usize = 32;

/// The solver met its limit on conflicts, or the race is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

struct ConflictLimit<'a> {
    control: &'a Control,
    conflicts_left: u64,
}

impl Callbacks for ConflictLimit<'_> {
    fn on_new_clause(&mut self, _: &[SatLit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = if self.control.is_over() { 0 } else { self.conflicts_left.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

/// What a node is, in terms of the nodes that get variables of their own.
enum Shape {
    Variable,
    And(Vec<Lit>),
    /// Select, if 0, if 1.
    Mux([Lit; 3]),
}

impl Shape {
    fn pins(&self) -> &[Lit] {
        match self {
            Self::Variable => &[],
            Self::And(pins) => pins,
            Self::Mux(pins) => pins,
        }
    }
}

fn as_mux(graph: &Aig, node: usize) -> Option<[Lit; 3]> {
    let side = |pin: Lit| graph.pins(pin.node()).filter(|_| pin.is_inverted() && graph.has_one_reader(pin.node()));
    let [first, second] = graph.pins(node)?;
    let (first, second) = (side(first)?, side(second)?);
    let (a, b) = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(|&(a, b)| first[a] == !second[b])?;
    Some([first[a], !second[1 - b], !first[1 - a]])
}

/// A SAT solver for questions about the nodes of one [`Aig`].
pub struct Solver<'a> {
    sat: batsat::Solver<ConflictLimit<'a>>,
    nodes: Vec<Option<SatLit>>,
    clause: Vec<SatLit>,
    work: u64,
}

impl<'a> Solver<'a> {
    /// A solver that stops when the control says so.
    pub fn new(control: &'a Control) -> Self {
        let options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        let sat = batsat::Solver::new(options, ConflictLimit { control, conflicts_left: 0 });
        let mut solver = Self { sat, nodes: Vec::new(), clause: Vec::new(), work: 0 };
        let constant = solver.variable();
        solver.nodes.push(Some(constant));
        solver.add([!constant]);
        solver
    }

    /// A variable that is no node.
    pub fn variable(&mut self) -> SatLit {
        SatLit::new(self.sat.new_var_default(), true)
    }

    /// Requires one of the literals to hold.
    pub fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.work += 100;
        self.sat.add_clause_reuse(&mut self.clause);
    }

    /// Requires two signals to be equal.
    pub(crate) fn equate(&mut self, graph: &Aig, signals: [Lit; 2]) {
        let [a, b] = signals.map(|signal| self.load(graph, signal));
        self.add([!a, b]);
        self.add([a, !b]);
    }

    /// The solver's name for a signal, if it has taken that in.
    pub(super) fn find(&self, lit: Lit) -> Option<SatLit> {
        self.nodes.get(lit.node()).copied().flatten().map(|plain| if lit.is_inverted() { !plain } else { plain })
    }

    /// The solver's name for a signal, after taking in everything that it depends on.
    pub fn load(&mut self, graph: &Aig, lit: Lit) -> SatLit {
        let mut pending = Vec::new();
        loop {
            if let Some(loaded) = self.find(lit) {
                return loaded;
            }
            let node = pending.pop().unwrap_or(lit.node());
            if self.find(Lit::of(node)).is_some() {
                continue;
            }
            let shape = self.shape_of(graph, node);
            match shape.pins().iter().map(|&pin| self.find(pin)).collect::<Option<Vec<_>>>() {
                Some(pins) => self.encode(node, &shape, &pins),
                None => pending.extend([node].into_iter().chain(shape.pins().iter().map(|pin| pin.node()))),
            }
        }
    }

    fn shape_of(&self, graph: &Aig, node: usize) -> Shape {
        let Some(pins) = graph.pins(node) else { return Shape::Variable };
        if let Some(pins) = as_mux(graph, node) {
            return Shape::Mux(pins);
        }
        let (mut leaves, mut pending) = (Vec::new(), pins.to_vec());
        while let Some(pin) = pending.pop() {
            let is_inner = !pin.is_inverted() && graph.has_one_reader(pin.node()) && self.find(pin).is_none();
            let has_room = leaves.len() + pending.len() < WIDEST_AND;
            match graph.pins(pin.node()) {
                Some(pins) if is_inner && has_room && as_mux(graph, pin.node()).is_none() => pending.extend(pins),
                _ => leaves.push(pin),
            }
        }
        Shape::And(leaves)
    }

    fn encode(&mut self, node: usize, shape: &Shape, pins: &[SatLit]) {
        let own = self.variable();
        self.nodes.resize(self.nodes.len().max(node + 1), None);
        self.nodes[node] = Some(own);
        match shape {
            Shape::Variable => {}
            Shape::And(_) => {
                pins.iter().for_each(|&pin| self.add([!own, pin]));
                self.add(pins.iter().map(|&pin| !pin).chain([own]));
            }
            Shape::Mux(_) => {
                for (unless, data) in [(pins[0], pins[1]), (!pins[0], pins[2])] {
                    self.add([unless, !data, own]);
                    self.add([unless, data, !own]);
                }
            }
        }
    }

    /// Whether the clauses and the assumptions can all hold.
    pub fn solve(&mut self, assumptions: &[SatLit], most_conflicts: u64) -> Result<bool, Stopped> {
        let limit = self.sat.cb_mut();
        if limit.control.is_over() {
            return Err(Stopped);
        }
        limit.conflicts_left = most_conflicts;
        let effort = |sat: &batsat::Solver<_>| 50 * sat.num_propagations() + 3000 * sat.num_conflicts();
        let before = effort(&self.sat);
        let answer = self.sat.solve_limited(assumptions);
        self.work += 500 + effort(&self.sat) - before;
        if answer == lbool::UNDEF { Err(Stopped) } else { Ok(answer == lbool::TRUE) }
    }

    /// Whether two signals can differ. If so, this holds a solution in which they do.
    pub(super) fn can_differ(&mut self, graph: &Aig, signals: [Lit; 2], most_conflicts: u64) -> Result<bool, Stopped> {
        let [a, b] = signals.map(|signal| self.load(graph, signal));
        Ok(self.solve(&[a, !b], most_conflicts)? || self.solve(&[!a, b], most_conflicts)?)
    }

    /// After a solution, a signal's value in it. One that was never taken in may be either.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.find(lit).map(|lit| self.sat.value_lit(lit) == lbool::TRUE)
    }

    /// After a refutation, whether it used this assumption.
    pub(super) fn was_needed(&self, assumption: SatLit) -> bool {
        self.sat.unsat_core_contains_lit(!assumption)
    }

    /// The work since this was last called.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
