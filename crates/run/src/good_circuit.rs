//! The good circuit as a run needs it: any window on demand.

use std::sync::Arc;
use std::time::{Duration, Instant};

use stuckat_core::{Executor, RunError};
use stuckat_kernel::good::Trace;

use crate::groundwork::Groundwork;

pub(crate) struct GoodCircuit<'a> {
    pub(crate) groundwork: Groundwork<'a>,
    /// The window that was used last, with all that has been worked out in it.
    current: Option<Arc<Trace>>,
    /// How long the run has waited for it.
    pub(crate) time: Duration,
}

impl<'a> GoodCircuit<'a> {
    pub(crate) fn new(groundwork: Groundwork<'a>) -> Self {
        Self { groundwork, current: None, time: Duration::ZERO }
    }

    pub(crate) fn window_len(&self) -> usize {
        self.groundwork.window_len()
    }

    /// Lets go of the present window unless it holds that vector, so that no more are in memory than need be.
    fn turn_to(&mut self, vector: usize) -> bool {
        let lacks_it =
            self.current.take_if(|trace| !trace.vectors().contains(&vector)).is_some() || self.current.is_none();
        if lacks_it {
            self.groundwork.want(vector);
        }
        lacks_it
    }

    /// The window that holds a vector of the test.
    pub(crate) fn window_at(&mut self, vector: usize) -> &Arc<Trace> {
        if self.turn_to(vector) {
            let began = Instant::now();
            self.groundwork.settle_here();
            self.current = self.groundwork.take_wanted();
            self.time += began.elapsed();
        }
        self.current.as_ref().expect("the vector is in the test")
    }

    /// The same, for the faults. While the screen is under way, all threads go on with that until the window is there.
    pub(crate) fn window_for_faults(&mut self, vector: usize, executor: &dyn Executor) -> Result<Arc<Trace>, RunError> {
        if self.groundwork.is_screening() && self.turn_to(vector) {
            let began = Instant::now();
            if !self.groundwork.has_wanted() {
                self.groundwork.work_until(executor, Vec::new(), || self.groundwork.has_wanted())?;
            }
            self.current = self.groundwork.take_wanted();
            self.time += began.elapsed();
        }
        let trace = Arc::clone(self.window_at(vector));
        if executor.threads() > 1 {
            self.groundwork.want(trace.vectors().start + self.window_len());
        }
        Ok(trace)
    }

    pub(crate) fn look_ahead(&mut self) -> bool {
        let began = Instant::now();
        let did_some = self.groundwork.look_ahead();
        self.time += began.elapsed();
        did_some
    }
}
