//! A simulation that has been checked and worked out.

use std::sync::Arc;

use stuckat_core::{Executor, RunError, StdThreads};
use stuckat_netlist::{Fault, Logic, Test};
use stuckat_run::{Job, Outcome, Plan, Run, Scheme, Snapshot};
use stuckat_shard::Identity;

use super::choices::{Choices, FaultChoice};
use super::grade::Grade;
use super::warning::Warning;
use crate::dut::Dut;
use crate::executors::available_threads;

/// One list of faults, in two circuits. The two are the same unless the device is under full scan.
#[derive(Clone)]
pub(crate) struct Faults {
    /// In the circuit as it was read, which names them.
    pub(crate) named: Arc<Vec<Fault>>,
    /// In the circuit that the test sees.
    pub(crate) tested: Arc<Vec<Fault>>,
}

impl Faults {
    fn new(dut: &Dut, named: Arc<Vec<Fault>>) -> Self {
        let moved = dut.full_scan().map(|scan| Arc::new(named.iter().map(|&fault| scan.fault(fault)).collect()));
        Self { tested: moved.unwrap_or_else(|| Arc::clone(&named)), named }
    }
}

/// A fault campaign: a device, a test, a start state and a list of faults that fit each other, and the means to run it.
/// [`Simulation::campaign`](super::Simulation::campaign) makes one.
pub struct Campaign<'a> {
    pub(crate) choices: Choices<'a>,
    pub(crate) start: Vec<Logic>,
    /// The faults of the whole job.
    pub(crate) all_faults: Faults,
    /// Those that are simulated here, which for a shard are fewer.
    pub(crate) faults: Faults,
    /// For a shard, their places in the whole job's list.
    pub(crate) rows: Option<Vec<usize>>,
    default_executor: StdThreads,
}

impl<'a> Campaign<'a> {
    pub(super) fn new(mut choices: Choices<'a>) -> Result<Self, RunError> {
        if let FaultChoice::Listed(faults) = choices.faults
            && Job::check_faults(choices.dut.circuit(), faults).is_err()
        {
            // They may be on a clock tree that the circuit has put aside.
            choices.dut = choices.dut.with_clock_faults();
        }
        let Choices { ref dut, test, .. } = choices;
        Plan::check_pair(choices.scheme, choices.engine)?;
        let start = choices.start_state()?;
        let named = match choices.faults {
            FaultChoice::Collapsed => dut.collapsed_faults(),
            FaultChoice::Uncollapsed => Arc::new(dut.circuit().all_faults()),
            FaultChoice::Listed(faults) => {
                Job::check_faults(dut.circuit(), faults)?;
                Arc::new(faults.to_vec())
            }
        };
        let all_faults = Faults::new(dut, named);
        let job = Job::new(dut.tested_circuit(), test, &start, &all_faults.tested)?.with_settings(choices.settings)?;
        let outputs = dut.tested_circuit().outputs().len();
        if choices.expected.is_some_and(|expected| expected.len() != test.len() || expected.width() != outputs) {
            return Err(RunError::InvalidJob(format!("each vector needs an expected response of {outputs} bits")));
        }

        let rows = choices.shard.map(|shard| shard.rows(&job));
        let faults = match &rows {
            Some(rows) => Faults::new(dut, Arc::new(rows.iter().map(|&row| all_faults.named[row]).collect())),
            None => all_faults.clone(),
        };
        let threads = choices.executor.map(Executor::threads).or(choices.threads).unwrap_or_else(available_threads);
        Ok(Self { choices, start, all_faults, faults, rows, default_executor: StdThreads::new(threads) })
    }

    /// The device.
    pub fn dut(&self) -> &Dut {
        &self.choices.dut
    }

    /// The faults that it simulates, in the device's circuit as it was read.
    pub fn faults(&self) -> &[Fault] {
        &self.faults.named
    }

