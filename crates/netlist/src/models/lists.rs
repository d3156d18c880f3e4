//! Where transition faults and upsets can be.

use crate::{Circuit, Driver, Line, NetId, NetRole, Reader};

#[doc(hidden)]
impl Circuit {
    /// Tells the lines that can have transition faults: those that reach no clock, set or reset through gates alone.
    pub fn data_lines(&self) -> impl Fn(Line) -> bool + use<> {
        let circuit = self.with_clock_tree();
        let mut controls = vec![false; circuit.net_count()];
        let all = circuit.clocking().into_iter().flat_map(|clocking| &clocking.controls);
        all.flat_map(|control| control.nets()).for_each(|net| controls[net.index()] = true);
        for &gate in circuit.order().iter().rev().filter(|&&net| circuit.driver(net).is_gate()) {
            if controls[gate.index()] {
                circuit.pins(gate).iter().for_each(|pin| controls[pin.index()] = true);
            }
        }
        move |line| match line {
            Line::Net(net) => !controls[net.index()] && !circuit.is_clock_line(line),
            Line::Branch(Reader::Pin { gate, .. }) if circuit.driver(gate).is_gate() => {
                !controls[gate.index()] && !circuit.is_clock_line(line)
            }
            Line::Branch(_) => true,
        }
    }

    /// The flip-flops and latches that carry faults. Those of memories and behavioural modules do not.
    pub fn storage_with_faults(&self) -> Vec<NetId> {
        let has_faults = |&net: &NetId| self.role(net) != NetRole::Inner || self.is_in_cell(net);
        self.design_storage().iter().copied().filter(has_faults).collect()
    }

    /// Whether a stored bit leads to a pin of the cell after which it is named.
    fn is_in_cell(&self, storage: NetId) -> bool {
        // A cell's function has a few gates. The limit keeps the search from going through a whole module.
        const MOST_GATES: usize = 64;
        let name = self.net_name(storage);
        let is_own = |cell: &str| name.strip_prefix(cell).is_some_and(|rest| rest.matches(['[', '/']).count() <= 1);
        let mut reached = vec![storage];
        for place in 0..MOST_GATES {
            let Some(&net) = reached.get(place) else { break };
            match self.role(net) {
                NetRole::Pin if self.net_name(net).rsplit_once('/').is_some_and(|(cell, _)| is_own(cell)) => {
                    return true;
                }
                NetRole::Inner => reached.extend(self.readers(net).iter().filter_map(|reader| match *reader {
                    Reader::Pin { gate, .. } if self.driver(gate) != Driver::FlipFlop => Some(gate),
                    _ => None,
                })),
                _ => {}
            }
        }
        false
    }
}
