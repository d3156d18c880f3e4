//! Reads a test in whichever format its file has.

use stuckat_netlist::Circuit;

use crate::patterns::stream_patterns;
use crate::{Input, PatternFile, ReadError, Sampling, read_vcd};

/// Reads a pattern file or a VCD file for the circuit. `sampling` is for a VCD file: with a pattern file, a scope or a
/// period in it is an error.
///
/// The file is read as a stream, and the rows of a long test are kept in a temporary file.
pub fn read_test(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    if input.is_vcd() {
        read_vcd(input, circuit, sampling)
    } else if sampling.scope.is_some() || sampling.period.is_some() {
        Err(ReadError::new(input.name(), None, "--scope and --period are for VCD files, and this is not one"))
    } else {
        stream_patterns(input, circuit)
    }
}
