//! The ways to begin a run.

use std::time::{Duration, Instant};

use stuckat_core::{Executor, RunError, StdThreads};
use stuckat_kernel::faults::{LiveFault, MemorySteps};
use stuckat_kernel::good::{ValuesSeen, Windows};

use super::state::Run;
use super::upsets::Upsets;
use crate::good_circuit::GoodCircuit;
use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::policy::Plan;
use crate::screening::screened_faults;
use crate::simulators::Simulators;
use crate::snapshot::Snapshot;

/// The screen reads the windows backwards, between two passes forwards. This much of them is kept for that.
const KEPT_FOR_SCREEN: usize = 128 << 20;

/// Long windows are for threads, which meet at each end. Short ones reuse their memory while it is in the cache.
const WINDOW_OF_ONE_THREAD: usize = 512;

static CALLING_THREAD: StdThreads = StdThreads::new(1);

/// How a run holds the good circuit and its threads' simulators.
#[derive(Default)]
pub struct Memory {
    /// A bound on the vectors in a window, below the one that the circuit's size sets. It must be a multiple of 64.
    pub longest_window: Option<usize>,
    /// The memory for windows that are needed again. Any others are simulated again.
    pub kept_bytes: usize,
    /// Whether to note the values of the good circuit, for [`Outcome::good_values`](crate::Outcome::good_values).
    pub notes_values: bool,
    /// Whether the faults will go on to a further test, so that this one alone cannot show any to be undetectable.
    pub is_open_ended: bool,
    /// Those of an earlier run, if there was one.
    pub simulators: Simulators,
}

impl<'a> Run<'a> {
    /// Screens the job's faults, and stands before the first vector. [`Plan::of`] gives a scheme's plan.
    pub fn new(job: &Job<'a>, plan: Plan<'a>, executor: &'a dyn Executor) -> Result<Self, RunError> {
        let kept_bytes = if job.is_screened() { KEPT_FOR_SCREEN } else { 0 };
        let longest_window = (plan.is_serial || executor.threads() == 1).then_some(WINDOW_OF_ONE_THREAD);
        let memory = Memory { longest_window, kept_bytes, notes_values: true, ..Memory::default() };
        let mut run = Self::empty(job, plan, executor, memory)?;
        if job.has_upsets() {
            run.upsets.replace(job, (0..job.faults().len() as u32).collect());
            run.wave_faults = if run.lowered.is_plain() { 0 } else { job.faults().len() };
            run.announce_work();
            return Ok(run);
        }
        let began = Instant::now();
        run.live = screened_faults(job, &run.lowered, &mut run.good, run.plan.needs_trace, run.executor)?;
        run.screened_out = job.faults().len() - run.live.len();
        run.wave_faults = run.live.iter().filter(|fault| fault.site().is_in_waves()).count();
        run.screen_time = began.elapsed().saturating_sub(run.good.time());
        run.announce_work();
        Ok(run)
    }

    /// Goes on from a snapshot of a job with the same circuit, test, start and faults. All else may differ.
    pub fn resume(
        job: &Job<'a>,
        plan: Plan<'a>,
        executor: &'a dyn Executor,
        snapshot: &Snapshot,
    ) -> Result<Self, RunError> {
        if !snapshot.may_be_of(job) {
            return Err(RunError::InvalidJob("the snapshot is of another job".to_owned()));
        }
        let mut run = Self::empty(job, plan, executor, Memory::default())?;
        run.load_progress(snapshot.faults().iter().enumerate())?;
        run.announce_work();
        Ok(run)
    }

    fn announce_work(&self) {
        let vectors_left = |fault: &LiveFault| (self.job.test().len() - fault.next_vector()) as u64;
        let after_strike = |index| self.job.test().len() as u64 - u64::from(self.job.strikes()[index]);
        let work = self.live.iter().map(vectors_left).chain(self.upsets.waiting().map(after_strike));
        if let Some(progress) = self.job.progress() {
            progress.expect(work.sum());
        }
    }

    /// A run with no faults in it yet.
    #[doc(hidden)]
    pub fn empty(job: &Job<'a>, plan: Plan<'a>, executor: &'a dyn Executor, memory: Memory) -> Result<Self, RunError> {
        let mut settings = job.settings();
        settings.drop_detected &= !plan.records_syndromes;
        let job = job.with_settings(settings)?.with_engine(plan.engine.unwrap_or(job.engine()));
        let executor = if plan.is_serial { &CALLING_THREAD } else { executor };
        let Memory { longest_window, kept_bytes, notes_values, is_open_ended, mut simulators } = memory;
        simulators.make_room(executor.threads());

        let mut wave_simulators = Simulators::default();
        wave_simulators.make_room(executor.threads());
        let lowered = LoweredJob::new(&job);
        let (program, test_len, machine) = (lowered.program(), job.test().len(), lowered.good_machine());
        let window_len = machine.longest_window().min(longest_window.unwrap_or(usize::MAX));
        // The window in hand stays in memory anyway.
        let windows = Windows::new(machine, window_len, if test_len > window_len { kept_bytes } else { 0 });
        let good = GoodCircuit::new(program, windows, notes_values.then(|| ValuesSeen::new(program, test_len)));
        let follows_memories = plan.uses_engine && job.engine().follows_memories();
        let memory_steps = (!follows_memories && !program.memories().is_empty()).then(|| MemorySteps::new(program));
        Ok(Self {
            job,
            lowered,
            plan,
            executor,
            simulators,
            wave_simulators,
            good,
            memory_steps,
            is_open_ended,
            wants_stop: None,
            position: 0,
            live: Vec::new(),
            finished: Vec::new(),
            finished_sightings: Vec::new(),
            upsets: Upsets::default(),
            syndromes: Vec::new(),
            screened_out: 0,
            wave_faults: 0,
            screen_time: Duration::ZERO,
            fault_time: Duration::ZERO,
            failure: None,
        })
    }
}
