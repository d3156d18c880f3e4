//! Does tasks. A worker keeps nothing of a batch between them, so any worker can go on with any fault.

use std::time::{Duration, Instant};

use stuckat_core::{Executor, RunError};
use stuckat_run::{FaultProgress, Job, Memory, Outcome, Plan, Run, Scheme};

use crate::task::{Reply, Task};

/// The vectors in a window. It is short, so that a batch can be taken up anywhere at little cost.
const WINDOW: usize = 512;

/// The memory for windows that are kept. Later ones are simulated again when a batch comes back to them.
const KEPT_BYTES: usize = 256 << 20;

/// The fewest vectors between two looks at the clock.
const SHORTEST_STEP: usize = 32;

/// One process's part in a job.
pub struct Worker<'a> {
    job: Job<'a>,
    scheme: &'a dyn Scheme,
    executor: &'a dyn Executor,
    /// Takes each batch in turn. There is none if the scheme takes whole jobs only.
    run: Option<Run<'a>>,
    /// What was measured outside that run.
    measured: Outcome,
    /// The vectors between two looks at the clock. A step ends a round, so it grows while the time slices allow.
    step: usize,
}

impl<'a> Worker<'a> {
    /// A worker for the job, which should have been made [on a model](Job::on).
    pub fn new(job: Job<'a>, scheme: &'a dyn Scheme, executor: &'a dyn Executor) -> Result<Self, RunError> {
        Plan::check_pair(scheme, job.engine())?;
        let memory =
            Memory { longest_window: Some(WINDOW), kept_bytes: KEPT_BYTES, notes_values: true, ..Memory::default() };
        let run = scheme.plan(&job, executor.threads()).map(|plan| Run::empty(&job, plan, executor, memory));
        Ok(Self { job, scheme, executor, run: run.transpose()?, measured: Outcome::default(), step: SHORTEST_STEP })
    }

    /// Does a task of the job's coordinator.
    pub fn run(&mut self, task: Task) -> Result<Reply, RunError> {
        match task {
            Task::Screen(vectors) => self.screen(vectors).map(Reply::Screened),
            Task::TimeSlice(faults, time) => self.advance_for(&faults, time).map(Reply::Advanced),
            Task::Whole(indices) => {
                let faults: Vec<_> = indices.iter().map(|&index| self.job.faults()[index]).collect();
                let outcome = self.scheme.run(&self.job.with_faults(&faults)?, self.executor)?;
                let done = indices.into_iter().zip(outcome.statuses.iter().copied().map(FaultProgress::done)).collect();
                self.measured.add_measurements(outcome);
                Ok(Reply::Advanced(done))
            }
        }
    }

    /// Spends an idle moment on the good circuit, for tasks to come. Gives false if there is no more of that to do.
    pub fn look_ahead(&mut self) -> bool {
        self.run.as_mut().is_some_and(Run::look_ahead)
    }

    /// The times and statistics of its tasks so far, in an outcome with no statuses.
    pub fn measurements(&self) -> Outcome {
        let mut outcome = self.measured.clone();
        self.run.iter().for_each(|run| outcome.add_measurements(run.measurements()));
        outcome
    }

    fn screen(&mut self, vectors: usize) -> Result<Vec<u32>, RunError> {
        if let Some(run) = self.run.as_mut().filter(|_| vectors >= self.job.test().len()) {
            return run.screen_all();
        }
        let start_of_test = self.job.test().first(vectors);
        let mut run = Run::for_screen(&self.job.with_test(&start_of_test)?, self.executor)?;
        let observable_until = run.screen_all()?;
        // Only its time says anything about the whole test.
        let mut measured = Outcome::default();
        measured.phases = run.measurements().phases;
        self.measured.add_measurements(measured);
        Ok(observable_until)
    }

    fn advance_for(
        &mut self,
        faults: &[(usize, FaultProgress)],
        time: Duration,
    ) -> Result<Vec<(usize, FaultProgress)>, RunError> {
        let began = Instant::now();
        let cannot_pause = || RunError::InvalidJob(format!("the scheme `{}` cannot pause", self.scheme.name()));
        let run = self.run.as_mut().ok_or_else(cannot_pause)?;
        run.load_progress(faults.iter().map(|(index, progress)| (*index, progress)))?;
        while run.has_faults_left() && run.position() < self.job.test().len() {
            let (from, step_began) = (run.position(), Instant::now());
            // The first vectors cost the most, since no fault has been dropped yet. Without state, lanes hold vectors.
            let step = if self.job.start().is_empty() {
                WINDOW
            } else {
                self.step.min(from.max(SHORTEST_STEP).next_power_of_two())
            };
            run.advance((from + 1).next_multiple_of(step) - from)?;
            if step_began.elapsed() < time {
                self.step = WINDOW.min(2 * step);
            } else if step_began.elapsed() > 4 * time {
                self.step = SHORTEST_STEP.max(step / 2);
            }
            if began.elapsed() >= time {
                break;
            }
        }
        Ok(run.progress().collect())
    }
}
