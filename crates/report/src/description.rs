//! A circuit in a few lines.

use std::collections::BTreeMap;

use stuckat_netlist::{Circuit, Driver, Logic, NetRole};

use crate::numbers::{Thousands, counted};
use crate::summary::table;

pub(crate) fn size(circuit: &Circuit) -> String {
    let parts = [
        counted(circuit.inputs().len(), "input"),
        counted(circuit.outputs().len(), "output"),
        counted(circuit.flip_flops().len(), "flip-flop"),
        counted(circuit.gate_count(), "gate"),
    ];
    parts.join(", ")
}

pub(crate) fn circuit_row(circuit: &Circuit) -> (&'static str, String) {
    ("Circuit", format!("{}: {}", circuit.name().escape_debug(), size(circuit)))
}

/// The gates, nets and faults of a circuit, counted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Census {
    /// How many gates it has of each kind, with those that cells and LUTs are lowered to.
    pub gates: Vec<(Driver, usize)>,
    /// The most gates on a path within one cycle.
    pub depth: usize,
    /// The nets of the netlist, without those inside cells.
    pub nets: usize,
    /// The nets and pins that nothing drives.
    pub undriven_nets: usize,
    /// The nets that nothing reads.
    pub unread_nets: usize,
    /// The readers of the net that has the most.
    pub most_readers: usize,
    /// One fault for each class of equivalent ones.
    pub collapsed_faults: usize,
    /// All faults.
    pub uncollapsed_faults: usize,
}

impl Census {
    /// Counts them.
    pub fn of(circuit: &Circuit) -> Self {
        let mut gates: BTreeMap<Driver, usize> = BTreeMap::new();
        for gate in circuit.nets().filter(|&net| circuit.is_logic_gate(net)) {
            *gates.entry(circuit.driver(gate)).or_default() += 1;
        }
        let undriven = circuit.nets().filter(|&net| circuit.driver(net) == Driver::Undriven);
        let wires = || circuit.nets().filter(|&net| matches!(circuit.role(net), NetRole::Wire | NetRole::Alias));
        let readers = || wires().map(|net| circuit.readers(net).len());
        Self {
            gates: gates.into_iter().collect(),
            depth: circuit.depth(),
            nets: wires().count(),
            undriven_nets: undriven.filter(|&net| circuit.role(net) != NetRole::Inner).count(),
            unread_nets: readers().filter(|&count| count == 0).count(),
            most_readers: readers().max().unwrap_or(0),
            collapsed_faults: circuit.collapsed_faults().len(),
            uncollapsed_faults: circuit.all_faults().len(),
        }
    }

    /// The counts in a few lines, with the name, the ports and the start values of the circuit that they are of.
    pub fn summary(&self, circuit: &Circuit) -> String {
        let gates = self.gates.iter().map(|&(kind, count)| format!("{} {}", Thousands(count), kind.name()));
        let [nets, undriven, unread] = [self.nets, self.undriven_nets, self.unread_nets].map(Thousands);
        let readers = counted(self.most_readers, "reader");
        let [collapsed, all] = [self.collapsed_faults, self.uncollapsed_faults].map(Thousands);
        let mut rows = vec![
            circuit_row(circuit),
            ("Gates", gates.reduce(|list, kind| list + ", " + &kind).unwrap_or_else(|| "none".to_owned())),
            ("Depth", counted(self.depth, "gate")),
            ("Nets", format!("{nets} ({undriven} undriven, {unread} unread), with up to {readers}")),
            ("Faults", format!("{collapsed} collapsed, {all} uncollapsed")),
        ];
        rows.extend(declared_start(circuit).map(|start| ("Start", start)));
        table(&rows)
    }
}

/// How many flip-flops start at each value, if the netlist declares any start value.
fn declared_start(circuit: &Circuit) -> Option<String> {
    let start = circuit.start_state(None);
    let parts = [Logic::Zero, Logic::One, Logic::X].into_iter().filter_map(|value| {
        let count = start.iter().filter(|&&other| other == value).count();
        (count > 0).then(|| format!("{} at {value}", counted(count, "flip-flop")))
    });
    start.iter().any(|&value| value != Logic::X).then(|| parts.collect::<Vec<_>>().join(", "))
}

/// A circuit's [`Census`], in a few lines.
pub fn circuit_description(circuit: &Circuit) -> String {
    Census::of(circuit).summary(circuit)
}
