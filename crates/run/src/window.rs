//! What a scheme works with: a stretch of the test, and the threads.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use stuckat_core::{Executor, Member, RunError, for_each_item, lock};
use stuckat_kernel::engines::{Simulator, SimulatorOptions, even_group_size};
use stuckat_kernel::good::{BLOCK, GoodMachine, Trace};
use stuckat_kernel::program::Program;
use stuckat_netlist::Logic;

use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::simulators::Simulators;

/// Vectors for which the good circuit is known, and the threads that are to take the faults through them.
pub struct Window<'a> {
    pub(crate) job: &'a Job<'a>,
    pub(crate) lowered: &'a LoweredJob<'a>,
    /// The first window has none if the policy needs none.
    pub(crate) trace: Option<&'a Trace>,
    pub(crate) vectors: Range<usize>,
    pub(crate) has_unknown_screen: bool,
    pub(crate) executor: &'a dyn Executor,
    pub(crate) simulators: &'a Simulators,
    pub(crate) options: SimulatorOptions,
    pub(crate) wants_stop: &'a (dyn Fn() -> bool + Sync),
    pub(crate) has_stopped: AtomicBool,
}

impl Window<'_> {
    /// The job.
    pub fn job(&self) -> &Job<'_> {
        self.job
    }

    /// The vectors, counted from the start of the test.
    pub fn vectors(&self) -> Range<usize> {
        self.vectors.clone()
    }

    /// How many threads can work at once.
    pub fn threads(&self) -> usize {
        self.executor.threads()
    }

    /// Whether the run is to stop. Workers look at this themselves, and leave each fault where it has come to.
    pub fn is_stopped(&self) -> bool {
        if !self.has_stopped.load(Relaxed) && (self.wants_stop)() {
            self.has_stopped.store(true, Relaxed);
        }
        self.has_stopped.load(Relaxed)
    }

    /// The size that cuts so many faults into as few batches as fill the engine's groups and occupy the threads.
    pub fn batch_size(&self, faults: usize) -> usize {
        even_group_size(faults, self.job.engine().group_capacity().unwrap_or(usize::MAX), self.threads())
    }

    /// Runs a task for each item, on whichever thread is free. Earlier items start first.
    ///
    /// A task must not call this, [`team`](Self::team) or [`prepare`](Self::prepare): it would wait for its own thread.
    pub fn for_each<T: Send>(
        &self,
        items: &mut [T],
        task: impl Fn(&mut Worker<'_>, &mut T) + Sync,
    ) -> Result<(), RunError> {
        for_each_item(self.executor, items, |thread, item| self.work_on(thread, |worker| task(worker, item)))
    }

    /// Runs `work` on up to `size` threads at once, so that they may wait for each other. It does not nest either.
    pub fn team(&self, size: usize, work: impl Fn(&Member<'_>, &mut Worker<'_>) + Sync) -> Result<(), RunError> {
        self.executor.team(size, &|member| self.work_on(member.index(), |worker| work(member, worker)))
    }

    pub(crate) fn trace(&self) -> &Trace {
        self.trace.expect("the plan said that it simulates the good circuit itself")
    }

    fn work_on(&self, thread: usize, work: impl FnOnce(&mut Worker<'_>)) {
        let mut slot = lock(&self.simulators.slots[thread]);
        slot.has_worked = true;
        work(&mut Worker { window: self, simulator: &mut slot.simulator });
    }

    /// Works out, on all threads, what the engine needs of the good circuit. Call it if all workers start at the same
    /// vector. Otherwise the first of them does that while the others wait.
    pub fn prepare(&self) -> Result<(), RunError> {
        if self.threads() == 1 || self.lowered.start().is_empty() {
            return Ok(());
        }
        let Range { start, end } = self.vectors;
        let mut blocks: Vec<_> = (start..end).step_by(BLOCK).map(|first| first..end.min(first + BLOCK)).collect();
        blocks.retain(|vectors| !self.trace().is_screened(vectors.clone()));
        self.for_each(&mut blocks, |worker, vectors| worker.simulator().prepare(self.trace(), vectors.clone()))
    }
}

/// For the schemes that simulate the good circuit or evaluate gates in a way of their own.
#[doc(hidden)]
impl Window<'_> {
    pub fn program(&self) -> &Arc<Program> {
        self.lowered.program()
    }

    /// The test and the start state of that program.
    pub fn lowered(&self) -> &LoweredJob<'_> {
        self.lowered
    }

    /// The good circuit's flip-flops at the first vector.
    pub fn first_state(&self) -> Vec<Logic> {
        self.trace
            .map_or_else(|| self.lowered.start().to_vec(), |trace| trace.state(self.program(), self.vectors.start))
    }

    /// Takes a new machine of the good circuit to the first vector.
    pub fn bring_to_first_vector(&self, machine: &mut GoodMachine<'_>) {
        self.trace.inspect(|trace| machine.jump_to(trace, self.vectors.start));
    }

    pub fn simulator_options(&self) -> SimulatorOptions {
        self.options
    }

    pub fn report_progress(&self, fault_vectors: usize) {
        self.job.progress().inspect(|progress| progress.advance(fault_vectors as u64));
    }
}

/// One thread, with its own memory for the run's engine.
pub struct Worker<'a> {
    pub(crate) window: &'a Window<'a>,
    simulator: &'a mut Option<Box<dyn Simulator>>,
}

impl Worker<'_> {
    #[doc(hidden)]
    pub fn simulator(&mut self) -> &mut dyn Simulator {
        let Window { job, lowered, options, .. } = *self.window;
        &mut **self.simulator.get_or_insert_with(|| job.engine().simulator(lowered.program(), options))
    }
}
