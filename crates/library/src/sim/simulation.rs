//! The way in: a test, a circuit, and the choices about how to grade the one on the other.

use stuckat_core::{Executor, Progress, RunError, Settings, Simd};
use stuckat_formats::PatternFile;
use stuckat_netlist::{Circuit, Fault, FaultModel, FaultTable, Logic, Test, Vectors};
use stuckat_run::{Engine, Parallel, Scheme};
use stuckat_shard::Shard;

use super::campaign::Campaign;
use super::choices::{Choices, FaultChoice};
use super::grade::{Explanation, Grade};
use super::selection::Narrowing;
use super::watch::Watch;
use crate::dut::Dut;
use crate::schemes::schemes;

/// Grades a test: which faults does it detect?
///
/// By default that is the collapsed faults, from the declared start values, on every core.
#[derive(Clone)]
#[must_use]
pub struct Simulation<'a>(pub(super) Choices<'a>);

impl<'a> Simulation<'a> {
    /// A simulation of the test on the circuit. It and its clones compile the circuit once between them.
    pub fn new(circuit: &'a Circuit, test: &'a Test) -> Self {
        Self::on(&Dut::from(circuit.clone()), test)
    }

    /// A simulation of the test on a device, which is compiled only once for all its simulations.
    pub fn on(dut: &Dut, test: &'a Test) -> Self {
        Self(Choices {
            dut: dut.clone(),
            test,
            expected: None,
            init: None,
            init_undeclared: None,
            state: &[],
            faults: FaultChoice::Collapsed,
            fault_model: None,
            narrowing: Narrowing::default(),
            watch: Watch::default(),
            earlier: None,
            test_name: None,
            shard: None,
            settings: Settings::default(),
            engine: &Parallel::DEFAULT,
            scheme: schemes()[0],
            threads: None,
            executor: None,
            progress: None,
        })
    }

    /// A simulation of a file's test, from its start values and with its expected responses.
    pub fn of_patterns(dut: &Dut, patterns: &'a PatternFile) -> Self {
        Self::on(dut, &patterns.test).state(&patterns.state).expected(patterns.expected.as_ref())
    }

    /// Starts every flip-flop at this value, whatever the netlist declares.
    pub fn init(self, value: impl Into<Option<Logic>>) -> Self {
        Self(Choices { init: value.into(), ..self.0 })
    }

    /// Starts only the flip-flops that have no declared value at this one. [`init`](Self::init) overrides it.
    pub fn init_undeclared(self, value: impl Into<Option<Logic>>) -> Self {
        Self(Choices { init_undeclared: value.into(), ..self.0 })
    }

    /// Starts some flip-flops at values of their own, as [`PatternFile::state`] lists them.
    pub fn state(self, state: &'a [(usize, Logic)]) -> Self {
        Self(Choices { state, ..self.0 })
    }

    /// The responses for [`Campaign::check_responses`], one for each vector.
    pub fn expected(self, responses: impl Into<Option<&'a Vectors>>) -> Self {
        Self(Choices { expected: responses.into(), ..self.0 })
    }

    /// Simulates these faults.
    pub fn faults(self, faults: &'a [Fault]) -> Self {
        let faults = FaultTable::of_lines(FaultModel::StuckAt, faults.to_vec().into());
        Self(Choices { faults: FaultChoice::Listed(faults), ..self.0 })
    }

    /// Simulates every fault, and not one of each equivalent class.
    pub fn uncollapsed(self) -> Self {
        Self(Choices { faults: FaultChoice::Uncollapsed, ..self.0 })
    }

    /// Simulates only one share of the faults. See [`shard`](crate::shard).
    pub fn shard(self, shard: impl Into<Option<Shard>>) -> Self {
        Self(Choices { shard: shard.into(), ..self.0 })
    }

    /// Uses this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self(Choices { threads: Some(threads), ..self.0 })
    }

    /// Forces an instruction set.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.0.settings.simd = simd;
        self
    }

    /// Replaces all the settings, the instruction set among them.
    pub fn settings(self, settings: Settings) -> Self {
        Self(Choices { settings, ..self.0 })
    }

    /// Simulates with this engine.
    pub fn engine(self, engine: &'a dyn Engine) -> Self {
        Self(Choices { engine, ..self.0 })
    }

    /// Divides the work with this scheme.
    pub fn scheme(self, scheme: &'a dyn Scheme) -> Self {
        Self(Choices { scheme, ..self.0 })
    }

    /// Runs on this executor, whose own number of threads then holds.
    pub fn executor(self, executor: &'a dyn Executor) -> Self {
        Self(Choices { executor: Some(executor), ..self.0 })
    }

    /// Reports progress there, for another thread to watch or to cancel.
    pub fn progress(self, progress: &'a Progress) -> Self {
        Self(Choices { progress: Some(progress), ..self.0 })
    }

    /// Checks the choices, and works out the start state and the list of faults.
    pub fn campaign(&self) -> Result<Campaign<'a>, RunError> {
        Campaign::new(self.0.clone())
    }

    /// Simulates the faults.
    pub fn run(&self) -> Result<Grade, RunError> {
        self.campaign()?.run()
    }

    /// Says why each undetected fault escaped. The grade must be one that this simulation gave.
    pub fn explain(&self, grade: &Grade) -> Result<Explanation, RunError> {
        let campaign = self.of_faults(grade.faults.clone(), self.0.watch.clone())?;
        Ok(campaign.unchecked_report(grade).into_explanation())
    }

    /// Simulates the good circuit alone, and gives its outputs at each vector.
    pub fn responses(&self) -> Result<Vectors, RunError> {
        Ok(self.without_faults()?.responses())
    }

    /// The same test on the good circuit alone.
    pub(super) fn without_faults(&self) -> Result<Campaign<'a>, RunError> {
        self.of_faults(FaultTable::new(self.0.model(), []), Watch::default())
    }

    /// The same test on those faults, whatever was chosen about speed.
    fn of_faults(&self, faults: FaultTable, watch: Watch) -> Result<Campaign<'a>, RunError> {
        let Choices { ref dut, test, init, init_undeclared, state, .. } = self.0;
        let plain =
            Self::on(dut, test).init(init).init_undeclared(init_undeclared).state(state).fault_model(faults.model());
        Campaign::new(Choices { faults: FaultChoice::Listed(faults), watch, ..plain.0 })
    }
}
