//! A clocked circuit as a synchronous one that can do all that it can, and more.
//!
//! Each element may load its data or keep its value at any vector, and its clock has a path to it. So a value that no net
//! can take here, or a path that is closed here, is so in every wave of the real circuit.

use std::collections::HashMap;

use stuckat_netlist::{Circuit, CircuitBuilder, Clocking, Driver, Fault, Line, NetId, Reader};

pub(crate) struct Loose {
    /// It has the nets of the clocked circuit, and then some of its own.
    pub circuit: Circuit,
    /// For each element, the multiplexer that reads its data in its place.
    loaders: HashMap<NetId, NetId>,
}

impl Loose {
    pub fn new(circuit: &Circuit, clocking: &Clocking) -> Self {
        let mut builder = CircuitBuilder::copy_of(circuit);
        let mut loaders = HashMap::new();
        for (&element, control) in circuit.flip_flops().iter().zip(&clocking.controls) {
            // The main clock counts as both 0 and 1, and so this does.
            let loads = builder.inner_gate(Driver::Xor, &[control.clock, clocking.main_clock]);
            let mut next = builder.inner_gate(Driver::Mux, &[loads, element, circuit.pins(element)[0]]);
            loaders.insert(element, next);
            if let Some(preset) = control.preset {
                next = builder.inner_gate(Driver::Or, &[next, preset]);
            }
            if let Some(clear) = control.clear {
                let not_cleared = builder.inner_gate(Driver::Not, &[clear]);
                next = builder.inner_gate(Driver::And, &[next, not_cleared]);
            }
            builder.set_data(element, next);
        }
        Self { circuit: builder.finish().expect("the new gates lead only to flip-flops"), loaders }
    }

    /// Where a fault of the clocked circuit sits.
    pub fn fault(&self, fault: Fault) -> Fault {
        let Line::Branch(Reader::Pin { gate, .. }) = fault.line else { return fault };
        self.loaders
            .get(&gate)
            .map_or(fault, |&gate| Fault { line: Line::Branch(Reader::Pin { gate, pin: 2 }), ..fault })
    }
}
