//! Seeded sequential circuits of any size, as `stuckat generate` writes them.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::generate::Generator;
//!
//! let generated = Generator::new(500).seed(7).run()?;
//! assert_eq!(generated.circuit().gate_count(), 500);
//! let mut bench = Vec::new();
//! generated.write_bench(&mut bench)?;
//! assert!(bench.starts_with(b"# stuckat generate --gates 500 --seed 7\n"));
//! assert!(Generator::new(0).run().is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::{self, Write};

use stuckat_core::RunError;
pub use stuckat_generate::MOST_GATES;
use stuckat_netlist::Circuit;

use crate::search_options::require_count;

/// What to generate. The same size, seed and version of stuckat give the same circuit.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Generator {
    gates: usize,
    seed: u64,
}

impl Generator {
    /// A circuit with exactly that many gates, flip-flops not counted.
    pub fn new(gates: usize) -> Self {
        Self { gates, seed: 1 }
    }

    /// The seed of every random choice. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Builds the circuit. It is an error to ask for no gates, or for more than [`MOST_GATES`].
    pub fn run(self) -> Result<Generated, RunError> {
        require_count("--gates", self.gates, MOST_GATES)?;
        Ok(Generated { generator: self, circuit: stuckat_generate::generate(self.gates, self.seed) })
    }
}

/// A generated circuit.
#[derive(Clone, Debug)]
pub struct Generated {
    generator: Generator,
    circuit: Circuit,
}

impl Generated {
    /// The circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// What `stuckat generate` prints.
    pub fn summary(&self) -> String {
        stuckat_report::circuit_description(&self.circuit)
    }

    /// Writes a `.bench` file, headed by the command that makes it again.
    pub fn write_bench(&self, out: &mut dyn Write) -> io::Result<()> {
        let Generator { gates, seed } = self.generator;
        writeln!(out, "# stuckat generate --gates {gates} --seed {seed}")?;
        stuckat_formats::write_bench(&self.circuit, out)
    }
}
