//! Three-valued signals as logic that a solver can reason about.

use std::ops::Not;

use stuckat_kernel::program::{Effect, Injector, Program};
use stuckat_netlist::Logic;
use stuckat_prove::{Aig, Lit};

/// A signal is 1 where `one` holds, 0 where `zero` does, and X elsewhere.
///
/// Where no X can occur, structural hashing makes one rail the inverse of the other, so the second costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rails {
    pub(crate) one: Lit,
    pub(crate) zero: Lit,
}

impl Rails {
    pub(crate) fn constant(value: Logic) -> Self {
        let rail = |level| Lit::FALSE.inverted_if(value == level);
        Self { one: rail(Logic::One), zero: rail(Logic::Zero) }
    }

    /// A signal that is never X.
    pub(crate) fn binary(value: Lit) -> Self {
        Self { one: value, zero: !value }
    }

    pub(crate) fn inverted_if(self, inverts: bool) -> Self {
        if inverts { !self } else { self }
    }

    /// What a node reads, given each earlier node of one copy of the program.
    pub(crate) fn operands(program: &Program, copy: &[Self], node: usize) -> [Self; 2] {
        program.operands(node).map(|operand| copy[operand.node()].inverted_if(operand.is_inverted()))
    }

    pub(crate) fn and(graph: &mut Aig, [a, b]: [Self; 2]) -> Self {
        Self { one: graph.and(a.one, b.one), zero: graph.or(a.zero, b.zero) }
    }

    /// The AND that has the fault. A source counts as the AND of its value and 1.
    pub(crate) fn faulty_and(graph: &mut Aig, effect: Effect, [a, b]: [Self; 2]) -> Self {
        OneFault { graph, effect }.faulty_and(a, b)
    }

    /// Whether one signal is 0 and the other 1.
    pub(crate) fn are_opposite(graph: &mut Aig, [a, b]: [Self; 2]) -> Lit {
        let (falls, rises) = (graph.and(a.one, b.zero), graph.and(a.zero, b.one));
        graph.or(falls, rises)
    }
}

impl Not for Rails {
    type Output = Self;

    fn not(self) -> Self {
        Self { one: self.zero, zero: self.one }
    }
}

struct OneFault<'a> {
    graph: &'a mut Aig,
    effect: Effect,
}

impl Injector for OneFault<'_> {
    type Value = Rails;

    fn and(&mut self, a: Rails, b: Rails) -> Rails {
        Rails::and(self.graph, [a, b])
    }

    fn force(&mut self, value: Rails, effect: Effect, level: bool) -> Rails {
        if effect == self.effect { Rails::constant(level.into()) } else { value }
    }
}
