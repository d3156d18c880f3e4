//! A copy of a circuit with outputs that show whether the design drives its `inout` ports.

use std::collections::{HashMap, HashSet};

use stuckat_netlist::{Circuit, CircuitBuilder, Clocking, Driver, Inout, NetId, Reader};

/// Two further outputs for each port: what its net would be if the test drove nothing, and if it drove the opposite.
pub(super) fn with_probes(circuit: &Circuit) -> Circuit {
    let mut builder = CircuitBuilder::copy_of(circuit);
    let one = builder.inner_gate(Driver::Constant(true), &[]);
    for &Inout { input, release, output } in circuit.inouts() {
        let (value, release) = (circuit.inputs()[input], circuit.inputs()[release]);
        let opposite = builder.inner_gate(Driver::Not, &[value]);
        for (old, new) in [(release, one), (value, opposite)] {
            let mut copy = Substitution { circuit, affected: fan_out(circuit, old), copies: [(old, new)].into() };
            let probe = copy.of(circuit.outputs()[output], &mut builder);
            builder.output(probe);
        }
    }
    if let Some(clocking) = circuit.clocking() {
        builder.set_clocking(Clocking { needs_waves: true, ..clocking.clone() });
    }
    builder.finish().expect("probes add no loop")
}

/// The gates that a net reaches through gates alone.
fn fan_out(circuit: &Circuit, net: NetId) -> HashSet<NetId> {
    let (mut reached, mut unvisited) = (HashSet::new(), vec![net]);
    while let Some(net) = unvisited.pop() {
        for reader in circuit.readers(net) {
            if let &Reader::Pin { gate, .. } = reader
                && circuit.driver(gate).is_gate()
                && reached.insert(gate)
            {
                unvisited.push(gate);
            }
        }
    }
    reached
}

/// Copies the few gates between one of a port's inputs and its net, with another net in that input's place.
struct Substitution<'a> {
    circuit: &'a Circuit,
    affected: HashSet<NetId>,
    copies: HashMap<NetId, NetId>,
}

impl Substitution<'_> {
    fn of(&mut self, net: NetId, builder: &mut CircuitBuilder) -> NetId {
        if self.affected.remove(&net) {
            let pins: Vec<NetId> = self.circuit.pins(net).iter().map(|&pin| self.of(pin, builder)).collect();
            self.copies.insert(net, builder.inner_gate(self.circuit.driver(net), &pins));
        }
        self.copies.get(&net).copied().unwrap_or(net)
    }
}
