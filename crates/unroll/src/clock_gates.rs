//! Finds the clock-gate cells: a latch that is open only while the clock alone decides the gate that reads it.
//!
//! That gate need not be evaluated when the latch changes, but only when its clock does. This is what makes a clock gate
//! behind another one an enable too. The nets between the two carry no faults, so it holds in every faulty circuit.

use stuckat_netlist::{Circuit, Control, Driver, NetId, NetRole, Reader, Trigger};

/// For each net, whether it is a clock gate's latch on its way into that gate.
pub(crate) fn quiet_nets(circuit: &Circuit, controls: &[Control]) -> Vec<bool> {
    let mut is_quiet = vec![false; circuit.net_count()];
    for (&latch, control) in circuit.flip_flops().iter().zip(controls) {
        if let Some(net) = net_into_gate(circuit, latch, control) {
            is_quiet[net.index()] = true;
        }
    }
    is_quiet
}

fn is_inner_buffer(circuit: &Circuit, net: NetId) -> bool {
    circuit.role(net) == NetRole::Inner && matches!(circuit.driver(net), Driver::Buf | Driver::Not)
}

/// What a net comes from through inner buffers and inverters, and whether it is the inverse of that.
fn origin(circuit: &Circuit, mut net: NetId) -> (NetId, bool) {
    let mut is_inverse = false;
    while is_inner_buffer(circuit, net) {
        is_inverse ^= circuit.driver(net).inverts();
        net = circuit.pins(net)[0];
    }
    (net, is_inverse)
}

fn net_into_gate(circuit: &Circuit, latch: NetId, control: &Control) -> Option<NetId> {
    if control.trigger != Trigger::Level || control.nets().count() > 1 {
        return None;
    }
    let mut net = latch;
    let (gate, pin) = loop {
        let &[Reader::Pin { gate, pin }] = circuit.readers(net) else { return None };
        if !is_inner_buffer(circuit, gate) {
            break (gate, pin as usize);
        }
        net = gate;
    };
    let pins = circuit.pins(gate);
    let controlling = circuit.driver(gate).controlling_value().filter(|_| pins.len() == 2)?;
    let (clock, gate_inverts) = origin(circuit, pins[1 - pin]);
    let (enable, enable_inverts) = origin(circuit, control.clock);
    let pin_while_open = enable_inverts == gate_inverts;
    let is_in_one_cell = circuit.role(clock) == NetRole::Pin && circuit.role(gate) != NetRole::Wire;
    (clock == enable && pin_while_open == controlling && is_in_one_cell).then_some(net)
}
