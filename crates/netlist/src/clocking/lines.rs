//! Clock faults: those on lines that a clock input reaches, and that reach nothing but clock pins and latch enables.

use super::{Clocking, Form};
use crate::{Circuit, Driver, Line, Reader};

/// How a net stands to the clocks, through gates alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    from_clock: bool,
    to_data: bool,
}

pub(super) fn reach(circuit: &Circuit, clocking: &Clocking, first_tree_net: Option<usize>) -> Vec<Reach> {
    // A design with one clock has the same list in both forms, even where logic reads that clock.
    if let Some(first) = first_tree_net {
        return circuit
            .nets()
            .map(|net| Reach { from_clock: net.index() >= first, to_data: net.index() < first })
            .collect();
    }
    let mut reach = vec![Reach::default(); circuit.net_count()];
    let gates = || circuit.order().iter().copied().filter(|&net| circuit.driver(net).is_gate());

    clocking.other_clocks.iter().chain([&clocking.main_clock]).for_each(|net| reach[net.index()].from_clock = true);
    for gate in gates() {
        reach[gate.index()].from_clock = circuit.pins(gate).iter().any(|pin| reach[pin.index()].from_clock);
    }

    let data = circuit.flip_flops().iter().map(|&net| circuit.pins(net)[0]);
    let sets_and_resets = clocking.controls.iter().flat_map(|control| control.nets().skip(1));
    for net in data.chain(sets_and_resets).chain(circuit.outputs().iter().copied()) {
        reach[net.index()].to_data = true;
    }
    for gate in gates().rev() {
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
