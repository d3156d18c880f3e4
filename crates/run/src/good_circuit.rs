//! The good circuit as a run needs it: any window on demand, and the values that its nets have held.

use std::sync::Arc;
use std::time::{Duration, Instant};

use stuckat_core::GoodValues;
use stuckat_kernel::good::{GoodMachine, Trace, ValuesSeen, Windows};
use stuckat_kernel::program::Program;
use stuckat_netlist::{Logic, NetId};

use crate::job::Job;
use crate::model::Model;

pub(crate) struct GoodCircuit<'a> {
    program: Arc<Program>,
    windows: Windows<'a>,
    /// The window that was used last, with all that has been worked out in it.
    current: Option<Trace>,
    /// `None` if nobody will ask for them.
    values: Option<ValuesSeen>,
    time: Duration,
}

impl<'a> GoodCircuit<'a> {
    pub(crate) fn new(program: &Arc<Program>, windows: Windows<'a>, values: Option<ValuesSeen>) -> Self {
        Self { program: Arc::clone(program), windows, current: None, values, time: Duration::ZERO }
    }

    pub(crate) fn window_len(&self) -> usize {
        self.windows.window_len()
    }

    /// The window that holds a vector of the test. Its values are noted, if they are the next ones.
    pub(crate) fn window_at(&mut self, vector: usize) -> &Trace {
        self.load(vector);
        let (began, trace) = (Instant::now(), self.current.as_ref().expect("it was just loaded"));
        self.values.iter_mut().for_each(|values| values.see(&self.program, trace));
        self.time += began.elapsed();
        trace
    }

    /// A net's value at a vector of the test.
    pub(crate) fn value(&mut self, net: NetId, vector: usize) -> Logic {
        // A dictionary asks for every output at every vector, and the timing in `window_at` costs more than the answer.
        if !self.current.as_ref().is_some_and(|trace| trace.vectors().contains(&vector)) {
            self.window_at(vector);
        }
        self.current.as_ref().expect("it was just loaded").value(&self.program, net, vector)
    }

    /// The same window as [`window_at`](Self::window_at), with the noting left to a caller who has a spare thread.
    pub(crate) fn load(&mut self, vector: usize) -> (&Trace, Option<&mut ValuesSeen>) {
        let began = Instant::now();
        // The old window goes first, so that two are never in memory together.
        self.current.take_if(|trace| !trace.vectors().contains(&vector));
        let index = vector / self.window_len();
        let trace = self.current.get_or_insert_with(|| self.windows.get(index).expect("the vector is in the test"));
        self.time += began.elapsed();
        (trace, self.values.as_mut())
    }

    pub(crate) fn look_ahead(&mut self) -> bool {
        let began = Instant::now();
        let did_some = self.windows.look_ahead();
        self.time += began.elapsed();
        did_some
    }

    pub(crate) fn time(&self) -> Duration {
        self.time
    }

    /// The values, if every window has been noted.
    pub(crate) fn values(&self) -> Option<GoodValues> {
        self.values.as_ref()?.values(&self.program)
    }
}

/// Simulates the good circuit alone, window by window. The model must be the job's.
pub fn good_windows<'a>(model: &Model, job: &Job<'a>) -> impl Iterator<Item = Trace> + use<'a> {
    let mut machine = GoodMachine::new(model.program(), job.test(), job.start());
    std::iter::from_fn(move || machine.next_window())
}

/// The values that the job's test gives the good circuit, for an outcome that came without them.
pub fn good_values(job: &Job<'_>) -> GoodValues {
    let model = job.model();
    let mut values = ValuesSeen::new(model.program(), job.test().len());
    good_windows(&model, job).for_each(|trace| values.see(model.program(), &trace));
    values.values(model.program()).expect("every window was seen")
}
