use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::{PanicGuard, RunError, lock};

/// Waking a sleeping thread costs tens of microseconds, which is more than many rounds take.
const SPIN_TIME: Duration = Duration::from_micros(400);

/// What the members of one [`Executor::team`](crate::Executor::team) call share. Executors build on it.
#[derive(Debug)]
pub struct Team {
    size: usize,
    /// With more members than cores, spinning would keep the awaited member off its core.
    may_spin: bool,
    arrivals: AtomicUsize,
    sleepers: AtomicUsize,
    bed: Mutex<()>,
    alarm: Condvar,
    guard: PanicGuard,
}

impl Team {
    /// A team of `size` members.
    pub fn new(size: usize) -> Self {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from));
        Self {
            size,
            may_spin: size == 1 || size <= cores(),
            arrivals: AtomicUsize::new(0),
            sleepers: AtomicUsize::new(0),
            bed: Mutex::new(()),
            alarm: Condvar::new(),
            guard: PanicGuard::default(),
        }
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Runs one member on the calling thread.
    pub fn run_member(&self, index: usize, work: &(dyn Fn(&Member<'_>) + Sync)) {
        self.guard.run(|| work(&Member { team: self, index }));
        self.wake_sleepers();
    }

    /// Ends the team because a member could not be started.
    pub fn fail(&self, error: RunError) {
        self.guard.fail(error);
        self.wake_sleepers();
    }

    /// The first failure among the members.
    pub fn finish(self) -> Result<(), RunError> {
        self.guard.finish()
    }

    fn wake_sleepers(&self) {
        // Orders the caller's change before the look at `sleepers`, so that a member about to sleep sees one of them.
        std::sync::atomic::fence(SeqCst);
        if self.sleepers.load(SeqCst) > 0 {
            drop(lock(&self.bed));
            self.alarm.notify_all();
        }
    }
}

/// One thread's handle on its team.
#[derive(Debug)]
pub struct Member<'a> {
    team: &'a Team,
    index: usize,
}

impl Member<'_> {
    /// This member's number, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.team.size
    }

    /// Waits until every member has called this as often.
    pub fn barrier(&self) {
        let team = self.team;
        let arrived = team.arrivals.fetch_add(1, SeqCst) + 1;
        let everyone = arrived.next_multiple_of(team.size);
        if arrived == everyone {
            self.notify();
        } else {
            self.wait_until(|| team.arrivals.load(SeqCst) >= everyone);
        }
    }

    /// Waits until `ready` holds. The member that makes it hold must then call [`notify`](Self::notify).
    pub fn wait_until(&self, ready: impl Fn() -> bool) {
        if ready() {
            return;
        }
        let team = self.team;
        let over = || ready() || team.guard.has_failed();
        let began = Instant::now();
        while team.may_spin && !over() && began.elapsed() < SPIN_TIME {
            std::hint::spin_loop();
        }
        if !over() {
            team.sleepers.fetch_add(1, SeqCst);
            std::sync::atomic::fence(SeqCst);
            drop(team.alarm.wait_while(lock(&team.bed), |()| !over()).unwrap_or_else(PoisonError::into_inner));
            team.sleepers.fetch_sub(1, SeqCst);
        }
        if team.guard.has_failed() {
            // Unwinds without the panic hook: the first failure has been reported already.
            resume_unwind(Box::new("another member failed"));
        }
    }

    /// Makes the waiting members look at their conditions again.
    pub fn notify(&self) {
        self.team.wake_sleepers();
    }
}
