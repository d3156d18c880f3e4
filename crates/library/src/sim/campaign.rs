//! A simulation that has been checked and worked out.

use std::sync::{Arc, OnceLock};

use stuckat_core::{Executor, RunError, StdThreads};
use stuckat_netlist::{AnyFault, Fault, FaultModel, FaultTable, Goal, Logic, NetId, Observers, Probe, Rig, Test};
use stuckat_report::Sample;
use stuckat_run::{Job, Model, Outcome, Plan, Run, Scheme, Snapshot};
use stuckat_shard::{Checkpoint, Identity, Shard};

use super::choices::{Choices, FaultChoice};
use super::grade::Grade;
use super::selection::invalid;
use super::warning::Warning;
use crate::dut::Dut;
use crate::executors::available_threads;

const CHECKED: &str = "it was checked when the campaign was made";

/// A fault campaign: a device, a test, a start state and a list of faults that fit each other, and the means to run it.
/// [`Simulation::campaign`](super::Simulation::campaign) makes one.
pub struct Campaign<'a> {
    pub(crate) choices: Choices<'a>,
    pub(crate) start: Vec<Logic>,
    /// The faults of the whole job, in the circuit as it was read, and what they are a sample of.
    pub(super) all: FaultTable,
    pub(super) sample: Option<Sample>,
    /// Those that its report is about, which for a shard are fewer, and then their places among all.
    pub(super) own: FaultTable,
    pub(super) rows: Option<Vec<usize>>,
    /// Those that are simulated, which after earlier tests are fewer, and then their places among its own.
    simulated: FaultTable,
    pub(super) simulated_rows: Option<Vec<usize>>,
    /// Their carriers, in the circuit that the test sees.
    tested: Arc<Vec<Fault>>,
    pub(super) observers: Option<Observers>,
    pub(super) goal: Goal,
    /// The good circuit, if it has a launch cycle.
    launched: Option<Model>,
    /// What stands for the question, if it has observers.
    observed: Option<(Model, Rig)>,
    /// The same with the delays, if it has transition faults. A run in stages never needs it.
    delayed: OnceLock<(Model, Rig)>,
    default_executor: StdThreads,
}

impl<'a> Campaign<'a> {
    pub(super) fn new(mut choices: Choices<'a>) -> Result<Self, RunError> {
        if let FaultChoice::Listed(faults) = &choices.faults
            && Job::check_faults(choices.dut.circuit(), faults.carriers()).is_err()
        {
            // They may be on a clock tree that the circuit has put aside.
            choices.dut = choices.dut.with_clock_faults();
        }
        let (dut, test, model) = (&choices.dut, choices.test, choices.model());
        Plan::check_pair(choices.scheme, choices.engine)?;
        if model == FaultModel::Upset && dut.full_scan().is_some() {
            return Err(invalid(
                "--full-scan does not work with upsets: every vector sets the flip-flops anew".to_owned(),
            ));
        }
        let start = choices.start_state()?;
        let plain = Job::new(dut.tested_circuit(), test, &start, &[])?.with_settings(choices.settings)?;
        let outputs = dut.tested_circuit().outputs().len();
        if choices.expected.is_some_and(|expected| expected.len() != test.len() || expected.width() != outputs) {
            return Err(invalid(format!("each vector needs an expected response of {outputs} bits")));
        }

        let launched = choices.launched(dut.tested_circuit()).map(|circuit| Model::new(&circuit));
        let good = launched.as_ref().map_or(Ok(plain), |model| Job::on(model, test, &start, &[]))?;
        let observers = choices.watch.observers(dut.circuit(), &good)?;
        let goal = choices.watch.goal(observers.as_ref());
        choices.earlier.map_or(Ok(()), |earlier| earlier.check(model, goal.has_alarms()))?;

        let (all, sample) = choices.select(&inner_nets(observers.as_ref()))?;
        let whole_job = choices.tested_faults(&all);
        plain.with_faults(&whole_job)?.with_strikes(all.strikes())?;
        let rows = choices.shard.map(|shard| plain.with_faults(&whole_job).map(|job| shard.rows(&job))).transpose()?;
        let own = rows.as_ref().map_or_else(|| all.clone(), |rows| all.pick(rows));
        let simulated_rows: Option<Vec<usize>> = choices
            .earlier
            .map(|earlier| (0..own.len()).filter(|&row| !earlier.has_settled(own.get(row), goal.detections)).collect());
        let simulated = simulated_rows.as_ref().map_or_else(|| own.clone(), |rows| own.pick(rows));
        let tested = if simulated.len() == all.len() { whole_job } else { choices.tested_faults(&simulated) };

        let observed = observers.as_ref().map(|observers| compiled(rig_of(&good, &tested).observed_by(observers)));
        let threads = choices.executor.map(Executor::threads).or(choices.threads).unwrap_or_else(available_threads);
        let default_executor = StdThreads::new(threads);
        let campaign = Self {
            choices,
            start,
            all,
            sample,
            own,
            rows,
            simulated,
            simulated_rows,
            tested,
            observers,
            goal,
            launched,
            observed,
            delayed: OnceLock::new(),
            default_executor,
        };
        if goal != Goal::STATUS || model == FaultModel::Upset {
            // Only a run knows of these, so the scheme must have a plan.
            drop(Plan::of(campaign.scheme(), &campaign.undelayed_job(), threads)?);
        }
        Ok(campaign)
    }

