//! Value change dumps, which a simulator records from a test bench. They are read as a stream.

mod changes;
mod choice;
mod exactness;
mod fst;
mod header;
mod levels;
mod period;
mod playback;
mod ports;
mod pulses;
mod reading;
mod recorder;
mod sampler;
mod scope;
mod words;

use stuckat_netlist::{Circuit, NetId};

use self::changes::read_changes;
use self::header::Header;
use self::reading::Reading;
use self::words::Words;
use crate::{Input, PatternFile, ReadError, foreign_tests};

/// How vectors are taken from a dump.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sampling<'a> {
    /// The scope that holds the circuit's ports, such as `tb.dut`.
    pub scope: Option<&'a str>,
    /// The time between vectors: a number of the file's units, or a time such as `10ns`. Without one, they are taken
    /// just before the active edges of the circuit's clock.
    pub period: Option<&'a str>,
    /// The time just before which the first is taken. By default that is one period.
    pub offset: Option<&'a str>,
    /// Inputs for which a pulse that the test leaves out is worth a warning.
    pub asynchronous_inputs: &'a [NetId],
}

/// Reads the test in a VCD, extended VCD or FST file, with the recorded outputs as the expected responses.
pub fn read_vcd(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    if input.is_fst() {
        return fst::read_fst(input, circuit, sampling);
    }
    let reading = Reading::new(input.name(), circuit, sampling);
    // Icarus writes LXT under whatever name the test bench gives.
    let head = input.text_head().trim_ascii_start();
    let foreign_head = (!head.starts_with(b"$")).then(|| head.to_vec());
    let mut words = Words::new(input);
    let header = Header::read(&mut words, &reading.ports, sampling.scope).map_err(|error| match &foreign_head {
        Some(head) => foreign_tests::explain(error, head),
        None => error,
    })?;
    reading.take_test(&header, |taps, playback| read_changes(&mut words, taps, playback, header.writer))
}
