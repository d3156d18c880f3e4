//! What a scheme works with: a stretch of the test, and the threads.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use stuckat_core::{Executor, Member, RunError, for_each_item, lock};
use stuckat_kernel::engines::{Simulator, SimulatorOptions, even_group_size};
use stuckat_kernel::good::{BLOCK, Trace};
use stuckat_kernel::program::Program;

use crate::groundwork::{Chores, Help};
use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::simulators::Simulators;

/// Vectors for which the good circuit is known, and the threads that are to take the faults through them.
pub struct Window<'a> {
    pub(crate) job: &'a Job<'a>,
    pub(crate) lowered: &'a LoweredJob<'a>,
    pub(crate) trace: &'a Trace,
    pub(crate) groundwork: &'a dyn Help,
    pub(crate) has_private_tables: bool,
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
        let [not_begun, not_ended] = [items.len(); 2].map(AtomicUsize::new);
        for_each_item(self.executor, items, |thread, item| {
            not_begun.fetch_sub(1, Relaxed);
            self.work_on(thread, |worker| task(worker, item));
            not_ended.fetch_sub(1, Relaxed);
            // A thread that would only wait for the others gets the next window ready.
            let is_idle = || not_begun.load(Relaxed) == 0 && not_ended.load(Relaxed) > 0;
            while is_idle() && self.groundwork.do_chore(Chores::All, None) {}
        })
    }

    /// Runs `work` on up to `size` threads at once, so that they may wait for each other. It does not nest either.
    pub fn team(&self, size: usize, work: impl Fn(&Member<'_>, &mut Worker<'_>) + Sync) -> Result<(), RunError> {
        self.executor.team(size, &|member| self.work_on(member.index(), |worker| work(member, worker)))
    }

    fn work_on<T>(&self, thread: usize, work: impl FnOnce(&mut Worker<'_>) -> T) -> T {
        let mut slot = lock(&self.simulators.slots[thread]);
        slot.has_worked = true;
        work(&mut Worker { window: self, simulator: &mut slot.simulator })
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

/// For the schemes that pack groups or evaluate gates in a way of their own.
#[doc(hidden)]
impl Window<'_> {
    pub fn trace(&self) -> &Trace {
        self.trace
    }

    pub fn program(&self) -> &Arc<Program> {
        self.lowered.program()
    }

    /// The test and the start state of that program.
    pub fn lowered(&self) -> &LoweredJob<'_> {
        self.lowered
    }

    /// Lets the calling thread work, between the executor's calls.
    pub fn on_calling_thread<T>(&self, work: impl FnOnce(&mut Worker<'_>) -> T) -> T {
        self.work_on(0, work)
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
        let Window { job, lowered, options, has_private_tables, .. } = *self.window;
        &mut **self.simulator.get_or_insert_with(|| {
            let copy = has_private_tables.then(|| Arc::new(Program::clone(lowered.program())));
            job.engine().simulator(copy.as_ref().unwrap_or(lowered.program()), options)
        })
    }

    /// Does one chore of the run's groundwork, and gives false if there is none to take now. A chore may make others
    /// possible, so members that wait should be told.
    #[doc(hidden)]
    pub fn do_chore(&mut self, chores: Chores, member: &Member<'_>) -> bool {
        self.window.groundwork.do_chore(chores, Some(member))
    }
}
