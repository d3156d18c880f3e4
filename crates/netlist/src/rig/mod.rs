//! Observers and transition faults as changes to a circuit and its test, so that no engine knows of either.
//!
//! Every net keeps its id and, in the good circuit, its values.

mod delays;
mod launch;
mod observers;
mod ticks;

pub use self::observers::{Observers, Probe};
use crate::{Circuit, CircuitBuilder, Clocking, Driver, Fault, Logic, NetId, NetRole, Test};

/// The parts of a stuck-at job that stands for another question.
#[derive(Clone, Debug)]
pub struct Rig {
    /// The circuit, with what has been added to it.
    pub circuit: Circuit,
    /// Its test, which has the same vectors and restarts, and perhaps further columns.
    pub test: Test,
    /// Its start state.
    pub start: Vec<Logic>,
    /// The stuck-at fault that stands for each fault.
    pub faults: Vec<Fault>,
}

/// A circuit that is being added to.
struct Editor {
    builder: CircuitBuilder,
    clocking: Option<Clocking>,
}

impl Rig {
    /// The form of the circuit that the test needs. Steps act on the clock tree, which a plain form has put aside.
    fn form(&self) -> Circuit {
        if self.test.steps().is_some() { self.circuit.with_clock_tree() } else { self.circuit.clone() }
    }
}

impl Editor {
    fn new(circuit: &Circuit) -> Self {
        Self { builder: CircuitBuilder::copy_of(circuit), clocking: circuit.clocking().cloned() }
    }

    /// A gate on which faults may sit.
    fn gate(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.inner_gate(driver, pins);
        self.builder.set_role(net, NetRole::Wire);
        net
    }

    fn inner_gate(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.builder.nameless_net();
        self.builder.drive(net, driver, pins).expect("the net is new, and the caller counts the pins");
        net
    }

    fn finish(self) -> Circuit {
        let circuit = self.builder.finish().expect("nothing that was added closes a loop");
        match self.clocking {
            Some(clocking) => circuit.with_clocking(Clocking { needs_waves: true, ..clocking }, None),
            None => circuit,
        }
    }
}
