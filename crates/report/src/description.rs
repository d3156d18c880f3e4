//! A circuit in a few lines.

use std::collections::BTreeMap;

use stuckat_netlist::{Circuit, Driver, Logic, NetRole};

use crate::numbers::{Thousands, counted};

/// Lines with their labels in a column.
pub(crate) fn table(rows: &[(&str, String)]) -> String {
    rows.iter().map(|(label, text)| format!("{label:<12}{text}\n")).collect()
}

pub(crate) fn size(circuit: &Circuit) -> String {
    let latches = circuit.latch_count();
    let mut parts = vec![
        counted(circuit.inputs().len() - circuit.inouts().len(), "input"),
        counted(circuit.outputs().len(), "output"),
        counted(circuit.design_storage().len() - latches, "flip-flop"),
    ];
    parts.extend((latches > 0).then(|| counted(latches, "latch")));
    parts.push(counted(circuit.gate_count(), "gate"));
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
        // A design with one clock is counted without that clock's tree, even if it is simulated with it.
        let plain = circuit.plain_form().unwrap_or(circuit);
        let mut census = Self {
            gates: Vec::new(),
            depth: plain.depth(),
            nets: 0,
            undriven_nets: 0,
            unread_nets: 0,
            most_readers: 0,
            collapsed_faults: circuit.collapsed_faults().len(),
            uncollapsed_faults: circuit.all_faults().len(),
        };
        let mut gates: BTreeMap<Driver, usize> = BTreeMap::new();
        for net in plain.nets() {
            let (driver, role) = (plain.driver(net), plain.role(net));
            if plain.is_logic_gate(net) {
                *gates.entry(driver).or_default() += 1;
            }
            census.undriven_nets += usize::from(driver == Driver::Undriven && role != NetRole::Inner);
            if matches!(role, NetRole::Wire | NetRole::Alias) {
                let readers = plain.readers(net).len();
                census.nets += 1;
                census.unread_nets += usize::from(readers == 0);
                census.most_readers = census.most_readers.max(readers);
            }
        }
        Self { gates: gates.into_iter().collect(), ..census }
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
    let start = &circuit.start_state(None)[..circuit.design_storage().len()];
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
