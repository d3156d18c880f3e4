//! Bounded search: asks whether the output can be true at the first vector, then at the second, and so on.

use stuckat_anneal::Sequence;

use super::solver::{Solver, Stopped};
use crate::aig::{Aig, Lit};
use crate::control::Control;
use crate::model::Model;
use crate::race::{Engine, Finding, Step};

/// About half a gigabyte, with the solver's copy.
const MOST_NODES: usize = 3_000_000;
const CONFLICTS_A_STEP: u64 = 2000;

/// Bounded model checking. It finds a shortest trace, and raises the proved bound on the way.
pub struct Bounded<'a> {
    model: &'a Model,
    control: &'a Control,
    graph: Aig,
    solver: Solver<'a>,
    state: Vec<Lit>,
    /// The inputs of each unrolled cycle.
    inputs: Vec<Vec<Lit>>,
    /// The last cycle's output, while it is in question.
    open: Option<Lit>,
}

impl<'a> Bounded<'a> {
    /// A search that has unrolled nothing yet.
    pub fn new(model: &'a Model, control: &'a Control) -> Self {
        let (graph, state) = (Aig::with_variables(0), vec![Lit::FALSE; model.next.len()]);
        Self { model, control, graph, solver: Solver::new(control), state, inputs: Vec::new(), open: None }
    }

    fn trace(&self) -> Sequence {
        let mut trace = Sequence::new(self.model.inputs);
        for inputs in &self.inputs {
            trace.push_with(|column| self.solver.value(inputs[column]) == Some(true));
        }
        trace
    }
}

impl Engine for Bounded<'_> {
    fn name(&self) -> &'static str {
        "bounded search"
    }

    fn step(&mut self) -> Step {
        let Some(open) = self.open else {
            if self.graph.len() + 8 * self.inputs.len() > MOST_NODES {
                return Step::GaveUp;
            }
            let cycle = self.model.unroll(&mut self.graph, &self.state);
            self.state = self.model.state_after(&cycle);
            self.inputs.push(cycle[self.model.input_nodes()].to_vec());
            self.open = Some(self.model.bad.through(&cycle));
            return Step::Worked(40 * cycle.len() as u64);
        };
        let bad = self.solver.load(&self.graph, open);
        match self.solver.solve(&[bad], CONFLICTS_A_STEP) {
            Ok(true) => return Step::Found(Finding::Trace(self.trace())),
            // Without latches every cycle is like the first.
            Ok(false) if self.state.is_empty() => return Step::Found(Finding::Proof),
            Ok(false) => {
                self.solver.add([!bad]);
                self.control.raise_bound(self.inputs.len());
                self.open = None;
            }
            Err(Stopped) => {}
        }
        Step::Worked(self.solver.take_work())
    }
}
