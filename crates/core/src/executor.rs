use std::sync::Mutex;

use crate::{Member, RunError, lock};

/// Threads to run a scheme on. Calls must not be nested.
pub trait Executor: Sync {
    /// The name that `--executor` takes and reports show.
    fn name(&self) -> &str;

    /// How many threads work at once, at least 1.
    fn threads(&self) -> usize;

    /// Calls `task(worker, index)` once for each index below `count`, and returns when all have ended.
    ///
    /// `worker` is below [`threads`](Self::threads), and no two tasks with the same one run at once. Tasks must not
    /// wait for each other. After a panic, tasks that have not begun are left out.
    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError>;

    /// Calls `work` on `size` threads at once, so that they may wait for each other. `size` is clamped to
    /// `1..=threads()`. A panic in one member ends the others at their next wait.
    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError>;
}

/// Calls `task(worker, item)` for each item, as one of the executor's [tasks](Executor::tasks).
pub fn for_each_item<T: Send>(
    executor: &dyn Executor,
    items: &mut [T],
    task: impl Fn(usize, &mut T) + Sync,
) -> Result<(), RunError> {
    let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
    executor.tasks(items.len(), &|worker, index| task(worker, &mut lock(&items[index])))
}
