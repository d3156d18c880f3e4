//! The ways to begin a run.

use std::time::{Duration, Instant};

use stuckat_core::{Executor, Progress, RunError, StdThreads};
use stuckat_kernel::engines::prepare_tables;
use stuckat_kernel::faults::{LiveFault, MemorySteps};

use super::state::Run;
use super::upsets::Upsets;
use crate::good_circuit::GoodCircuit;
use crate::groundwork::{Errand, Groundwork, Help, Needs};
use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::outcome::Outcome;
use crate::policy::{Batches, Plan};
use crate::screening::{SortedFaults, observable_until};
use crate::simulators::Simulators;
use crate::snapshot::Snapshot;

/// The screen reads the windows backwards, between two passes forwards. This much of them is kept for that.
const KEPT_FOR_SCREEN: usize = 128 << 20;

/// Long windows are for threads, which meet at each end. Short ones reuse their memory while it is in the cache.
const WINDOW_OF_ONE_THREAD: usize = 512;
const WINDOW_OF_THREADS: usize = 2048;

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
        Self::begin(job, plan, executor, false)
    }

    /// Takes a job from start to end. Nobody sees it on the way, so the faults need not wait for the screen.
    pub(crate) fn whole(job: &Job<'a>, plan: Plan<'a>, executor: &'a dyn Executor) -> Result<Outcome, RunError> {
        let overlaps = plan.does_chores && executor.threads() > 1;
        Self::begin(job, plan, executor, overlaps)?.finish()
    }

    fn begin(job: &Job<'a>, plan: Plan<'a>, executor: &'a dyn Executor, overlaps: bool) -> Result<Self, RunError> {
        let is_alone = plan.is_serial || executor.threads() == 1;
        let window_len = if is_alone { WINDOW_OF_ONE_THREAD } else { plan.window_len.unwrap_or(WINDOW_OF_THREADS) };
        let kept_bytes = if job.is_screened() { KEPT_FOR_SCREEN } else { 0 };
        let memory = Memory { longest_window: Some(window_len), kept_bytes, notes_values: true, ..Memory::default() };
        let mut run = Self::empty(job, plan, executor, memory)?;
        if job.has_upsets() {
            run.upsets.replace(job, (0..job.faults().len() as u32).collect());
            run.wave_faults = if run.lowered.is_plain() { 0 } else { job.faults().len() };
        } else {
            let faults = run.lay_groundwork(overlaps)?;
            run.live = faults.live(&run.job, run.good.groundwork.take_screen().as_ref());
            run.screened_out = job.faults().len() - run.live.len();
            run.wave_faults = run.live.iter().filter(|fault| fault.site().is_in_waves()).count();
        }
        run.announce_work();
        Ok(run)
    }

    /// Sorts the faults and, unless it `overlaps` with their simulation, takes the support screen to its end.
    fn lay_groundwork(&mut self, overlaps: bool) -> Result<SortedFaults, RunError> {
        let Self { job, lowered, executor, good: GoodCircuit { groundwork, .. }, .. } = &*self;
        let (began, good_before, has_state) = (Instant::now(), groundwork.good_time(), !lowered.start().is_empty());
        let take_screen = (job.is_screened() && has_state).then(|| groundwork.expect_screen(executor.threads()));
        let (mut faults, mut errands) = (SortedFaults::default(), Vec::<Errand<'_>>::new());
        if executor.threads() > 1 {
            groundwork.want(0);
            errands.extend(has_state.then(|| Box::new(|| prepare_tables(lowered.program())) as Errand<'_>));
        }
        errands.push(Box::new(|| {
            faults = SortedFaults::new(job, lowered);
            take_screen.into_iter().for_each(|take| take(faults.new_screen(job, lowered)));
        }));
        let is_cancelled = || job.progress().is_some_and(Progress::is_cancelled);
        let is_enough = || is_cancelled() || if overlaps { groundwork.has_wanted() } else { groundwork.is_settled() };
        groundwork.work_until(*executor, errands, is_enough)?;
        if is_cancelled() && groundwork.is_screening() {
            return Err(RunError::Cancelled);
        }
        let (all, good) = (began.elapsed(), groundwork.good_time() - good_before);
        self.good.time += good.min(all);
        self.screen_time += all.saturating_sub(good);
        Ok(faults)
    }

    /// Ends a screen that the faults have overtaken, so that what it reports does not depend on the threads' pace.
    pub(super) fn end_groundwork(&mut self) -> Result<(), RunError> {
        let (groundwork, began) = (&self.good.groundwork, Instant::now());
        if groundwork.is_screening() {
            let is_cancelled = || self.job.progress().is_some_and(Progress::is_cancelled);
            groundwork.work_until(self.executor, Vec::new(), || groundwork.is_settled() || is_cancelled())?;
        } else {
            groundwork.settle_here();
        }
        if let Some(screen) = groundwork.screened() {
            let is_ruled_out = |fault: &&_| observable_until(screen, self.lowered.site(**fault)) == 0;
            self.screened_out = self.job.faults().iter().filter(is_ruled_out).count();
        }
        self.screen_time += began.elapsed();
        Ok(())
    }

    /// A run with no faults, for nothing but [`screen_all`](Self::screen_all).
    #[doc(hidden)]
    pub fn for_screen(job: &Job<'a>, executor: &'a dyn Executor) -> Result<Self, RunError> {
        let longest_window = Some(WINDOW_OF_ONE_THREAD);
        let memory = Memory { longest_window, kept_bytes: KEPT_FOR_SCREEN, notes_values: true, ..Memory::default() };
        Self::empty(job, Plan::new(Batches::ONE_PER_THREAD), executor, memory)
    }

    /// Runs the support screen, and gives each of the job's faults the vector until which the test can observe it.
    #[doc(hidden)]
    pub fn screen_all(&mut self) -> Result<Vec<u32>, RunError> {
        let (faults, screen) = (self.lay_groundwork(false)?, self.good.groundwork.take_screen());
        let until = |&site| screen.as_ref().map_or(u32::MAX, |screen| observable_until(screen, site));
        let all: Vec<u32> = faults.sites.iter().map(until).collect();
        self.screened_out = all.iter().filter(|&&vector| vector == 0).count();
        self.wave_faults = faults.sites.iter().filter(|site| site.is_in_waves()).count();
        Ok(all)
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
        let (program, window_len) = (lowered.program(), longest_window.unwrap_or(usize::MAX));
        let prepares_blocks = job.engine().group_capacity().is_some() && !lowered.start().is_empty();
        let needs = Needs { window_len, kept_bytes, notes_values, prepares_blocks };
        let good = GoodCircuit::new(Groundwork::new(&lowered, job.settings(), needs));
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
