//! Classes of equivalent faults. Each is a tree, which ends at its member nearest the outputs.

use stuckat_netlist::{Circuit, Driver, Fault, Line, NetId, NetRole, Reader};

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
    // Without cells every line has faults, and each class is named by its end. That is common, and much quicker.
    let is_plain = circuit.nets().all(|net| circuit.role(net) == NetRole::Wire);
    let sizes = if is_plain {
        members_behind(circuit, |_| true)
    } else {
        members_behind(circuit, |line| circuit.is_listed(line))
    };
    collapsed.iter().map(move |&fault| {
        let mut end = fault;
        while !is_plain && let Some(next) = circuit.equivalent_downstream(end) {
            end = next;
        }
        // A branch has no members behind it, and reads the entry after the last net's.
        let place = if let Line::Net(net) = end.line { net.index() } else { sizes.len() - 1 };
        sizes[place][usize::from(end.stuck_at)]
    })
}

/// For each net and stuck value, the listed members of that fault's class from there back. Then a last entry of 1.
fn members_behind(circuit: &Circuit, is_listed: impl Fn(Line) -> bool) -> Vec<[u32; 2]> {
    let mut sizes = vec![[1; 2]; circuit.net_count() + 1];
    for &gate in circuit.order() {
        let (driver, pins) = (circuit.driver(gate), circuit.pins(gate));
        let mut before = [0; 2];
        for (pin, &net) in (0..).zip(pins) {
            let is_stem = circuit.readers(net).len() == 1;
            let branch = u32::from(!is_stem & is_listed(Line::Branch(Reader::Pin { gate, pin })));
            before = [0, 1].map(|value| before[value] + branch + u32::from(is_stem) * sizes[net.index()][value]);
        }
        let (is_and, is_or) =
            (matches!(driver, Driver::And | Driver::Nand), matches!(driver, Driver::Or | Driver::Nor));
        let is_buffer = matches!(driver, Driver::Buf | Driver::Not) | (pins.len() == 1) & (is_and | is_or);
        let (own, inverts) = (u32::from(is_listed(Line::Net(gate))), usize::from(driver.inverts()));
        sizes[gate.index()][inverts] = own + u32::from(is_buffer | is_and) * before[0];
        sizes[gate.index()][1 - inverts] = own + u32::from(is_buffer | is_or) * before[1];
    }
    sizes
}
