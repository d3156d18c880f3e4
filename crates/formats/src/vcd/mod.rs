//! Value change dumps, which a simulator records from a test bench. They are read as a stream.

mod changes;
mod choice;
mod header;
mod period;
mod ports;
mod sampler;
mod scope;
mod words;

use hashbrown::HashSet;
use stuckat_netlist::{Circuit, NetId};

use self::changes::{Taps, read_changes};
use self::choice::{Candidate, candidates, differing};
use self::header::Header;
use self::period::periodic;
use self::ports::Ports;
use self::sampler::{Sampler, Trigger};
use self::words::Words;
use crate::error::listed;
use crate::test_sink::TestSink;
use crate::{Input, PatternFile, ReadError, foreign_tests};

/// How vectors are taken from a VCD file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sampling<'a> {
    /// The scope that holds the circuit's ports, such as `tb.dut`.
    pub scope: Option<&'a str>,
    /// The time between vectors: a number of the file's units, or a time such as `10ns`. Without one, they are taken
    /// just before the active edges of the circuit's clock.
    pub period: Option<&'a str>,
    /// The time just before which the first is taken. By default that is one period.
    pub offset: Option<&'a str>,
    /// Inputs for which a pulse between two vectors is worth a warning.
    pub asynchronous_inputs: &'a [NetId],
}

/// Reads the vectors of a VCD file, with the recorded outputs as the expected responses.
pub fn read_vcd(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    // Icarus writes FST and LXT under whatever name the test bench gives.
    let head = input.text_head().trim_ascii_start();
    let foreign_head = (!head.starts_with(b"$")).then(|| head.to_vec());
    let mut words = Words::new(input);
    let ports = Ports::new(circuit, sampling.period.is_none());
    let header = Header::read(&mut words, &ports, sampling.scope).map_err(|error| match &foreign_head {
        Some(head) => foreign_tests::explain(error, head),
        None => error,
    })?;
    let candidates = candidates(&header, &ports, sampling.scope, &words)?;
    let trigger = match sampling.period {
        Some(period) => {
            periodic(period, sampling.offset, header.timescale.as_deref()).map_err(|cause| words.file_error(cause))?
        }
        None => Trigger::Edge { rising: circuit.clock().is_none_or(|(_, rising)| rising) },
    };

    // Every scope that fits is sampled. The first gives the vectors, and the others must give the same.
    let asynchronous: HashSet<&NetId> = sampling.asynchronous_inputs.iter().collect();
    let watched = (0..ports.inputs.len()).filter(|&column| asynchronous.contains(&circuit.inputs()[column]));
    let mut samplers: Vec<Sampler> = candidates.iter().map(|_| Sampler::new(circuit, trigger)).collect();
    for sampler in &mut samplers {
        sampler.has_edges_from_x = header.writer.has_edges_from_x();
        sampler.digest = (candidates.len() > 1).then(Default::default);
    }
    samplers[0].sink = Some(TestSink::new(circuit));
    samplers[0].watch(watched);
    let cut_short = read_changes(&mut words, &Taps::new(&candidates), &mut samplers, header.writer)?;
    if samplers.iter().any(|other| !other.agrees_with(&samplers[0])) {
        return Err(words.file_error(differing(&candidates)));
    }

    let (chosen, sampler) = (&candidates[0], samplers.swap_remove(0));
    let Some(sink) = sampler.sink.filter(|sink| !sink.is_empty()) else {
        let no_edge = chosen.clock.map(|clock| format!("`{clock}` has no active edge"));
        let why = no_edge.unwrap_or_else(|| "it ends before the first sample".to_owned());
        return Err(words.file_error(format!("the file holds no vectors: {why}")));
    };
    let (vectors, responses) = sink.finish().map_err(|cause| words.file_error(cause))?;
    let missed_pulse = sampler.missed_pulse.map(|(column, vector)| {
        let name = ports.inputs[column].name;
        format!("`{name}` has a level before vector {vector} that no vector shows; hold a reset across a clock edge")
    });
    let mut warnings = header.warnings.clone();
    warnings.extend(remarks(chosen, &ports).chain(missed_pulse).map(|cause| words.file_error(cause)));
    warnings.extend(cut_short);
    let expected = responses.filter(|_| chosen.outputs.iter().any(Option::is_some));
    Ok(PatternFile { test: vectors.into(), state: Vec::new(), expected, warnings })
}

/// What the user should know about how the scope's variables were matched to the ports.
fn remarks(chosen: &Candidate<'_>, ports: &Ports<'_>) -> impl Iterator<Item = String> {
    let guessed_clock = chosen.clock.filter(|_| ports.clock.is_none());
    let guessed_clock =
        guessed_clock.map(|name| format!("the circuit names no clock, so `{name}` is taken as its clock"));
    let unrecorded = ports.outputs.iter().zip(&chosen.outputs).filter(|(_, tap)| tap.is_none());
    let unrecorded = chosen.outputs.iter().any(Option::is_none).then(|| {
        let names = listed(unrecorded.map(|(port, _)| port.name));
        format!("outputs that `{}` does not record are not checked: {names}", chosen.path)
    });
    guessed_clock.into_iter().chain(unrecorded).chain(chosen.opposed_ranges.clone())
}
