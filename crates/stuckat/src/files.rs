use std::path::Path;

use stuckat_formats::{PatternFile, ReadError, Source};
use stuckat_netlist::{Circuit, Fault};

/// Reads a circuit.
pub fn read_circuit(path: impl AsRef<Path>) -> Result<Circuit, ReadError> {
    stuckat_formats::read_circuit(path.as_ref()).map(|loaded| loaded.circuit)
}

/// Reads a pattern file for the circuit.
pub fn read_patterns(path: impl AsRef<Path>, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    stuckat_formats::parse_patterns(&Source::read(path.as_ref())?, circuit)
}

/// Reads a fault list or a status file for the circuit.
pub fn read_faults(path: impl AsRef<Path>, circuit: &Circuit) -> Result<Vec<Fault>, ReadError> {
    stuckat_formats::parse_fault_list(&Source::read(path.as_ref())?, circuit)
}
