//! Follows the ports of one scope, and takes a vector at each clock edge or period.

use std::hash::{DefaultHasher, Hash, Hasher};

use stuckat_netlist::{Circuit, Logic, PackedRow};

use super::pulses::Pulses;
use super::recorder::Recorder;
use crate::limits;
use crate::test_sink::{TestSink, packed_word};

#[derive(Clone, Copy)]
pub(super) enum Trigger {
    Edge { rising: bool },
    Period { next: u64, period: u64 },
}

pub(super) struct Sampler<'a> {
    trigger: Trigger,
    /// Whether a clock that goes from X to its active level has an edge.
    pub has_edges_from_x: bool,
    /// The inputs, the clock and the outputs: now, and as they were before the present time.
    pub values: Vec<Logic>,
    before: Vec<Logic>,
    /// The clock's place among them.
    clock: usize,
    /// Whether `before` holds a time that was recorded.
    has_begun: bool,
    /// Whether recording is switched off.
    pub is_paused: bool,
    /// The vectors taken so far, and the most that there may be.
    count: u64,
    most: u64,
    /// Room for packing the inputs, and the outputs.
    packed: [Vec<u64>; 2],
    /// Where the vectors go, if they are kept, and a hash of the test, if it is to be compared.
    pub sink: Option<TestSink>,
    pub digest: Option<DefaultHasher>,
    /// None if each sample is no more than a vector of a pattern file.
    pub recorder: Option<Recorder<'a>>,
    pub pulses: Pulses,
}

impl Sampler<'_> {
    pub fn new(circuit: &Circuit, trigger: Trigger) -> Self {
        let (inputs, outputs) = (circuit.inputs().len(), circuit.outputs().len());
        let values = vec![Logic::X; inputs + 1 + outputs];
        let row_bytes = 16 * (inputs.div_ceil(64) + outputs.div_ceil(64)).max(1);
        Self {
            trigger,
            has_edges_from_x: true,
            before: values.clone(),
            values,
            clock: inputs,
            has_begun: false,
            is_paused: false,
            count: 0,
            most: limits::SAMPLED_BYTES / row_bytes as u64,
            packed: Default::default(),
            sink: None,
            digest: None,
            recorder: None,
            pulses: Pulses::default(),
        }
    }

    /// Whether the two have taken the same test and responses.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.count == other.count
            && self.digest.as_ref().map(Hasher::finish) == other.digest.as_ref().map(Hasher::finish)
    }

    /// Goes on after a time in which nothing was recorded.
    pub fn resume(&mut self) -> Result<(), String> {
        if !std::mem::take(&mut self.is_paused) {
            return Ok(());
        }
        self.has_begun = false;
        if self.count > 0 {
            return Err("recording was switched off after the first vector, so vectors are missing".to_owned());
        }
        self.recorder.iter_mut().for_each(Recorder::begin_again);
        Ok(())
    }

    /// Ends the present time, at which some variable `has_changed` or none, and moves to `time`.
    pub fn advance(&mut self, time: u64, has_changed: bool) -> Result<(), String> {
        if has_changed {
            self.take_changes()?;
        }
        if let Trigger::Period { next, period } = self.trigger
            && next <= time
        {
            let count = ((time - next) / period).saturating_add(1);
            self.trigger = Trigger::Period { next: next.saturating_add(count.saturating_mul(period)), period };
            self.sample(if self.can_sample() && !self.is_paused { count } else { 0 })?;
        }
        Ok(())
    }

    fn take_changes(&mut self) -> Result<(), String> {
        let had_steps = self.recorder.as_ref().is_some_and(|recorder| recorder.has_begun);
        if self.has_edge() {
            self.sample(1)?;
        }
        self.pulses.see(&self.values);
        if let Some(recorder) = self.recorder.as_mut().filter(|_| !self.is_paused) {
            recorder.see(&self.before[..=self.clock], &self.values[..=self.clock])?;
            // Only a pulse before the first step is lost.
            if recorder.has_begun && !had_steps {
                self.pulses.check(self.count + 1);
                self.pulses.stop_watching(|input| recorder.follows(input));
            }
        }
        self.before.copy_from_slice(&self.values);
        self.has_begun = true;
        Ok(())
    }

    fn can_sample(&self) -> bool {
        self.has_begun && self.recorder.as_ref().is_none_or(Recorder::can_observe)
    }

    fn has_edge(&self) -> bool {
        let Trigger::Edge { rising } = self.trigger else { return false };
        let (was, is) = (self.before[self.clock], self.values[self.clock]);
        is == rising.into() && was != is && (was != Logic::X || self.has_edges_from_x) && self.can_sample()
    }

    /// Takes the values from before the present time, `count` times.
    fn sample(&mut self, count: u64) -> Result<(), String> {
        if count.saturating_add(self.count) > self.most {
            return Err(format!("the file gives over {} vectors, which is the limit for this circuit", self.most));
        }
        self.pulses.check(self.count + 1);
        self.count += count;
        let [input_words, output_words] = &mut self.packed;
        let inputs = pack(&self.before[..self.clock], input_words);
        let response = pack(&self.before[self.clock + 1..], output_words);
        for _ in 0..count {
            if let Some(digest) = &mut self.digest {
                [inputs.ones, inputs.unknowns, response.ones, response.unknowns]
                    .into_iter()
                    .for_each(|words| u64::hash_slice(words, digest));
                self.recorder.iter().for_each(|recorder| recorder.digest().hash(digest));
            }
            if let Some(sink) = &mut self.sink {
                sink.push(inputs, Some(response))?;
            }
            self.recorder.iter_mut().try_for_each(Recorder::observe)?;
        }
        Ok(())
    }
}

fn pack<'a>(values: &[Logic], words: &'a mut Vec<u64>) -> PackedRow<'a> {
    words.clear();
    for wanted in [Logic::One, Logic::X] {
        words.extend(values.chunks(64).map(|part| packed_word(part, wanted)));
    }
    let (ones, unknowns) = words.split_at(words.len() / 2);
    PackedRow { ones, unknowns }
}
