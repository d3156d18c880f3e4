//! Records the steps of a dump, from where its vectors alone would be wrong.

use std::hash::{DefaultHasher, Hash, Hasher};

use stuckat_netlist::{Circuit, Logic, Test, Vectors};

use super::exactness::Exactness;
use crate::step_sink::StepSink;

/// A row is the inputs and then the main clock.
pub(super) struct Recorder<'a> {
    circuit: &'a Circuit,
    /// None if the circuit needs every step.
    exactness: Option<Exactness<'a>>,
    /// Whether the test has begun, which it does when the clock is first known.
    pub has_begun: bool,
    pub is_recording: bool,
    /// The vectors from before the recording, which need no steps of their own.
    exact_vectors: usize,
    /// The steps, or only a hash of them if they are to be compared and not kept.
    sink: Option<StepSink>,
    digest: Option<DefaultHasher>,
    /// Whether the sink has a step that is not ended, since it may yet be observed.
    is_step_open: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(circuit: &'a Circuit, exactness: Option<Exactness<'a>>, is_kept: bool, is_compared: bool) -> Self {
        Self {
            circuit,
            is_recording: exactness.is_none(),
            exactness,
            has_begun: false,
            exact_vectors: 0,
            sink: is_kept.then(|| StepSink::new(circuit)),
            digest: is_compared.then(DefaultHasher::new),
            is_step_open: false,
        }
    }

    /// Forgets the steps so far. There must have been no vector.
    pub fn begin_again(&mut self) {
        *self = Self::new(self.circuit, self.exactness.take(), self.sink.is_some(), self.digest.is_some());
    }

    /// Whether a pulse on the input would act.
    pub fn follows(&self, input: usize) -> bool {
        self.exactness.as_ref().is_none_or(|exactness| exactness.follows(input))
    }

    /// A circuit with one clock may have its first vector where that clock first leaves X.
    pub fn can_observe(&self) -> bool {
        self.has_begun || self.exactness.is_some()
    }

    pub fn digest(&self) -> Option<u64> {
        self.digest.as_ref().map(Hasher::finish)
    }

    /// Takes the rows before and after a time at which something changed.
    #[inline]
    pub fn see(&mut self, before: &[Logic], now: &[Logic]) -> Result<(), String> {
        if !self.has_begun {
            self.has_begun = now.last() != Some(&Logic::X);
            return if self.has_begun && self.is_recording { self.record(now) } else { Ok(()) };
        }
        if !self.is_recording && self.exactness.as_mut().is_some_and(|exactness| !exactness.survives(before, now)) {
            self.is_recording = true;
            // It stands for all the steps since the last edge.
            self.record(before)?;
        }
        if self.is_recording && before != now { self.record(now) } else { Ok(()) }
    }

    fn record(&mut self, row: &[Logic]) -> Result<(), String> {
        self.digest.iter_mut().for_each(|digest| row.hash(digest));
        let Some(sink) = &mut self.sink else { return Ok(()) };
        if std::mem::replace(&mut self.is_step_open, true) {
            sink.end_step()?;
        }
        sink.set_inputs_and_clock(row);
        Ok(())
    }

    /// Ends a vector with the last step, or with a copy of that if it has ended one already.
    #[inline]
    pub fn observe(&mut self) -> Result<(), String> {
        self.has_begun = true;
        if !self.is_recording {
            self.exact_vectors += 1;
            self.exactness.iter_mut().for_each(Exactness::note_vector);
        } else if let Some(sink) = &mut self.sink {
            self.is_step_open = false;
            sink.end_observed_step()?;
        }
        Ok(())
    }

    /// The test of the vectors that were observed. It has steps only if it needs them.
    pub fn finish(self, vectors: Vectors) -> Result<Test, String> {
        let Some(sink) = self.sink.filter(|_| self.exact_vectors < vectors.len()) else { return Ok(vectors.into()) };
        let mut steps = sink.finish()?;
        if self.exact_vectors > 0 {
            let mut whole = StepSink::new(self.circuit);
            whole.add_cycles(&vectors.first(self.exact_vectors), self.circuit.clock_idles_high())?;
            whole.append(&steps)?;
            steps = whole.finish()?;
        }
        Ok(Test::with_steps(vectors, steps))
    }
}
