//! Proofs from invariants of the good circuit, which all faults share.
//!
//! Until a fault first shows at an output or a flip-flop, the faulty circuit is in the good one's state. So a fault that
//! shows in no state that the good circuit can reach never shows at all. Two values are enough here: what detects a
//! fault with an X in the state or on a net also does with 0 or 1 in its place.

use stuckat_kernel::program::{Literal, Program, Site};
use stuckat_netlist::Logic;
use stuckat_prove::{Aig, AnyCycle, Control, Lit};

use super::storage::Builder;
use crate::rails::Rails;

const CONFLICTS: u64 = 300;

/// The good circuit in any cycle that can follow a given state.
pub struct Invariants<'a> {
    program: &'a Program,
    cycle: AnyCycle,
    /// Each node of the program in that cycle.
    good: Vec<Rails>,
}

impl<'a> Invariants<'a> {
    /// The proofs then hold for the cycles that have at least `earlier_cycles` between the state and themselves.
    pub fn new(
        program: &'a Program,
        (state, held): (&[Logic], &[(usize, bool)]),
        earlier_cycles: usize,
        (limits, seed): (&Control, u64),
    ) -> Self {
        let inputs = program.input_nodes().len();
        // One more input stands for X.
        let mut builder = Builder::new(inputs + 1, state.len());
        let mut good = vec![Rails::constant(Logic::Zero), Rails::binary(Lit::of(1 + inputs))];
        good.extend((1..=inputs).map(|input| Rails::binary(Lit::of(input))));
        for &(column, value) in held {
            good[program.input_nodes().start + column] = Rails::constant(value.into());
        }
        let storage: Vec<_> = state.iter().map(|&value| builder.storage(value, false)).collect();
        good.extend(storage.iter().map(|&latch| builder.read(latch)));
        for node in program.source_count()..program.node_count() {
            good.push(Rails::and(&mut builder.graph, Rails::operands(program, &good, node)));
        }
        for (latch, node) in storage.into_iter().zip(program.data_nodes()) {
            builder.write(latch, good[node], good[node]);
        }
        let cycle = AnyCycle::new(&builder.finish(Lit::FALSE), earlier_cycles, limits, seed);
        let good = good.into_iter().map(|rails| Rails::binary(cycle.signal(rails.one))).collect();
        Self { program, cycle, good }
    }

    /// For each fault, whether it is proved never to show. The faults share one solver, so they should be few.
    pub fn hide(&self, sites: &[Site], limits: &Control) -> Vec<bool> {
        let (mut graph, mut solver) = (self.cycle.graph.clone(), self.cycle.solver(limits));
        let is_hidden = |&site: &Site| {
            !limits.is_over() && {
                let shows = self.shows(&mut graph, site);
                let shows = solver.load(&graph, shows);
                solver.solve(&[shows], CONFLICTS) == Ok(false)
            }
        };
        sites.iter().map(is_hidden).collect()
    }

    /// Whether the fault changes an output or a flip-flop's data.
    fn shows(&self, graph: &mut Aig, site: Site) -> Lit {
        let (program, good) = (self.program, &self.good);
        let mut faulty = good.clone();
        faulty[site.node()] = Rails::faulty_and(graph, site.effect(), Rails::operands(program, good, site.node()));
        for node in program.source_count().max(site.node() + 1)..program.node_count() {
            let has_changed = |operand: Literal| faulty[operand.node()] != good[operand.node()];
            if program.operands(node).into_iter().any(has_changed) {
                faulty[node] = Rails::and(graph, Rails::operands(program, &faulty, node));
            }
        }
        let anywhere = program.output_nodes().chain(program.data_nodes()).fold(Lit::FALSE, |any, node| {
            let differs = graph.xor(good[node].one, faulty[node].one);
            graph.or(any, differs)
        });
        // Saying that the fault's own node must differ lets the solver refute most at once.
        let is_excited = graph.xor(good[site.node()].one, faulty[site.node()].one);
        graph.and(is_excited, anywhere)
    }
}
