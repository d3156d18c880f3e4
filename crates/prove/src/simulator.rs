//! Simulation of a model, 512 traces at a time.

use stuckat_kernel::simd::Lanes;

use crate::aig::Lit;
use crate::model::Model;

#[derive(Debug)]
pub(crate) struct Simulator<'a> {
    model: &'a Model,
    /// Each node's value.
    pub(crate) values: Vec<Lanes>,
    next: Vec<Lanes>,
}

/// The same value in every lane.
#[inline(always)]
pub(crate) fn filled(value: bool) -> Lanes {
    Lanes([u64::from(value).wrapping_neg(); 8])
}

#[inline(always)]
fn value_of(values: &[Lanes], lit: Lit) -> Lanes {
    values[lit.node()] ^ filled(lit.is_inverted())
}

impl<'a> Simulator<'a> {
    /// A simulator in the start state.
    pub(crate) fn new(model: &'a Model) -> Self {
        Self { model, values: vec![Lanes::NONE; model.graph.len()], next: Vec::new() }
    }

    /// What one cycle costs, in the units of [`Engine::step`](crate::race::Engine::step).
    pub(crate) fn cycle_work(&self) -> u64 {
        3 * self.values.len() as u64 + 50
    }

    #[inline]
    pub(crate) fn get(&self, lit: Lit) -> Lanes {
        value_of(&self.values, lit)
    }

    pub(crate) fn inputs_mut(&mut self) -> &mut [Lanes] {
        &mut self.values[self.model.input_nodes()]
    }

    pub(crate) fn state_mut(&mut self) -> &mut [Lanes] {
        &mut self.values[self.model.latch_nodes()]
    }

    pub(crate) fn restart(&mut self) {
        self.state_mut().fill(Lanes::NONE);
    }

    /// Evaluates every node, and gives the lanes in which the output is true.
    pub(crate) fn settle(&mut self) -> Lanes {
        let values = &mut self.values[..];
        for node in self.model.latch_nodes().end..values.len() {
            if let Some([a, b]) = self.model.graph.pins(node) {
                values[node] = value_of(values, a) & value_of(values, b);
            }
        }
        self.get(self.model.bad)
    }

    pub(crate) fn clock(&mut self) {
        self.next.clear();
        self.next.extend(self.model.next.iter().map(|&next| value_of(&self.values, next)));
        self.values[self.model.latch_nodes()].copy_from_slice(&self.next);
    }
}
