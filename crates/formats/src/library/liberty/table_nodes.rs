//! Finds the latch, the flip-flop or the plain function that each node of a state table is.
//!
//! The inputs of the functions here are the table's columns.

use stuckat_design::{FlipFlop, Function, Latch, SetReset, Storage};
use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::Logic;

use super::state_table::{Case, StateTable};
use crate::error::excerpt;

pub(super) enum Node {
    Stored(Storage),
    /// It stores nothing of its own, as the inverse of another node does.
    Shown(Function),
}

struct Analysis<'a> {
    table: &'a StateTable<'a>,
    /// Each node that is the inverse of an earlier one, with that one.
    inverses: Vec<(usize, usize)>,
}

pub(super) fn nodes(table: &StateTable<'_>) -> Result<Vec<Node>, String> {
    let mut analysis = Analysis { table, inverses: Vec::new() };
    for node in 0..table.nodes.len() {
        let stored = (0..node).filter(|earlier| analysis.inverses.iter().all(|pair| pair.0 != *earlier));
        for earlier in stored.collect::<Vec<_>>() {
            analysis.inverses.push((node, earlier));
            if analysis.is_inverse(node, earlier) {
                break;
            }
            analysis.inverses.pop();
        }
    }
    (0..table.nodes.len()).map(|node| analysis.node(node)).collect()
}

