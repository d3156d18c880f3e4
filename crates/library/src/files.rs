use std::path::Path;

use stuckat_formats::{FaultList, Input, PatternFile, ReadError, ReadOptions, Sampling, Source};
use stuckat_netlist::Circuit;

/// Reads a circuit from a `.bench`, Verilog or BLIF file. `stuckat info` shows the reader's warnings, and this
/// does not.
pub fn read_circuit(path: impl AsRef<Path>) -> Result<Circuit, ReadError> {
    read_circuit_with(path, &ReadOptions::default())
}

/// Reads a circuit that needs a library, or whose top module or clock has to be named.
pub fn read_circuit_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Circuit, ReadError> {
    stuckat_formats::read_circuit_with(path.as_ref(), options).map(|loaded| loaded.circuit)
}

/// Reads a pattern file for the circuit, or a VCD file in which one scope fits it. That is sampled just before each
/// active edge of the circuit's clock.
pub fn read_patterns(path: impl AsRef<Path>, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    stuckat_formats::read_test(Input::open(path.as_ref())?, circuit, Sampling::default())
}

/// Reads a fault list or a status file for the circuit.
pub fn read_faults(path: impl AsRef<Path>, circuit: &Circuit) -> Result<FaultList, ReadError> {
    stuckat_formats::parse_faults(&Source::read(path.as_ref())?, circuit)
}
