//! A compiled circuit.

use std::sync::Arc;

use stuckat_kernel::program::Program;
use stuckat_netlist::Circuit;

/// A circuit compiled for simulation: its logic, a site for every fault, and the outputs at which they are observed.
///
/// It knows nothing of tests or threads, and never changes. Clones share their memory, so any number of runs on any
/// number of threads can use one compilation.
#[derive(Clone, Debug)]
pub struct Model {
    circuit: Circuit,
    program: Arc<Program>,
}

impl Model {
    /// Compiles the circuit.
    pub fn new(circuit: &Circuit) -> Self {
        Self { circuit: circuit.clone(), program: Arc::new(Program::new(circuit)) }
    }

    /// The circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Whether the two come from one compilation.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.program, &other.program)
    }

    /// What the kernel works on.
    #[doc(hidden)]
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }
}
