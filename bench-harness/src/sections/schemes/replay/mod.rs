//! An executor with any number of imaginary cores.
//!
//! The scheme divides its work as it would for that many threads. The pieces then run one at a time, each is timed,
//! and its time is added to the clock of the worker that it fell to. So repeated work, uneven shares and waits are
//! those of a real run. The cost of a barrier itself and any contention for memory are left out.

mod clocks;
mod turns;

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use stuckat_core::{Executor, Member, PanicGuard, RunError, Team, lock};

use self::clocks::{Clocks, State, Totals};
use self::turns::Turns;
use crate::machine::Placement;

pub(super) struct Replay {
    threads: usize,
    placement: Placement,
    totals: Mutex<Totals>,
}

impl Replay {
    pub(super) const NAME: &str = "replay";
    /// The statistic that counts the tasks, and the stretches of work between waits, that were timed.
    pub(super) const PIECES: &str = "replayed_pieces";

    pub(super) fn new(threads: usize) -> Self {
        Self { threads, placement: Placement::detect(), totals: Mutex::default() }
    }

    /// The sum over every call so far.
    pub(super) fn totals(&self) -> Totals {
        *lock(&self.totals)
    }

    fn add(&self, call: Totals) {
        let totals = &mut *lock(&self.totals);
        totals.span += call.span;
        totals.busy += call.busy;
        totals.waited += call.waited;
        totals.pieces += call.pieces;
    }
}

impl Executor for Replay {
    fn name(&self) -> &str {
        Self::NAME
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        let (mut clocks, guard) = (Clocks::new(self.threads), PanicGuard::default());
        for index in 0..count {
            let (worker, began) = (clocks.next().unwrap_or(0), Instant::now());
            guard.run(|| task(worker, index));
            clocks.advance(worker, began.elapsed().as_secs_f64(), State::Ready);
        }
        self.add(clocks.totals());
        guard.finish()
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let size = size.clamp(1, self.threads);
        let turns = Arc::new(Turns::new(size));
        let team = Team::new(size).paced_by(turns.clone());
        // On one core, handing over the turn does not have to wake another.
        let run_member = |index| self.placement.lead(1, || turns.take_part(index, || team.run_member(index, work)));
        thread::scope(|scope| {
            for index in 0..size {
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, move || run_member(index)) {
                    team.fail(RunError::Spawn(error.to_string()));
                    turns.leave_out(index);
                }
            }
            turns.start();
        });
        self.add(turns.totals());
        team.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_members_that_wait() {
        let result = Replay::new(3).team(3, &|member| match member.index() {
            0 => member.barrier(),
            1 => member.wait_until(|| false),
            _ => std::panic::resume_unwind(Box::new("broken")),
        });
        assert!(matches!(result, Err(RunError::WorkerPanicked(message)) if message == "broken"));
    }
}
