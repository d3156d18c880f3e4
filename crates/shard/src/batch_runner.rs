//! One worker's way through the batches of a job.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;
use std::time::Instant;

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, lock};
use stuckat_kernel::{LiveFault, Plan, Program, Simulator, Trace};
use stuckat_netlist::Status;

/// The most memory that the record of the good circuit may take. A longer test is simulated again for each batch.
const MOST_TRACE_BYTES: usize = 1 << 30;
const RUNS_PER_THREAD: usize = 8;

/// Simulates stretches of a job's fault list.
pub struct BatchRunner<'a> {
    job: Job<'a>,
    scheme: &'a dyn Scheme,
    executor: &'a dyn Executor,
    prepares: bool,
    prepared: Option<Prepared>,
}

impl<'a> BatchRunner<'a> {
    /// A runner that gives each batch to the scheme.
    ///
    /// If there may be many batches and the scheme is `auto`, which leaves the choice to us, the good circuit is
    /// instead simulated and screened once for all of them.
    pub fn new(job: Job<'a>, scheme: &'a dyn Scheme, executor: &'a dyn Executor, many_batches: bool) -> Self {
        let sources = job.circuit().inputs().len() + job.circuit().flip_flops().len();
        let fits = (sources + 16).saturating_mul(job.test().len()) / 4 <= MOST_TRACE_BYTES;
        Self { job, scheme, executor, prepares: many_batches && fits && scheme.name() == "auto", prepared: None }
    }

    /// The statuses of those faults, and the time that this call spent in each phase.
    pub fn run(&mut self, batch: Range<usize>) -> Result<Outcome, RunError> {
        let outside = || RunError::InvalidJob("a batch lies outside the fault list".to_owned());
        let faults = self.job.faults().get(batch.clone()).ok_or_else(outside)?;
        if !self.prepares {
            return self.scheme.run(&self.job.with_faults(faults)?, self.executor);
        }
        let mut outcome = Outcome::default();
        let prepared = self.prepared.get_or_insert_with(|| Prepared::new(&self.job, &mut outcome));
        let began = Instant::now();
        let live: Vec<_> = prepared.faults.iter().filter(|fault| batch.contains(&fault.index())).cloned().collect();
        outcome.statuses = vec![Status::Undetected; batch.len()];
        for fault in prepared.simulate(&self.job, live, self.executor)? {
            outcome.statuses[fault.index() - batch.start] = fault.status();
        }
        outcome.phases.retain(|&(phase, _)| phase != "faults");
        outcome.phases.push(("faults", began.elapsed()));
        Ok(outcome)
    }
}

/// What all batches share.
struct Prepared {
    program: Program,
    /// The faults that passed the screen, before the first vector.
    faults: Vec<LiveFault>,
    windows: Vec<Trace>,
}

impl Prepared {
    fn new(job: &Job<'_>, measured: &mut Outcome) -> Self {
        let program = Program::new(job.circuit());
        let mut plan = Plan::new(job, &program);
        let faults = plan.take_faults();
        let windows = std::iter::from_fn(|| plan.next_window()).collect();
        *measured = plan.finish([]);
        Self { program, faults, windows }
    }

    fn simulate(
        &self,
        job: &Job<'_>,
        faults: Vec<LiveFault>,
        executor: &dyn Executor,
    ) -> Result<Vec<LiveFault>, RunError> {
        let threads = executor.threads().min(faults.len().div_ceil(Simulator::GROUP / 8));
        let run = faults.len().div_ceil(threads.max(1) * RUNS_PER_THREAD);
        let mut shares: Vec<_> =
            (0..threads).map(|_| (Simulator::new(&self.program, job.settings()), Vec::new())).collect();
        faults.into_iter().enumerate().for_each(|(place, fault)| shares[place / run % threads].1.push(fault));
        let shares: Vec<_> = shares.into_iter().map(Mutex::new).collect();
        for (number, window) in self.windows.iter().enumerate() {
            let is_done = |share: &Mutex<(Simulator<'_>, Vec<LiveFault>)>| {
                let (simulator, faults) = &*lock(share);
                faults.iter().all(|fault| simulator.is_finished(fault, window.vectors().start))
            };
            if shares.iter().all(is_done) {
                break;
            }
            // A trace grows many times over as it is used, so only the first is used in place.
            let trace = if number == 0 { Cow::Borrowed(window) } else { Cow::Owned(window.clone()) };
            executor.tasks(threads, &|_, share| {
                let (simulator, faults) = &mut *lock(&shares[share]);
                simulator.run(&trace, trace.vectors(), faults);
            })?;
        }
        Ok(shares.iter().flat_map(|share| std::mem::take(&mut lock(share).1)).collect())
    }
}
