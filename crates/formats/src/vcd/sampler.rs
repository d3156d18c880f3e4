//! Follows the ports of one scope, and takes a vector at each clock edge or period.

use std::hash::{DefaultHasher, Hash, Hasher};

use stuckat_netlist::{Circuit, Logic, PackedRow};

use crate::limits;
use crate::test_sink::TestSink;

#[derive(Clone, Copy)]
pub(super) enum Trigger {
    /// The clock is the last of the values.
    Edge {
        rising: bool,
    },
    Period {
        next: u64,
        period: u64,
    },
}

/// An input whose pulses between two vectors are looked for.
struct Watched {
    column: usize,
    /// Its last level other than X, and how often that has changed since the last vector.
    level: Logic,
    changes: usize,
}

pub(super) struct Sampler {
    trigger: Trigger,
    /// Whether a clock that goes from X to its active level has an edge.
    pub has_edges_from_x: bool,
    /// The inputs, the outputs and the clock: now, and as they were before the present time.
    pub values: Vec<Logic>,
    before: Vec<Logic>,
    inputs: usize,
    /// Whether `before` holds a time that was recorded.
    has_begun: bool,
    /// Whether recording is switched off.
    pub is_paused: bool,
    /// The vectors taken so far, and the most that there may be.
    count: u64,
    most: u64,
    /// Room for packing the inputs, and the outputs.
    packed: [Vec<u64>; 2],
    /// Where the vectors go, if they are kept, and a hash of them, if they are to be compared.
    pub sink: Option<TestSink>,
    pub digest: Option<DefaultHasher>,
    watched: Vec<Watched>,
    /// The first watched input that had a level which no vector shows, and the number of the vector after that.
    pub missed_pulse: Option<(usize, u64)>,
}

impl Sampler {
    pub fn new(circuit: &Circuit, trigger: Trigger) -> Self {
        let (inputs, outputs) = (circuit.inputs().len(), circuit.outputs().len());
        let values = vec![Logic::X; inputs + outputs + 1];
        let row_bytes = 16 * (inputs.div_ceil(64) + outputs.div_ceil(64)).max(1);
        Self {
            trigger,
            has_edges_from_x: true,
            before: values.clone(),
            values,
            inputs,
            has_begun: false,
            is_paused: false,
            count: 0,
            most: limits::SAMPLED_BYTES / row_bytes as u64,
            packed: Default::default(),
            sink: None,
            digest: None,
            watched: Vec::new(),
            missed_pulse: None,
        }
    }

    pub fn watch(&mut self, columns: impl Iterator<Item = usize>) {
        self.watched = columns.map(|column| Watched { column, level: Logic::X, changes: 0 }).collect();
    }

    /// Whether the two have taken the same vectors and responses.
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
        Ok(())
    }

    /// Ends the present time, at which some variable `has_changed` or none, and moves to `time`.
    pub fn advance(&mut self, time: u64, has_changed: bool) -> Result<(), String> {
        if has_changed {
            if self.has_edge() {
                self.sample(1)?;
            }
            self.before.copy_from_slice(&self.values);
            self.has_begun = true;
            for watched in &mut self.watched {
                let level = self.values[watched.column];
                if level != watched.level && level != Logic::X {
                    watched.level = level;
                    watched.changes += 1;
                }
            }
        }
        if let Trigger::Period { next, period } = self.trigger
            && next <= time
        {
            let count = ((time - next) / period).saturating_add(1);
            self.trigger = Trigger::Period { next: next.saturating_add(count.saturating_mul(period)), period };
            self.sample(if self.has_begun && !self.is_paused { count } else { 0 })?;
        }
        Ok(())
    }

    fn has_edge(&self) -> bool {
        let Trigger::Edge { rising } = self.trigger else { return false };
        let [was, is] = [&self.before, &self.values].map(|values| values[values.len() - 1]);
        self.has_begun && is == rising.into() && was != is && (was != Logic::X || self.has_edges_from_x)
    }

    /// Takes the values from before the present time, `count` times.
    fn sample(&mut self, count: u64) -> Result<(), String> {
        if count.saturating_add(self.count) > self.most {
            return Err(format!("the file gives over {} vectors, which is the limit for this circuit", self.most));
        }
        for watched in &mut self.watched {
            if std::mem::take(&mut watched.changes) > 1 {
                self.missed_pulse.get_or_insert((watched.column, self.count + 1));
            }
        }
        self.count += count;
        let ports = &self.before[..self.before.len() - 1];
        let [input_words, output_words] = &mut self.packed;
        let inputs = pack(&ports[..self.inputs], input_words);
        let response = pack(&ports[self.inputs..], output_words);
        for _ in 0..count {
            if let Some(digest) = &mut self.digest {
                [inputs.ones, inputs.unknowns, response.ones, response.unknowns]
                    .into_iter()
                    .for_each(|words| u64::hash_slice(words, digest));
            }
            if let Some(sink) = &mut self.sink {
                sink.push(inputs, Some(response))?;
            }
        }
        Ok(())
    }
}

fn pack<'a>(values: &[Logic], words: &'a mut Vec<u64>) -> PackedRow<'a> {
    words.clear();
    for wanted in [Logic::One, Logic::X] {
        let word = |part: &[Logic]| part.iter().rev().fold(0, |word, &value| word << 1 | u64::from(value == wanted));
        words.extend(values.chunks(64).map(word));
    }
    let (ones, unknowns) = words.split_at(words.len() / 2);
    PackedRow { ones, unknowns }
}