    /// The question for its scheme, on the device's compiled model.
    pub fn job(&self) -> Job<'_> {
        let job = self.unwatched_job();
        self.choices.progress.map_or(job, |progress| job.with_progress(progress))
    }

    /// The same, for a caller that reports the progress itself.
    pub(crate) fn unwatched_job(&self) -> Job<'_> {
        self.job_on(&self.faults.tested).with_engine(self.choices.engine)
    }

    /// The same campaign with another test.
    pub(crate) fn with_test<'t>(&'t self, test: &'t Test) -> Result<Campaign<'t>, RunError> {
        Campaign::new(Choices { test, expected: None, progress: None, ..self.choices.clone() })
    }

    fn job_on<'j>(&'j self, faults: &'j [Fault]) -> Job<'j> {
        let job = Job::on(self.dut().model(), self.choices.test, &self.start, faults);
        job.and_then(|job| job.with_settings(self.choices.settings)).expect("it was checked when the campaign was made")
    }

    /// What tells the whole job from any other, for shards and checkpoints.
    pub(crate) fn identity(&self) -> Identity {
        let circuit = self.dut().circuit();
        // Full scan has no clock, so a design's plain form is all of it that counts.
        let scanned =
            circuit.plain_form().filter(|_| self.dut().full_scan().is_some() && !circuit.lists_clock_faults());
        Identity::new(scanned.unwrap_or(circuit), &self.all_faults.named, &self.job_on(&self.all_faults.tested))
    }

    /// Its scheme.
    pub fn scheme(&self) -> &'a dyn Scheme {
        self.choices.scheme
    }

    /// Its threads.
    pub fn executor(&self) -> &dyn Executor {
        self.choices.executor.unwrap_or(&self.default_executor)
    }

    /// What is doubtful about the choices themselves.
    pub fn warnings(&self) -> Vec<Warning> {
        let overridden = self.overridden_start_values();
        let init = self.choices.init.filter(|_| overridden > 0);
        init.map(|init| Warning::DeclaredStartOverridden { init, overridden }).into_iter().collect()
    }

    /// How many flip-flops `init` gives another value than the netlist declares.
    pub(super) fn overridden_start_values(&self) -> usize {
        let Some(init) = self.choices.init else { return 0 };
        let mut declared = self.dut().tested_circuit().start_state(None);
        // A value that the test itself gives is no loss by `init`.
        self.choices.state.iter().for_each(|&(flip_flop, _)| declared[flip_flop] = Logic::X);
        declared.into_iter().filter(|&value| value != Logic::X && value != init).count()
    }

    /// Simulates the faults.
    pub fn run(&self) -> Result<Grade, RunError> {
        self.grade(self.scheme().run(&self.job(), self.executor())?)
    }

    /// Screens the faults, and gives a run that stands before the first vector.
    pub fn begin(&self) -> Result<Run<'_>, RunError> {
        let job = self.job();
        Run::new(&job, Plan::of(self.scheme(), &job, self.executor().threads())?, self.executor())
    }

    /// A run that goes on from a snapshot of a campaign with the same device, test, start and faults.
    pub fn resume(&self, snapshot: &Snapshot) -> Result<Run<'_>, RunError> {
        let job = self.job();
        Run::resume(&job, Plan::of(self.scheme(), &job, self.executor().threads())?, self.executor(), snapshot)
    }

    /// Puts the outcome of its [job](Self::job) together with the faults.
    pub fn grade(&self, outcome: Outcome) -> Result<Grade, RunError> {
        let (scheme, found, wanted) = (self.scheme().name(), outcome.statuses.len(), self.faults().len());
        if found != wanted {
            return Err(RunError::InvalidJob(format!("scheme `{scheme}` gave {found} statuses for {wanted} faults")));
        }
        Ok(Grade {
            faults: Arc::clone(&self.faults.named),
            outcome,
            conditions: (self.choices.test.len(), self.start.clone()),
        })
    }
}
