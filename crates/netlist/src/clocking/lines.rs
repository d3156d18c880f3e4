//! Clock faults: those on lines that a clock input reaches, and that reach nothing but clock pins and latch enables.

use super::{Clocking, Form};
use crate::{Circuit, Driver, Line, NetId, Reader};

/// How a net stands to the clocks, through gates alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    from_clock: bool,
    to_data: bool,
}

fn gates(circuit: &Circuit) -> impl DoubleEndedIterator<Item = NetId> {
    circuit.order().iter().copied().filter(|&net| circuit.driver(net).is_gate())
}

/// For each net, whether one of those leads to it through gates alone.
fn after(circuit: &Circuit, sources: impl IntoIterator<Item = NetId>) -> Vec<bool> {
    let mut reached = vec![false; circuit.net_count()];
    sources.into_iter().for_each(|net| reached[net.index()] = true);
    for gate in gates(circuit) {
        reached[gate.index()] = circuit.pins(gate).iter().any(|pin| reached[pin.index()]);
    }
    reached
}

pub(super) fn reach(circuit: &Circuit, clocking: &Clocking, first_tree_net: Option<usize>) -> Vec<Reach> {
    // A design with one clock has the same list in both forms, even where logic reads that clock.
    if let Some(first) = first_tree_net {
        return circuit
            .nets()
            .map(|net| Reach { from_clock: net.index() >= first, to_data: net.index() < first })
            .collect();
    }
    let from_clocks = after(circuit, clocking.other_clocks.iter().copied().chain([clocking.main_clock]));
    let mut reach: Vec<Reach> =
        from_clocks.into_iter().map(|from_clock| Reach { from_clock, to_data: false }).collect();

    let data = circuit.flip_flops().iter().map(|&net| circuit.pins(net)[0]);
    let sets_and_resets = clocking.controls.iter().flat_map(|control| control.nets().skip(1));
    for net in data.chain(sets_and_resets).chain(circuit.outputs().iter().copied()) {
        reach[net.index()].to_data = true;
    }
    for gate in gates(circuit).rev() {
        if reach[gate.index()].to_data {
            circuit.pins(gate).iter().for_each(|pin| reach[pin.index()].to_data = true);
        }
    }
    reach
}

impl Circuit {
    /// The same design, whose lists of faults hold those of the clock tree too. Every net and fault of this circuit
    /// is one of that.
    #[must_use]
    pub fn with_clock_faults(&self) -> Self {
        Self { lists_clock_faults: true, ..self.with_clock_tree() }
    }

    /// Whether it comes from [`with_clock_faults`](Self::with_clock_faults).
    pub fn lists_clock_faults(&self) -> bool {
        self.lists_clock_faults
    }

    /// Whether it has storage, and the main clock leads to no clock pin or latch enable.
    #[doc(hidden)]
    pub fn ignores_main_clock(&self) -> bool {
        let Some(clocking) = self.clocking() else { return false };
        let reached = after(self, [clocking.main_clock]);
        !clocking.controls.is_empty() && !clocking.controls.iter().any(|control| reached[control.clock.index()])
    }

    /// Whether the line's faults are clock faults.
    #[doc(hidden)]
    #[inline]
    pub fn is_clock_line(&self, line: Line) -> bool {
        let Form::Clocked { reach, .. } = &self.tables.form else { return false };
        let to_data = match line {
            Line::Net(net) => reach[net.index()].to_data,
            Line::Branch(Reader::Pin { gate, .. }) => {
                self.driver(gate) == Driver::FlipFlop || reach[gate.index()].to_data
            }
            Line::Branch(Reader::Output(_)) => true,
        };
        !to_data && reach[self.net_of(line).index()].from_clock
    }
}
