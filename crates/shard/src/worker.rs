//! Does tasks. A worker keeps nothing of a batch between them, so any worker can go on with any fault.

use std::time::{Duration, Instant};

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme};
use stuckat_kernel::{GoodMachine, LiveFault, Plan, Program, Simulator, Simulators, Trace, Windows, deal_shares};

use crate::{Reply, Standing, Task};

/// Vectors in a window.
const WINDOW: usize = 512;
/// The memory for windows that are kept. Later ones are simulated again when a batch comes back to them.
const KEPT_BYTES: usize = 256 << 20;
const SHARES_PER_THREAD: usize = 2;
/// With more faults than this for each thread, a whole window is too long to go without a look at the clock.
const MANY_FAULTS: usize = 4096;

/// Whether a scheme's faults can pause in mid-test. Only `auto` leaves the way to us; any other is run as it is.
pub fn can_pause(scheme: &dyn Scheme) -> bool {
    scheme.name() == "auto"
}

/// One process's part in a job.
pub struct Worker<'a> {
    job: Job<'a>,
    program: &'a Program,
    scheme: &'a dyn Scheme,
    executor: &'a dyn Executor,
    simulators: Simulators<'a>,
    windows: Windows<'a>,
    /// The window that was used last, with all that has been worked out in it.
    current: Option<Trace>,
    /// For each fault, its place in the order that packs best, and its site.
    fresh: Vec<(usize, LiveFault)>,
    measured: Outcome,
}

impl<'a> Worker<'a> {
    /// A worker for the job, on the program of its circuit.
    pub fn new(
        job: Job<'a>,
        program: &'a Program,
        scheme: &'a dyn Scheme,
        executor: &'a dyn Executor,
    ) -> Result<Self, RunError> {
        let mut unscreened = job.settings();
        unscreened.screen = false;
        let sorted = Plan::new(&job.with_settings(unscreened)?, program).take_faults();
        let mut fresh: Vec<_> = sorted.into_iter().enumerate().collect();
        fresh.sort_unstable_by_key(|(_, fault)| fault.index());
        let simulators = Simulators::new(executor, move || Simulator::new(program, job.settings()));
        let windows = Windows::new(GoodMachine::new(program, job.test(), job.start()), WINDOW, KEPT_BYTES);
        Ok(Self {
            job,
            program,
            scheme,
            executor,
            simulators,
            windows,
            current: None,
            fresh,
            measured: Outcome::default(),
        })
    }

    /// Does a task of the job's [`Dispatcher`](crate::Dispatcher).
    pub fn run(&mut self, task: Task) -> Result<Reply, RunError> {
        match task {
            Task::Screen(vectors) => self.screen(vectors).map(Reply::Horizons),
            Task::Leg(faults, time) => self.leg(faults, time).map(Reply::Standings),
            Task::Whole(numbers) => {
                let faults: Vec<_> = numbers.iter().map(|&number| self.job.faults()[number]).collect();
                let outcome = self.scheme.run(&self.job.with_faults(&faults)?, self.executor)?;
                let done = numbers.into_iter().zip(outcome.statuses.iter().copied().map(Standing::done)).collect();
                self.add_measurements(outcome);
                Ok(Reply::Standings(done))
            }
        }
    }

    /// Spends an idle moment on the good circuit, for tasks to come. Gives false if there is no more of that to do.
    pub fn look_ahead(&mut self) -> bool {
        let began = Instant::now();
        let did_some = can_pause(self.scheme) && self.windows.look_ahead();
        self.add_time("good", began.elapsed());
        did_some
    }

    /// The time that the tasks so far spent in each phase, and what they saw of the good circuit. It has no statuses.
    pub fn measured(&self) -> &Outcome {
        &self.measured
    }