    /// The device.
    pub fn dut(&self) -> &Dut {
        &self.choices.dut
    }

    /// The faults that it simulates, in the device's circuit as it was read. Those of another model are given as
    /// stuck-at faults on their lines.
    pub fn faults(&self) -> &[Fault] {
        self.simulated.carriers()
    }

    /// The same faults, whatever their model.
    pub fn any_faults(&self) -> impl ExactSizeIterator<Item = AnyFault> {
        self.simulated.iter()
    }

    /// The question for its scheme, on the device's compiled model. With observers or transition faults it is about a
    /// circuit that is derived from the device's, and has all its nets.
    pub fn job(&self) -> Job<'_> {
        self.watched(self.unwatched_job())
    }

    pub(super) fn watched<'j>(&'j self, job: Job<'j>) -> Job<'j> {
        self.choices.progress.map_or(job, |progress| job.with_progress(progress))
    }

    /// The same, for a caller that reports the progress itself.
    pub(crate) fn unwatched_job(&self) -> Job<'_> {
        let job = self.undelayed_job();
        if self.own.model() != FaultModel::Transition {
            return job;
        }
        let (model, rig) =
            self.delayed.get_or_init(|| compiled(rig_of(&job, job.faults()).with_delays(self.choices.launch())));
        self.chosen(Job::on(model, &rig.test, &rig.start, &rig.faults))
    }

    /// The same, but with each transition fault as the stuck-at fault on its line. The good circuit is no different.
    pub(super) fn undelayed_job(&self) -> Job<'_> {
        self.chosen(match &self.observed {
            Some((model, rig)) => Job::on(model, &rig.test, &rig.start, &rig.faults),
            None => self.good_job().with_faults(&self.tested),
        })
    }

    /// Gives a job the campaign's settings, goal and engine.
    pub(super) fn chosen<'j>(&'j self, job: Result<Job<'j>, RunError>) -> Job<'j> {
        let job = job.and_then(|job| job.with_settings(self.choices.settings)?.with_strikes(self.simulated.strikes()));
        job.expect(CHECKED).with_goal(self.goal).with_engine(self.choices.engine)
    }

    /// The same campaign with another test.
    pub(crate) fn with_test<'t>(&'t self, test: &'t Test) -> Result<Campaign<'t>, RunError> {
        Campaign::new(Choices { test, expected: None, progress: None, ..self.choices.clone() })
    }

    /// The test on the good circuit, with all its outputs.
    pub(crate) fn good_job(&self) -> Job<'_> {
        let model = self.launched.as_ref().unwrap_or_else(|| self.dut().model());
        let job = Job::on(model, self.choices.test, &self.start, &[]);
        job.and_then(|job| job.with_settings(self.choices.settings)).expect(CHECKED)
    }

    /// Whether it asks only which stuck-at faults show at the outputs.
    pub(crate) fn is_plain(&self) -> bool {
        self.own.model() == FaultModel::StuckAt
            && self.observers.is_none()
            && self.choices.watch.detections.is_none()
            && self.choices.earlier.is_none()
    }

    /// Whether the circuit's own classes of equivalent faults hold for it.
    pub(super) fn has_usual_classes(&self) -> bool {
        self.own.model() == FaultModel::StuckAt && inner_nets(self.observers.as_ref()).is_empty()
    }

    /// What tells the whole job from any other, for shards.
    pub(crate) fn identity(&self) -> Identity {
        self.identity_of(&self.all)
    }

    /// Whose snapshots its checkpoints hold.
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        match self.choices.shard.filter(|_| self.is_plain()) {
            Some(shard) => Checkpoint { identity: self.identity(), shard, rows: self.rows.clone() },
            None => Checkpoint { identity: self.identity_of(&self.simulated), shard: Shard::WHOLE, rows: None },
        }
    }

    fn identity_of(&self, faults: &FaultTable) -> Identity {
        let (circuit, tested) = (self.dut().circuit(), self.choices.tested_faults(faults));
        // Full scan has no clock, so a design's plain form is all of it that counts.
        let scanned =
            circuit.plain_form().filter(|_| self.dut().full_scan().is_some() && !circuit.lists_clock_faults());
        let job = Job::new(self.dut().tested_circuit(), self.choices.test, &self.start, &tested).expect(CHECKED);
        let identity = Identity::new(scanned.unwrap_or(circuit), faults.carriers(), &job);
        // A saved state may have a flip-flop for each transition fault, so their order counts too.
        let names = faults.iter().map(|fault| circuit.any_fault_name(fault).to_string());
        if self.is_plain() { identity } else { identity.with_facts(self.further_facts().into_iter().chain(names)) }
    }

    pub(super) fn simulated(&self) -> &FaultTable {
        &self.simulated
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
        let has_stages = self.own.model() == FaultModel::Transition && self.choices.launch().is_none();
        self.grade(if has_stages { self.run_in_stages() } else { self.scheme().run(&self.job(), self.executor()) }?)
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
        let outcome = self.checked(outcome, &self.undelayed_job())?;
        Ok(Grade { faults: self.simulated.clone(), outcome, conditions: (self.choices.test.len(), self.start.clone()) })
    }

    /// Fails if the scheme has not answered all that the job asks.
    pub(super) fn checked(&self, outcome: Outcome, job: &Job<'_>) -> Result<Outcome, RunError> {
        let (scheme, found, wanted) = (self.scheme().name(), outcome.statuses.len(), job.faults().len());
        if found != wanted {
            return Err(RunError::InvalidJob(format!("scheme `{scheme}` gave {found} statuses for {wanted} faults")));
        }
        if job.has_sightings() && outcome.sightings.len() != wanted {
            return Err(invalid(format!("scheme `{scheme}` gave statuses alone, and this job asks for more")));
        }
        Ok(outcome)
    }
}

fn rig_of(job: &Job<'_>, faults: &[Fault]) -> Rig {
    Rig {
        circuit: job.circuit().clone(),
        test: job.test().clone(),
        start: job.start().to_vec(),
        faults: faults.to_vec(),
    }
}

fn compiled(rig: Rig) -> (Model, Rig) {
    (Model::new(&rig.circuit), rig)
}

/// The nets that are observed or are alarms, and are not outputs.
fn inner_nets(observers: Option<&Observers>) -> Vec<NetId> {
    let probes = observers.into_iter().flat_map(|observers| observers.observed.iter().chain(&observers.alarms));
    probes.filter_map(|&probe| if let Probe::Net(net) = probe { Some(net) } else { None }).collect()
}
