use std::borrow::Cow;

use stuckat_core::{Executor, Job, Progress, RunError, Scheme, Settings, Simd, StdThreads};
use stuckat_netlist::{Circuit, Fault, Logic, Test, Vectors};
use stuckat_reasons::{Reasons, Totals};

use crate::executors::available_threads;
use crate::grade::{Explanation, Grade};
use crate::responses::good_responses;

/// Grades a test: which faults does it detect?
///
/// By default that is the collapsed faults, from the declared start values, on every core. For full scan, give it
/// the circuit and the faults of a [`FullScan`](crate::FullScan).
#[derive(Clone)]
#[must_use]
pub struct Simulation<'a> {
    circuit: &'a Circuit,
    test: &'a Test,
    init: Option<Logic>,
    state: &'a [(usize, Logic)],
    faults: Option<&'a [Fault]>,
    settings: Settings,
    scheme: &'a dyn Scheme,
    threads: Option<usize>,
    executor: Option<&'a dyn Executor>,
    progress: Option<&'a Progress>,
}

impl<'a> Simulation<'a> {
    /// A simulation of the test on the circuit.
    pub fn new(circuit: &'a Circuit, test: &'a Test) -> Self {
        let (settings, scheme) = (Settings::default(), crate::schemes()[0]);
        Self {
            circuit,
            test,
            init: None,
            state: &[],
            faults: None,
            settings,
            scheme,
            threads: None,
            executor: None,
            progress: None,
        }
    }

    /// Starts every flip-flop at this value.
    pub fn init(self, value: impl Into<Option<Logic>>) -> Self {
        Self { init: value.into(), ..self }
    }

    /// Starts some flip-flops at values of their own, as [`PatternFile::state`](crate::PatternFile::state) lists them.
    pub fn state(self, state: &'a [(usize, Logic)]) -> Self {
        Self { state, ..self }
    }

    /// Simulates these faults.
    pub fn faults(self, faults: &'a [Fault]) -> Self {
        Self { faults: Some(faults), ..self }
    }

    /// Uses this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Forces an instruction set.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.settings.simd = simd;
        self
    }

    /// Replaces all the settings, the instruction set among them.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Divides the work with this scheme.
    pub fn scheme(self, scheme: &'a dyn Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Runs on this executor, whose own number of threads then holds.
    pub fn executor(self, executor: &'a dyn Executor) -> Self {
        Self { executor: Some(executor), ..self }
    }

    /// Reports progress there, for another thread to watch.
    pub fn progress(self, progress: &'a Progress) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// Simulates the faults.
    pub fn run(&self) -> Result<Grade, RunError> {
        let faults = self.faults.map_or_else(|| Cow::Owned(self.circuit.collapsed_faults()), Cow::Borrowed);
        let start = self.start()?;
        let job = Job::new(self.circuit, self.test, &start, &faults)?.with_settings(self.settings)?;
        let job = self.progress.map_or(job, |progress| job.with_progress(progress));
        let outcome = match self.executor {
            Some(executor) => self.scheme.run(&job, executor)?,
            None => self.scheme.run(&job, &StdThreads::new(self.threads.unwrap_or_else(available_threads)))?,
        };
        if outcome.statuses.len() != faults.len() {
            let (scheme, found, wanted) = (self.scheme.name(), outcome.statuses.len(), faults.len());
            return Err(RunError::InvalidJob(format!("scheme `{scheme}` gave {found} statuses for {wanted} faults")));
        }
        Ok(Grade { faults: faults.into_owned(), outcome })
    }

    /// Says why each undetected fault escaped. The grade must be one that this simulation gave.
    pub fn explain(&self, grade: &Grade) -> Result<Explanation, RunError> {
        let start = self.start()?;
        let job = Job::new(self.circuit, self.test, &start, grade.faults())?;
        let seen = grade.outcome.good_values.as_ref().filter(|values| values.net_count() == self.circuit.net_count());
        let values = seen.map_or_else(|| Cow::Owned(stuckat_kernel::good_values(&job)), Cow::Borrowed);
        let held = |net| [false, true].map(|value| values.has_held(net, value));
        let reasons = Reasons::new(self.circuit, &start, held).of_each(grade.faults(), grade.statuses());
        Ok(Explanation { totals: Totals::of(grade.statuses(), &reasons), reasons })
    }

    /// Simulates the good circuit alone, and gives its outputs at each vector.
    pub fn responses(&self) -> Result<Vectors, RunError> {
        Ok(good_responses(&Job::new(self.circuit, self.test, &self.start()?, &[])?))
    }

    /// The value at which each flip-flop starts.
    pub fn start(&self) -> Result<Vec<Logic>, RunError> {
        let mut start = self.circuit.start_state(self.init);
        for &(flip_flop, value) in self.state {
            let missing = || RunError::InvalidJob(format!("the circuit has no flip-flop number {flip_flop}"));
            *start.get_mut(flip_flop).ok_or_else(missing)? = value;
        }
        Ok(start)
    }
}
