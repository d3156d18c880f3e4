//! Classes of equivalent faults. Each is a tree, which ends at its member nearest the outputs.

use stuckat_netlist::{Circuit, Driver, Fault, Line, NetId, Reader};

/// For each net and stuck value, the end of that fault's class.
pub(crate) struct ClassEnds(Vec<[(NetId, bool); 2]>);

impl ClassEnds {
    pub(crate) fn new(circuit: &Circuit) -> Self {
        let mut ends: Vec<_> = circuit.nets().map(|net| [(net, false), (net, true)]).collect();
        for &net in circuit.order().iter().rev() {
            for stuck_at in [false, true] {
                if let Some(next) = circuit.equivalent_downstream(Fault { line: Line::Net(net), stuck_at }) {
                    ends[net.index()][usize::from(stuck_at)] =
                        ends[circuit.net_of(next.line).index()][usize::from(next.stuck_at)];
                }
            }
        }
        Self(ends)
    }

    /// The end of the class of a fault on a whole net.
    pub(crate) fn of(&self, fault: Fault) -> Fault {
        let Line::Net(net) = fault.line else { return fault };
        let (end, stuck_at) = self.0[net.index()][usize::from(fault.stuck_at)];
        Fault { line: Line::Net(end), stuck_at }
    }
}

/// How many of the circuit's uncollapsed faults each of its collapsed ones stands for.
pub fn class_sizes<'a>(circuit: &'a Circuit, collapsed: &'a [Fault]) -> impl Iterator<Item = u32> + 'a {
    // For each net and stuck value, the members from there back.
    let mut sizes = vec![[0u32; 2]; circuit.net_count()];
    for &gate in circuit.order() {
        let (driver, pins) = (circuit.driver(gate), circuit.pins(gate));
        let mut before = [0; 2];
        for (pin, &net) in (0..).zip(pins) {
            let branch = u32::from(circuit.is_listed(Line::Branch(Reader::Pin { gate, pin })));
            let stem = u32::from(circuit.readers(net).len() == 1);
            before = [0, 1].map(|value| before[value] + branch + stem * sizes[net.index()][value]);
        }
        let is_buffer =
            matches!(driver, Driver::Buf | Driver::Not) | (pins.len() == 1) & driver.controlling_value().is_some();
        let own = u32::from(circuit.is_listed(Line::Net(gate)));
        for value in [false, true] {
            let decides = is_buffer | (driver.controlling_value() == Some(value));
            sizes[gate.index()][usize::from(value != driver.inverts())] =
                own + u32::from(decides) * before[usize::from(value)];
        }
    }
    collapsed.iter().map(move |&fault| {
        // The member that names a class is its end, unless the class goes on into a cell.
        let mut end = fault;
        while let Some(next) = circuit.equivalent_downstream(end) {
            end = next;
        }
        match end.line {
            Line::Net(net) => sizes[net.index()][usize::from(end.stuck_at)],
            Line::Branch(_) => 1,
        }
    })
}
