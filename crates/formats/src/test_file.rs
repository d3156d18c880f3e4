//! Reads a test in whichever format its file has.

use stuckat_netlist::Circuit;

use crate::patterns::stream_patterns;
use crate::stil::read_stil;
use crate::{Input, PatternFile, ReadError, Sampling, read_vcd};

/// Reads a pattern file, a waveform or a STIL file. `sampling` is for a waveform: with the others, a scope or a
/// period in it is an error.
///
/// The file is read as a stream, and the rows of a long test are kept in a temporary file.
pub fn read_test(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    if input.is_vcd() {
        read_vcd(input, circuit, sampling)
    } else if sampling.scope.is_some() || sampling.period.is_some() {
        Err(ReadError::new(input.name(), None, "--scope and --period are for VCD files, and this is not one"))
    } else if input.is_stil() {
        read_stil(input, circuit)
    } else {
        stream_patterns(input, circuit)
    }
}
