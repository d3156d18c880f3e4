//! STIL files, on a circuit with the inputs `a` and `b`, the clock `ck`, and the outputs `y` and `z`.

mod calls;
mod data;
mod definitions;
mod waveforms;

use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_test};
use stuckat_netlist::{Circuit, Logic};

use crate::support::{bench, rows};

const SIGNALS: &str = "Signals { a In; b In; ck In; y Out; z Out; }";
const GROUPS: &str = "SignalGroups { in = 'a + b'; out = 'y + z'; }";
const TIMING: &str = "Timing { WaveformTable t { Period '100ns'; Waveforms { \
    'in + ck' { 01NZ { '0ns' D/U/N/Z; } P { '0ns' D; '50ns' U; '60ns' D; } } \
    out { LHXT { '0ns' X; '40ns' L/H/X/T; } } } } }";

fn circuit() -> Circuit {
    let mut circuit = bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = DFF(a)\nz = AND(y, b)");
    circuit.set_clock("ck", true);
    circuit
}

fn read_for(circuit: &Circuit, text: &str) -> Result<PatternFile, ReadError> {
    read_test(Input::from_bytes("t.txt", format!("STIL 1.0; {text}"))?, circuit, Sampling::default())
}

/// A file whose further definitions are on line 2, and whose pattern starts on line 3.
fn read(definitions: &str, pattern: &str) -> Result<PatternFile, ReadError> {
    read_for(&circuit(), &format!("{SIGNALS} {GROUPS} {TIMING}\n{definitions}\nPattern p {{ W t; {pattern} }}"))
}

/// The vectors and then the responses.
fn cycles(file: Result<PatternFile, ReadError>) -> String {
    let file = file.unwrap();
    let responses = file.expected.as_ref().map(|expected| format!(" / {}", rows(expected)));
    (rows(file.test.vectors()) + &responses.unwrap_or_default()).to_lowercase()
}

/// Each step as its inputs, its clock, and `y` and `z` if it strobes the first or the second output.
fn steps(file: &PatternFile) -> String {
    let steps = file.test.steps().unwrap();
    let step = |step| {
        let row: Vec<Logic> = steps.rows().row(step).collect();
        let (inputs, strobes) = row.split_at(steps.clock_column() + 1);
        let strobed = strobes.iter().zip("yz".chars()).filter(|(strobe, _)| **strobe == Logic::One);
        inputs.iter().map(|value| value.to_char()).chain(strobed.map(|(_, name)| name)).collect::<String>()
    };
    let vectors = (0..file.test.len()).map(|vector| steps.of_vector(vector).map(step).collect::<Vec<_>>().join(" "));
    vectors.collect::<Vec<_>>().join(", ").to_lowercase()
}
