//! A simulator for each of an executor's threads.

use std::sync::{LazyLock, Mutex};

use stuckat_core::{Executor, Member, RunError, lock};

use crate::simulator::Simulator;
use crate::trace::Trace;

type Slot<'a> = LazyLock<Mutex<Simulator<'a>>, Box<dyn FnOnce() -> Mutex<Simulator<'a>> + Send + 'a>>;

/// Runs tasks on an executor, each with the simulator of the thread that it lands on.
pub struct Simulators<'a> {
    executor: &'a dyn Executor,
    /// A thread that never gets a task never takes the memory.
    slots: Vec<Slot<'a>>,
}

impl<'a> Simulators<'a> {
    /// Each thread calls `make` before its first task.
    pub fn new(executor: &'a dyn Executor, make: impl Fn() -> Simulator<'a> + Copy + Send + 'a) -> Self {
        let slots = (0..executor.threads()).map(|_| Slot::new(Box::new(move || Mutex::new(make())))).collect();
        Self { executor, slots }
    }

    /// Runs a task for each item. Earlier items start first.
    pub fn for_each<T: Send>(
        &self,
        items: &mut [T],
        task: impl Fn(&mut Simulator<'a>, &mut T) + Sync,
    ) -> Result<(), RunError> {
        let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
        self.executor
            .tasks(items.len(), &|worker, index| task(&mut lock(&self.slots[worker]), &mut lock(&items[index])))
    }

    /// Runs a team of up to `size` members.
    pub fn team(&self, size: usize, work: impl Fn(&Member<'_>, &mut Simulator<'a>) + Sync) -> Result<(), RunError> {
        self.executor.team(size, &|member| work(member, &mut lock(&self.slots[member.index()])))
    }

    /// Completes a trace on all threads. Otherwise the first to need a block does that while the others wait.
    pub fn prepare(&self, trace: &Trace) -> Result<(), RunError> {
        if self.slots.len() == 1 || !lock(&self.slots[0]).reads_whole_trace() {
            return Ok(());
        }
        let mut spans: Vec<_> = trace.spans(trace.vectors()).collect();
        spans.retain(|span| span.block.escapes.get().is_none());
        self.for_each(&mut spans, |simulator, span| _ = simulator.complete(span))
    }
}