    fn screen(&mut self, vectors: usize) -> Result<Vec<u32>, RunError> {
        let Self { job, .. } = *self;
        let start_of_test = (vectors < job.test().len()).then(|| job.test().first(vectors));
        let test = start_of_test.as_ref().unwrap_or(job.test());
        let job = Job::new(job.circuit(), test, job.start(), job.faults())?.with_settings(job.settings())?;
        let mut plan = Plan::on(&job, self.program, self.executor)?;
        let mut horizons = vec![0; job.faults().len()];
        plan.take_faults().iter().for_each(|fault| horizons[fault.index()] = fault.horizon());
        let mut measured = plan.finish([]);
        measured.good_values.take_if(|_| start_of_test.is_some());
        self.add_measurements(measured);
        Ok(horizons)
    }

    fn leg(&mut self, faults: Vec<(usize, Standing)>, time: Duration) -> Result<Vec<(usize, Standing)>, RunError> {
        let (began, mut good_time) = (Instant::now(), Duration::ZERO);
        let is_large = faults.len() > MANY_FAULTS * self.executor.threads() && !self.job.start().is_empty();
        let (mut shares, end) = (self.share_out(faults)?, self.job.test().len());
        loop {
            let positions = || shares.iter().flatten().map(|&(at, _)| at as usize);
            let Some(from) = positions().min().filter(|&from| from < end) else { break };
            // Faults that are further on join in when the others have caught up with them.
            let joining = positions().filter(|&at| at > from).min().unwrap_or(end);
            let step = if is_large { from.clamp(WINDOW / 16, WINDOW / 4).next_power_of_two() } else { WINDOW };
            let to = (from + 1).next_multiple_of(step).min(joining).min(end);

            let before = Instant::now();
            self.current.take_if(|trace| !trace.vectors().contains(&from));
            let trace =
                &*self.current.get_or_insert_with(|| self.windows.get(from / WINDOW).expect("it is in the test"));
            good_time += before.elapsed();
            self.simulators.prepare(trace)?;
            self.simulators.for_each(&mut shares, |simulator, share| {
                let due = share.iter_mut().filter(|(at, _)| *at as usize == from);
                simulator.run(trace, from..to, due.map(|(_, fault)| fault));
                for (at, fault) in share.iter_mut().filter(|(at, _)| *at as usize == from) {
                    *at = if to == end || simulator.is_finished(fault, to) { Standing::DONE } else { to as u32 };
                }
            })?;
            if began.elapsed() >= time {
                break;
            }
        }
        let standing = |&(at, ref fault): &(u32, LiveFault)| match at {
            Standing::DONE => Standing::done(fault.status()),
            _ => Standing { at, horizon: None, status: fault.status(), differences: fault.differences().collect() },
        };
        let standings = shares.iter().flatten().map(|entry| (entry.1.index(), standing(entry))).collect();
        self.add_time("good", good_time);
        self.add_time("faults", began.elapsed().saturating_sub(good_time));
        Ok(standings)
    }

    /// The faults with the vectors that they stand at, in shares for the threads.
    fn share_out(&self, mut faults: Vec<(usize, Standing)>) -> Result<Vec<Vec<(u32, LiveFault)>>, RunError> {
        faults.sort_unstable_by_key(|&(number, _)| self.fresh[number].0);
        let threads = self.executor.threads();
        let wanted = if threads == 1 {
            1
        } else {
            (faults.len() / Simulator::GROUP).clamp(threads, threads * SHARES_PER_THREAD)
        };
        let resume = |(number, Standing { at, horizon, status, differences }): (usize, Standing)| {
            Some((at, self.fresh[number].1.resumed(self.program, horizon.unwrap_or(u32::MAX), status, &differences)?))
        };
        let misfit = || RunError::InvalidJob("a fault's saved state does not fit the circuit".to_owned());
        Ok(deal_shares(faults.into_iter().map(resume).collect::<Option<_>>().ok_or_else(misfit)?, wanted))
    }

    fn add_measurements(&mut self, outcome: Outcome) {
        outcome.phases.into_iter().for_each(|(phase, time)| self.add_time(phase, time));
        self.measured.good_values = self.measured.good_values.take().or(outcome.good_values);
    }

    fn add_time(&mut self, phase: &'static str, time: Duration) {
        match self.measured.phases.iter_mut().find(|(other, _)| *other == phase) {
            Some((_, sum)) => *sum += time,
            None => self.measured.phases.push((phase, time)),
        }
    }
}
