//! What holds in every state that a model can reach, for questions about one cycle.

use crate::aig::{Aig, Lit};
use crate::control::Control;
use crate::model::Model;
use crate::sat::{Correspondence, Solver};

/// Logic that can do all that a model does in any cycle that has so many before it, and usually more.
pub struct AnyCycle {
    /// The logic. Its variables are the inputs of each cycle, and the latches of the first.
    pub graph: Aig,
    /// What each of the model's nodes is in the last cycle.
    nodes: Vec<Lit>,
    /// Signals that induction has proved equal.
    equalities: Vec<[Lit; 2]>,
}

impl AnyCycle {
    /// If the control ends the induction, no equalities are known.
    pub fn new(model: &Model, earlier_cycles: usize, control: &Control, seed: u64) -> Self {
        let equals = Correspondence::new(model, control, 1, seed).equal_nodes().unwrap_or_else(|| model.identity());
        let (mut graph, mut nodes, mut equalities) = (Aig::with_variables(0), Vec::new(), Vec::new());
        let mut state: Vec<Lit> = model.next.iter().map(|_| graph.variable()).collect();
        for _ in 0..=earlier_cycles {
            nodes.clear();
            for (node, equal) in equals.iter().enumerate() {
                let own = model.unroll_node(&mut graph, &state, &nodes);
                nodes.push(own);
                nodes[node] = equal.through(&nodes);
                equalities.extend((nodes[node] != own).then_some([own, nodes[node]]));
            }
            state = model.state_after(&nodes);
        }
        Self { graph, nodes, equalities }
    }

    /// What a signal of the model is in the last cycle.
    pub fn signal(&self, of_model: Lit) -> Lit {
        of_model.through(&self.nodes)
    }

    /// A solver that knows the equalities. It may be asked about any graph that extends this one.
    pub fn solver<'a>(&self, control: &'a Control) -> Solver<'a> {
        let mut solver = Solver::new(control);
        self.equalities.iter().for_each(|&signals| solver.equate(&self.graph, signals));
        solver
    }
}
