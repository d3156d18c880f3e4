//! One of the two designs, as the plain circuit that the engines work on.

use std::sync::{Arc, OnceLock};

use stuckat_kernel::program::Program;
use stuckat_netlist::{Circuit, CircuitBuilder, Driver, NetId};
use stuckat_unroll::Synchronous;

use crate::miter::is_constant_x;

#[derive(Debug)]
pub(crate) struct Lowered {
    pub(crate) plain: Synchronous,
    /// For each `inout` port, the undriven net that gives its value while nothing drives it or its drivers clash.
    pub(crate) port_unknowns: Vec<Option<NetId>>,
    program: OnceLock<Arc<Program>>,
}

impl Lowered {
    /// `waves` counts only for a design with no exact unrolling.
    pub(crate) fn new(design: &Circuit, waves: usize) -> Self {
        let (design, unknowns) = with_own_port_unknowns(design);
        let plain = Synchronous::guarded(&design, waves);
        let port_unknowns = unknowns.into_iter().map(|net| plain.net(net?)).collect();
        Self { plain, port_unknowns, program: OnceLock::new() }
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        self.plain.circuit()
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        self.program.get_or_init(|| Arc::new(Program::new(self.circuit())))
    }
}

/// The multiplexer that gives a bus its value. Its select is X, and its two sides agree while the bus is well driven.
fn resolver(circuit: &Circuit, mut net: NetId) -> Option<NetId> {
    while circuit.driver(net) == Driver::Buf {
        net = circuit.pins(net)[0];
    }
    (circuit.driver(net) == Driver::Mux && is_constant_x(circuit, circuit.pins(net)[0])).then_some(net)
}

/// All buses share one X. This gives each `inout` port its own, which its partner can then share.
fn with_own_port_unknowns(design: &Circuit) -> (Circuit, Vec<Option<NetId>>) {
    const VALID: &str = "only a select changes, and to a net with no driver";
    if design.inouts().is_empty() {
        return (design.clone(), Vec::new());
    }
    let design = design.plain_form().filter(|_| !design.needs_waves()).unwrap_or(design);
    let mut builder = CircuitBuilder::copy_of(design);
    let mut own_unknown = |output: usize| {
        let (mux, unknown) = (resolver(design, design.outputs()[output])?, builder.inner_net());
        builder.undrive(mux);
        builder.drive(mux, Driver::Mux, &[unknown, design.pins(mux)[1], design.pins(mux)[2]]).expect(VALID);
        Some(unknown)
    };
    let unknowns = design.inouts().iter().map(|inout| own_unknown(inout.output)).collect();
    let gates = builder.finish().expect(VALID);
    match design.clocking() {
        Some(clocking) => (gates.with_clocking(clocking.clone(), None), unknowns),
        None => (gates, unknowns),
    }
}
