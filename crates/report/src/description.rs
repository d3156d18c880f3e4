//! A circuit in a few lines.

use std::collections::BTreeMap;

use stuckat_netlist::{Circuit, Driver, NetId, NetRole};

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

/// The lines that `info` prints.
pub fn circuit_description(circuit: &Circuit) -> String {
    let mut kinds: BTreeMap<Driver, usize> = BTreeMap::new();
    let is_counted = |&net: &NetId| {
        circuit.is_logic_gate(net) || (circuit.driver(net) == Driver::Undriven && circuit.role(net) != NetRole::Inner)
    };
    circuit.nets().filter(is_counted).for_each(|net| *kinds.entry(circuit.driver(net)).or_default() += 1);
    let gates = kinds
        .iter()
        .filter(|(kind, _)| kind.is_gate())
        .map(|(kind, &count)| format!("{} {}", Thousands(count), kind.name()));
    let wires = || circuit.nets().filter(|&net| matches!(circuit.role(net), NetRole::Wire | NetRole::Alias));
    let readers = || wires().map(|net| circuit.readers(net).len());
    let nets = format!(
        "{} ({} undriven, {} unread), with up to {}",
        Thousands(wires().count()),
        Thousands(kinds.get(&Driver::Undriven).copied().unwrap_or(0)),
        Thousands(readers().filter(|&count| count == 0).count()),
        counted(readers().max().unwrap_or(0), "reader"),
    );
    let [collapsed, all] = [circuit.collapsed_faults().len(), circuit.all_faults().len()].map(Thousands);
    table(&[
        circuit_row(circuit),
        ("Gates", gates.reduce(|list, kind| list + ", " + &kind).unwrap_or_else(|| "none".to_owned())),
        ("Depth", counted(circuit.depth(), "gate")),
        ("Nets", nets),
        ("Faults", format!("{collapsed} collapsed, {all} uncollapsed")),
    ])
}
