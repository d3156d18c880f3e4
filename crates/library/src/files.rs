//! Reading and writing single files.

use std::io::{self, Write};
use std::path::Path;

use stuckat_formats::{FaultList, Input, LoadedCircuit, PatternFile, ReadError, ReadOptions, Sampling, Source};
use stuckat_netlist::Circuit;

use crate::inout_drivers;

/// Reads a circuit from a `.bench`, Verilog, BLIF or Yosys JSON file, with the reader's warnings and all else that the file says.
pub fn load_circuit(path: impl AsRef<Path>, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    stuckat_formats::read_circuit_with(path.as_ref(), options)
}

/// Reads just the circuit, with the default options. [`load_circuit`] gives the warnings too.
pub fn read_circuit(path: impl AsRef<Path>) -> Result<Circuit, ReadError> {
    read_circuit_with(path, &ReadOptions::default())
}

/// Reads just the circuit, of a file that needs a library, or whose top module or clock has to be named.
pub fn read_circuit_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Circuit, ReadError> {
    load_circuit(path, options).map(|loaded| loaded.circuit)
}

/// Reads a pattern file for the circuit, or a waveform in which one scope fits it. That is observed just before each
/// active edge of the circuit's main clock.
///
/// [`Dut::read_test`](crate::Dut::read_test) has the options for waves.
pub fn read_patterns(path: impl AsRef<Path>, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    read_test(Input::open(path.as_ref())?, circuit, Sampling::default())
}

pub(crate) fn read_test(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    let name = input.name().to_owned();
    inout_drivers::settle(stuckat_formats::read_test(input, circuit, sampling)?, &name, circuit)
}

/// Reads a fault list or a status file for the circuit.
pub fn read_faults(path: impl AsRef<Path>, circuit: &Circuit) -> Result<FaultList, ReadError> {
    stuckat_formats::parse_faults(&Source::read(path.as_ref())?, circuit)
}

/// Writes a pattern file for the circuit, with its start values and its expected responses.
///
/// A test from a waveform may hold changes between its vectors, such as a reset pulse. Those are lost, and the file's
/// first line then says so.
///
/// ```
/// # use stuckat_library as stuckat;
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// let circuit = stuckat::read_circuit("data/circuits/counter.bench")?;
/// let test = stuckat::Test::from(stuckat::Vectors::random(circuit.inputs().len(), 3, 1));
/// let mut text = Vec::new();
/// stuckat::write_patterns(&test.into(), &circuit, &mut text)?;
/// assert_eq!(String::from_utf8(text)?.lines().count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// If the start values are not of this circuit, or there are fewer responses than vectors.
pub fn write_patterns(patterns: &PatternFile, circuit: &Circuit, out: &mut dyn Write) -> io::Result<()> {
    stuckat_formats::write_patterns(circuit, &patterns.test, &patterns.state, patterns.expected.as_ref(), out)
}
