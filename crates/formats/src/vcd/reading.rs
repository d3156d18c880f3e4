//! Takes a test from a dump of any format, once its declarations are known.

use hashbrown::HashSet;
use stuckat_netlist::{AsynchronousInput, Circuit, NetId};

use super::Sampling;
use super::choice::{Candidate, candidates, differing};
use super::exactness::Exactness;
use super::header::Header;
use super::period::periodic;
use super::playback::{Playback, Taps, taps};
use super::ports::Ports;
use super::pulses::Pulses;
use super::recorder::Recorder;
use super::sampler::{Sampler, Trigger};
use crate::error::listed;
use crate::test_sink::TestSink;
use crate::{PatternFile, ReadError, Warning};

pub(super) struct Reading<'a> {
    pub file: String,
    circuit: &'a Circuit,
    pub sampling: Sampling<'a>,
    pub ports: Ports<'a>,
    asynchronous: Vec<AsynchronousInput>,
}

impl<'a> Reading<'a> {
    pub fn new(file: &str, circuit: &'a Circuit, sampling: Sampling<'a>) -> Self {
        let samples_at_edges = sampling.period.is_none();
        let asynchronous = if samples_at_edges { circuit.asynchronous_inputs() } else { Vec::new() };
        Self { file: file.to_owned(), circuit, sampling, ports: Ports::new(circuit, samples_at_edges), asynchronous }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::new(&self.file, None, cause)
    }

    /// `play` goes through the dump's changes, and gives a warning if they were cut short.
    pub fn take_test(
        &self,
        header: &Header,
        play: impl FnOnce(&Taps<'_>, &mut Playback<'_>) -> Result<Option<Warning>, ReadError>,
    ) -> Result<PatternFile, ReadError> {
        // Every scope that fits is sampled. The first gives the test, and the others must give the same.
        let candidates = candidates(header, &self.ports, self.sampling.scope, &self.file)?;
        let mut playback = Playback::new(self.samplers(header, &candidates)?);
        let cut_short = play(&taps(&candidates, &self.ports.roles), &mut playback)?;
        if playback.samplers.iter().any(|other| !other.agrees_with(&playback.samplers[0])) {
            return Err(self.error(differing(&candidates)));
        }

        let (chosen, sampler) = (&candidates[0], playback.samplers.swap_remove(0));
        let Some(sink) = sampler.sink.filter(|sink| !sink.is_empty()) else {
            let why = match (chosen.clock, self.sampling.period) {
                (Some(clock), None) => format!("`{clock}` has no active edge"),
                (Some(clock), Some(_)) => format!("it ends before the first sample at which `{clock}` is known"),
                (None, _) => "it ends before the first sample".to_owned(),
            };
            return Err(self.error(format!("the file holds no vectors: {why}")));
        };
        let (vectors, responses) = sink.finish().map_err(|cause| self.error(cause))?;
        let test = match sampler.recorder {
            Some(recorder) => recorder.finish(vectors).map_err(|cause| self.error(cause))?,
            None => vectors.into(),
        };
        let missed_pulse = sampler.pulses.missed.map(|(input, vector)| {
            let name = self.ports.inputs[input].name;
            format!(
                "`{name}` has a level before vector {vector} that no vector shows; hold a reset across a clock edge"
            )
        });
        let has_unknown_drivers = !playback.is_extended && !self.circuit.inouts().is_empty();
        let mut warnings = header.warnings.clone();
        warnings.extend(self.remarks(chosen).chain(missed_pulse).map(|cause| self.error(cause)));
        warnings.extend(cut_short);
        let expected = responses.filter(|_| chosen.outputs.iter().any(Option::is_some));
        Ok(PatternFile { test, state: Vec::new(), expected, warnings, has_unknown_drivers })
    }

    fn samplers(&self, header: &Header, candidates: &[Candidate<'_>]) -> Result<Vec<Sampler<'_>>, ReadError> {
        let trigger = match self.sampling.period {
            Some(period) => periodic(period, self.sampling.offset, header.timescale.as_deref())
                .map_err(|cause| self.error(cause))?,
            None => Trigger::Edge { rising: !self.circuit.clock_idles_high() },
        };
        let circuit = self.circuit;
        let has_steps = candidates[0].clock.is_some() && !circuit.flip_flops().is_empty();
        let has_one_clock = circuit.plain_form().is_some() && !circuit.needs_waves();
        let exactness = has_one_clock.then(|| Exactness::new(&self.asynchronous));
        let is_compared = candidates.len() > 1;
        let sampler = |place| {
            let mut sampler = Sampler::new(circuit, trigger);
            sampler.has_edges_from_x = header.writer.has_edges_from_x();
            sampler.digest = is_compared.then(Default::default);
            sampler.recorder = has_steps.then(|| Recorder::new(circuit, exactness.clone(), place == 0, is_compared));
            sampler
        };
        let mut samplers: Vec<Sampler<'_>> = (0..candidates.len()).map(sampler).collect();
        let watched: HashSet<&NetId> = self.sampling.asynchronous_inputs.iter().collect();
        let inputs = circuit.inputs();
        samplers[0].pulses = Pulses::on((0..inputs.len()).filter(|&input| watched.contains(&inputs[input])));
        samplers[0].sink = Some(TestSink::new(circuit));
        Ok(samplers)
    }

    /// What the user should know about how the scope's variables were matched to the ports.
    fn remarks(&self, chosen: &Candidate<'_>) -> impl Iterator<Item = String> {
        let guessed_clock = chosen.clock.filter(|_| self.circuit.clock().is_none());
        let guessed_clock =
            guessed_clock.map(|name| format!("the circuit names no clock, so `{name}` is taken as its clock"));
        let unrecorded = self.ports.outputs.iter().zip(&chosen.outputs).filter(|(_, tap)| tap.is_none());
        let unrecorded = chosen.outputs.iter().any(Option::is_none).then(|| {
            let names = listed(unrecorded.map(|(port, _)| port.name));
            format!("outputs that `{}` does not record are not checked: {names}", chosen.path)
        });
        let is_unheld =
            |input: &usize| self.ports.of_black_boxes.contains_key(input) && chosen.inputs[*input].is_none();
        let mut unheld =
            (0..chosen.inputs.len()).filter(is_unheld).map(|input| self.ports.inputs[input].name).peekable();
        let unheld = unheld.peek().is_some().then(|| {
            format!("outputs of black boxes that `{}` does not record are X: {}", chosen.path, listed(unheld))
        });
        guessed_clock.into_iter().chain(unrecorded).chain(unheld).chain(chosen.opposed_ranges.clone())
    }
}
