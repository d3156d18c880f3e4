//! Lets one member of a team run at a time, and times its work between waits.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use stuckat_core::{Pacer, lock};

use super::clocks::{Clocks, State, Totals};

#[derive(Debug)]
pub(super) struct Turns {
    turn: Mutex<Turn>,
    /// One for each member, so that a new turn wakes only its owner.
    calls: Vec<Condvar>,
}

#[derive(Debug)]
struct Turn {
    owner: Option<usize>,
    began: Instant,
    clocks: Clocks,
}

impl Turns {
    pub(super) fn new(members: usize) -> Self {
        let turn = Turn { owner: None, began: Instant::now(), clocks: Clocks::new(members) };
        Self { turn: Mutex::new(turn), calls: (0..members).map(|_| Condvar::new()).collect() }
    }

    pub(super) fn start(&self) {
        self.hand_over(lock(&self.turn));
    }

    pub(super) fn leave_out(&self, member: usize) {
        lock(&self.turn).clocks.advance(member, 0.0, State::Ended);
    }

    pub(super) fn take_part(&self, member: usize, work: impl FnOnce()) {
        self.await_turn(member);
        work();
        let mut turn = self.stop(member, State::Ended);
        // The member may have failed, which ends the others' waits.
        turn.clocks.notify(member);
        self.hand_over(turn);
    }

    pub(super) fn totals(&self) -> Totals {
        lock(&self.turn).clocks.totals()
    }

    fn stop(&self, member: usize, state: State) -> MutexGuard<'_, Turn> {
        let mut turn = lock(&self.turn);
        let seconds = turn.began.elapsed().as_secs_f64();
        turn.clocks.advance(member, seconds, state);
        turn
    }

    fn hand_over(&self, mut turn: MutexGuard<'_, Turn>) {
        let next = turn.clocks.next();
        let has_changed = std::mem::replace(&mut turn.owner, next) != next;
        drop(turn);
        if let Some(next) = next.filter(|_| has_changed) {
            self.calls[next].notify_one();
        }
    }

    fn await_turn(&self, member: usize) {
        let turn = self.calls[member].wait_while(lock(&self.turn), |turn| turn.owner != Some(member));
        turn.unwrap_or_else(PoisonError::into_inner).began = Instant::now();
    }

    fn pause(&self, member: usize, state: State) {
        self.hand_over(self.stop(member, state));
        self.await_turn(member);
    }
}

impl Pacer for Turns {
    fn barrier(&self, member: usize) {
        self.pause(member, State::AtBarrier);
    }

    fn wait_until(&self, member: usize, over: &dyn Fn() -> bool) {
        while !over() {
            self.pause(member, State::Waiting);
        }
    }

    fn notify(&self, member: usize) {
        let mut turn = self.stop(member, State::Ready);
        turn.clocks.notify(member);
        turn.began = Instant::now();
    }

    fn give_way(&self, member: usize) {
        self.pause(member, State::Ready);
    }
}
