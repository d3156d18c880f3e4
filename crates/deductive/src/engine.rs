//! The engine as a scheme: the fault list is divided, and each batch has sets of its own.

use std::sync::Mutex;

use stuckat_core::fault_set::FaultSet;
use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, lock};
use stuckat_dictionary::{Engine, Share};
use stuckat_kernel::{LiveFault, Plan, Program};

use crate::batch::Batch;

/// The fewest faults for which a thread is worth its own pass over the circuit.
const SMALLEST_SHARE: usize = 64;
/// Bit vectors come in whole cache lines, so a smaller batch would save no memory.
const SMALLEST_BATCH: usize = 512;

/// The deductive engine on one structure for its sets. It gives the same answers as every other [`Scheme`].
#[derive(Clone, Copy, Debug)]
pub struct Deductive {
    sets: &'static str,
    memory_limit: usize,
    has_bit_per_fault: bool,
    grade: fn(&Self, &Job<'_>, &dyn Executor) -> Result<Outcome, RunError>,
    share: for<'a> fn(&Job<'a>, &'a Program, &mut [LiveFault], bool) -> Box<dyn Share + 'a>,
}

impl Deductive {
    /// The engine on sets of type `S`. `sets` is the name that `--sets` takes.
    pub const fn on<S: FaultSet>(sets: &'static str) -> Self {
        Self {
            sets,
            memory_limit: 1 << 30,
            has_bit_per_fault: S::HAS_BIT_PER_FAULT,
            grade: Self::grade::<S>,
            share: |job, program, faults, takes_turns| Box::new(Batch::<S>::new(job, program, faults, takes_turns)),
        }
    }

    /// Sets the bytes that bit vectors may take on all threads together, which is 1 GiB by default. Past that, the
    /// faults are worked through in batches, of no fewer than 512.
    #[must_use]
    pub const fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// The name of its structure.
    pub const fn sets(&self) -> &'static str {
        self.sets
    }

    /// Whether the sets take a bit for every fault, and so heed the [limit](Self::memory_limit).
    pub const fn has_bit_per_fault(&self) -> bool {
        self.has_bit_per_fault
    }

    /// Neighbours stay together, so that each batch stirs its own part of the circuit.
    fn batches(&self, program: &Program, plan: &mut Plan<'_>, threads: usize) -> Vec<Vec<LiveFault>> {
        let faults = plan.take_faults();
        let mut size = faults.len().div_ceil(threads).max(SMALLEST_SHARE);
        if self.has_bit_per_fault {
            // Two rails for each node, in whole cache lines, less the numbers that a group may leave unused.
            let bits = self.memory_limit / threads / (2 * program.node_count()) / (SMALLEST_BATCH / 8) * SMALLEST_BATCH;
            size = size.min((bits / 32 * 29).max(SMALLEST_BATCH));
        }
        let size = faults.len().div_ceil(faults.len().div_ceil(size).max(1)).max(1);
        faults.chunks(size).map(<[_]>::to_vec).collect()
    }

    fn grade<S: FaultSet>(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let program = Program::new(job.circuit());
        let mut plan = Plan::new(job, &program);
        let batches = self.batches(&program, &mut plan, executor.threads());
        let takes_turns = batches.len() > executor.threads();
        let batch = |mut faults: Vec<_>| Mutex::new(Batch::<S>::new(job, &program, &mut faults, takes_turns));
        let batches: Vec<_> = batches.into_iter().map(batch).collect();
        while !batches.iter().all(|batch| lock(batch).is_finished())
            && let Some(trace) = plan.next_window()
        {
            executor.tasks(batches.len(), &|_, batch| lock(&batches[batch]).grade(&trace))?;
        }
        let mut outcome = plan.finish([]);
        let evaluations = batches.iter().map(|batch| lock(batch).report(&mut outcome.statuses)).sum();
        Ok(outcome.with_statistic("batches", batches.len() as u64).with_statistic("evaluations", evaluations))
    }
}

impl Scheme for Deductive {
    fn name(&self) -> &str {
        "deductive"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        (self.grade)(self, job, executor)
    }
}

impl Engine for Deductive {
    fn shares<'a>(
        &self,
        job: &Job<'a>,
        program: &'a Program,
        plan: &mut Plan<'a>,
        threads: usize,
    ) -> Vec<Box<dyn Share + 'a>> {
        let mut batches = self.batches(program, plan, threads);
        let takes_turns = batches.len() > threads;
        batches.iter_mut().map(|faults| (self.share)(job, program, faults, takes_turns)).collect()
    }
}
