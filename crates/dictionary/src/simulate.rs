//! Takes all faults through the test a few vectors at a time, so that rows come out in order and can be forgotten.

use std::ops::Range;
use std::sync::Mutex;

use stuckat_core::{Executor, Job, Outcome, RunError, lock};
use stuckat_kernel::{LiveFault, Plan, Program, Showing, Simulator, Trace};
use stuckat_netlist::Status;

use crate::{Row, Symptom};

const LONGEST_ROUND: usize = 64;
/// Rounds are made shorter when they hold more symptoms than this, and longer when twice as many would fit.
const SYMPTOMS_IN_ROUND: usize = 1 << 21;

/// Some of a job's faults, with their states.
pub trait Share: Send {
    /// Takes the faults through the next vectors, and reports each showing once, in any order.
    fn run(&mut self, trace: &Trace, vectors: Range<usize>, found: &mut dyn FnMut(Showing));
}

/// A way to find showings. Every engine finds the same.
pub trait Engine {
    /// Divides the plan's faults for so many threads.
    fn shares<'a>(
        &self,
        job: &Job<'a>,
        program: &'a Program,
        plan: &mut Plan<'a>,
        threads: usize,
    ) -> Vec<Box<dyn Share + 'a>>;
}

/// The kernel's engine, with a share of the fault list for each thread.
#[derive(Clone, Copy, Debug)]
pub struct Parallel;

impl Engine for Parallel {
    fn shares<'a>(&self, _: &Job<'a>, _: &'a Program, plan: &mut Plan<'a>, threads: usize) -> Vec<Box<dyn Share + 'a>> {
        let shares = plan.take_shares(threads).into_iter();
        shares.map(|faults| Box::new((plan.simulator().with_showings(), faults)) as Box<dyn Share>).collect()
    }
}

impl Share for (Simulator<'_>, Vec<LiveFault>) {
    fn run(&mut self, trace: &Trace, vectors: Range<usize>, found: &mut dyn FnMut(Showing)) {
        let (simulator, faults) = self;
        simulator.run(trace, vectors, faults);
        simulator.take_showings().into_iter().for_each(found);
    }
}

/// Runs a job without dropping any fault, and gives `visit` each row in turn. An error from that ends the run.
pub fn simulate<E: From<RunError>>(
    engine: &dyn Engine,
    job: &Job<'_>,
    executor: &dyn Executor,
    mut visit: impl FnMut(&Row) -> Result<(), E>,
) -> Result<Outcome, E> {
    let mut settings = job.settings();
    settings.drop_detected = false;
    let (job, program) = (job.with_settings(settings)?, Program::new(job.circuit()));
    let mut plan = Plan::new(&job, &program);
    let shares: Vec<_> =
        engine.shares(&job, &program, &mut plan, executor.threads()).into_iter().map(Mutex::new).collect();
    let mut statuses = vec![Status::Undetected; job.faults().len()];
    let (mut length, mut total) = (1, 0);
    while let Some(trace) = plan.next_window() {
        let Range { start: mut from, end } = trace.vectors();
        while from < end {
            let vectors = from..end.min((from + 1).next_multiple_of(length));
            let mut in_round = 0;
            for (vector, symptoms) in vectors.clone().zip(run_round(&shares, &trace, vectors.clone(), executor)?) {
                let detected = Status::Detected { vector: vector as u32 };
                for symptom in &symptoms {
                    let status = &mut statuses[symptom.fault()];
                    *status = status.merge(if symptom.is_unknown() { Status::Potential } else { detected });
                }
                in_round += symptoms.len();
                visit(&Row {
                    vector,
                    restarts: job.test().restarts_at(vector),
                    inputs: job.test().vectors().row(vector).collect(),
                    response: job.circuit().outputs().iter().map(|&net| trace.value(&program, net, vector)).collect(),
                    symptoms,
                })?;
            }
            let fitting = SYMPTOMS_IN_ROUND / (in_round / vectors.len()).max(1);
            length = 1 << fitting.clamp(1, LONGEST_ROUND.min(2 * length)).ilog2();
            (from, total) = (vectors.end, total + in_round as u64);
        }
    }
    let mut outcome = plan.finish([]).with_statistic("showings", total);
    outcome.statuses = statuses;
    Ok(outcome)
}

/// Each vector's symptoms, sorted.
fn run_round(
    shares: &[Mutex<Box<dyn Share + '_>>],
    trace: &Trace,
    vectors: Range<usize>,
    executor: &dyn Executor,
) -> Result<Vec<Vec<Symptom>>, RunError> {
    let rows: Vec<Mutex<Vec<Symptom>>> = vectors.clone().map(|_| Mutex::default()).collect();
    executor.tasks(shares.len(), &|_, share| {
        let mut found = vec![Vec::new(); vectors.len()];
        lock(&shares[share]).run(trace, vectors.clone(), &mut |Showing { fault, vector, output, unknown }| {
            found[vector - vectors.start].push(Symptom::new(output, unknown, fault));
        });
        for (row, mut symptoms) in rows.iter().zip(found) {
            symptoms.sort_unstable();
            lock(row).append(&mut symptoms);
        }
    })?;
    let mut rows: Vec<_> = rows.iter().map(|row| std::mem::take(&mut *lock(row))).collect();
    // The stable sort finds the shares' sorted runs, and only merges them.
    rows.iter_mut().for_each(|row| row.sort());
    Ok(rows)
}