impl Analysis<'_> {
    fn cases(&self) -> std::ops::Range<Case> {
        0..1 << self.table.columns()
    }

    fn column(&self, node: usize) -> usize {
        self.table.inputs.len() + node
    }

    fn next(&self, node: usize, mut case: Case, changed: Option<usize>) -> Logic {
        for &(inverse, stored) in &self.inverses {
            let is_high = !case >> self.column(stored) & 1;
            case = case & !(1 << self.column(inverse)) | is_high << self.column(inverse);
        }
        self.table.next(node, case, changed)
    }

    /// What a node comes to with no edge, if `stored` is 0 and if it is 1.
    fn at_rest(&self, node: usize, stored: usize, case: Case) -> [Logic; 2] {
        let state = 1 << self.column(stored);
        [case & !state, case | state].map(|case| self.next(node, case, None))
    }

    fn holds(&self, node: usize, case: Case) -> bool {
        self.at_rest(node, node, case) == [Logic::Zero, Logic::One]
    }

    /// The value that levels alone give the node, whatever `stored` was.
    fn forced(&self, node: usize, stored: usize, case: Case) -> Option<Logic> {
        let [low, high] = self.at_rest(node, stored, case);
        (low == high).then_some(low)
    }

    /// Whether the two are opposites, except where levels force them both, as a set with a reset does.
    fn is_inverse(&self, node: usize, stored: usize) -> bool {
        let changes: Vec<_> = self.table.edge_columns().into_iter().map(Some).chain([None]).collect();
        let is_forced = |case| [node, stored].iter().all(|&it| self.forced(it, stored, case).is_some());
        let is_opposite = |case| changes.iter().all(|&it| self.next(node, case, it) == !self.next(stored, case, it));
        self.cases().any(|case| self.holds(stored, case))
            && self.cases().all(|case| is_opposite(case) || is_forced(case))
    }

    fn node(&self, node: usize) -> Result<Node, String> {
        if let Some(&(_, stored)) = self.inverses.iter().find(|pair| pair.0 == node) {
            let exception =
                |case| self.forced(node, stored, case).filter(|&it| Some(!it) != self.forced(stored, stored, case));
            let inverse = !Function::Input(self.column(stored));
            return Ok(Node::Shown(match self.condition(|case| Some(exception(case).is_some())) {
                Function::Constant(Logic::Zero) => inverse,
                is_exception => Function::mux(is_exception, inverse, self.function(exception)),
            }));
        }
        let acts = |&(column, level): &(usize, bool)| {
            let mut cases = self.cases().filter(|case| (case >> column & 1 == 1) == level);
            cases.any(|case| self.next(node, case, Some(column)) != self.next(node, case, None))
        };
        let edges = self.table.edge_columns().into_iter().flat_map(|column| [(column, false), (column, true)]);
        let refused = |why| format!("has a state table whose node `{}` {why}", excerpt(self.table.nodes[node]));
        let can_hold = self.cases().any(|case| self.holds(node, case));
        let is_settled = self.cases().all(|case| self.holds(node, case) || self.forced(node, node, case).is_some());
        match edges.filter(acts).collect::<Vec<_>>()[..] {
            _ if !is_settled => Err(refused("changes with its own state and no edge, which is not supported")),
            [] if can_hold => Ok(Node::Stored(self.latch(node))),
            [] => Ok(Node::Shown(self.function(|case| self.forced(node, node, case)))),
            [_] if !can_hold => Err(refused("is given no value between edges")),
            [edge] => Ok(Node::Stored(self.flip_flop(node, edge))),
            _ => Err(refused("acts on several edges, which is not supported")),
        }
    }

    fn flip_flop(&self, node: usize, (clock, rising): (usize, bool)) -> Storage {
        let forces = |other: Logic| {
            let is_forced = self.condition(|case| Some(self.forced(node, node, case).is_some_and(|it| it != other)));
            Some(is_forced).filter(|function| *function != Function::Constant(Logic::Zero))
        };
        let set_reset =
            SetReset { clear: forces(Logic::One), preset: forces(Logic::Zero), if_both: [Some(Logic::X); 2] };
        let is_taken = |case: Case| (case >> clock & 1 == 1) == rising && self.holds(node, case);
        let next_state = self.function(|case| is_taken(case).then(|| self.next(node, case, Some(clock))));
        Storage::FlipFlop(FlipFlop { clock: Function::Input(clock).inverted_if(!rising), next_state, set_reset })
    }

    /// An input that decides the latch by itself is its set or its reset, and so no part of its enable.
    fn latch(&self, node: usize) -> Storage {
        let mut is_left = vec![true; self.cases().len()];
        let mut earlier: Vec<(Function, bool)> = Vec::new();
        let mut overrides = [Vec::new(), Vec::new()];
        while let Some((column, level, value)) = self.deciding_input(node, &is_left) {
            self.cases().filter(|case| (case >> column & 1 == 1) == level).for_each(|case| is_left[case] = false);
            let is_active = Function::Input(column).inverted_if(!level);
            let rivals = earlier.iter().filter(|it| it.1 != value).map(|it| !it.0.clone());
            overrides[usize::from(value)].push(Function::join(And, rivals.chain([is_active.clone()])));
            earlier.push((is_active, value));
        }
        let [clear, preset] = overrides.map(|terms| (!terms.is_empty()).then(|| Function::join(Or, terms)));
        Storage::Latch(Latch {
            enable: self.condition(|case| is_left[case].then(|| !self.holds(node, case))),
            data: self.function(|case| self.forced(node, node, case).filter(|_| is_left[case])),
            set_reset: SetReset { clear, preset, if_both: [Some(Logic::Zero), Some(Logic::One)] },
        })
    }

    /// An input, a level of it, and the value that this gives the node in all the cases that are left.
    fn deciding_input(&self, node: usize, is_left: &[bool]) -> Option<(usize, bool, bool)> {
        (0..self.table.inputs.len()).flat_map(|column| [(column, false), (column, true)]).find_map(|(column, level)| {
            let cases = self.cases().filter(|&case| is_left[case] && (case >> column & 1 == 1) == level);
            let mut values = cases.map(|case| self.forced(node, node, case).and_then(Logic::known));
            let value = values.next()??;
            values.all(|other| other == Some(value)).then_some((column, level, value))
        })
    }

    /// A function with those values. Where one is `None`, any will do.
    fn function(&self, value: impl Fn(Case) -> Option<Logic>) -> Function {
        let known = self.condition(|case| value(case)?.known());
        match self.condition(|case| Some(value(case)? == Logic::X)) {
            Function::Constant(Logic::Zero) => known,
            is_unknown => Function::mux(is_unknown, known, Function::Constant(Logic::X)),
        }
    }

    /// The same without X. It leaves out every column that it can, so that a latch's data does not read its enable.
    fn condition(&self, value: impl Fn(Case) -> Option<bool>) -> Function {
        let mut values: Vec<Option<bool>> = self.cases().map(value).collect();
        let columns: Vec<usize> = (0..self.table.columns()).collect();
        for &column in columns.iter().rev() {
            let pair = |case: Case| (values[case], values[case ^ 1 << column]);
            if self.cases().map(pair).all(|(one, other)| one.zip(other).is_none_or(|(one, other)| one == other)) {
                values = self.cases().map(pair).map(|(one, other)| one.or(other)).collect();
            }
        }
        Function::from_table(&values.iter().map(|&value| value == Some(true)).collect::<Vec<_>>(), &columns)
    }
}
