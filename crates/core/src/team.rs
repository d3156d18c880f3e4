use std::fmt::Debug;
use std::panic::resume_unwind;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicIsize, AtomicU64, AtomicUsize};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::{PanicGuard, RunError, lock};

/// Waking a sleeping thread costs tens of microseconds, which is more than many rounds take.
const SPIN_TIME: Duration = Duration::from_micros(400);
/// On a busy machine the awaited member is often off its core, and spinning only keeps it off. So a spin in vain costs
/// this much credit, any other wait earns one, and a team in debt sleeps at once.
const VAIN_SPIN_COST: isize = 16;
const MOST_SPIN_CREDIT: isize = 64;

/// Decides when each member runs, in place of the operating system. The benchmarks use one to time the work between
/// waits, and so to project a run onto more cores than there are.
#[doc(hidden)]
pub trait Pacer: Debug + Send + Sync {
    /// The member is at a barrier. Returns once all are, or have ended.
    fn barrier(&self, member: usize);
    /// Returns once `over` holds, which is worth asking again after each `notify`.
    fn wait_until(&self, member: usize, over: &dyn Fn() -> bool);
    /// The member has changed what others may be waiting for.
    fn notify(&self, member: usize);
    /// Members that are behind this one may go first.
    fn give_way(&self, member: usize);
}

/// What the members of one [`Executor::team`](crate::Executor::team) call share. Executors build on it.
#[derive(Debug)]
pub struct Team {
    size: usize,
    /// With more members than cores, spinning would keep the awaited member off its core.
    may_spin: bool,
    spin_credit: AtomicIsize,
    arrivals: AtomicUsize,
    sleepers: AtomicUsize,
    bed: Mutex<()>,
    alarm: Condvar,
    guard: PanicGuard,
    pacer: Option<Arc<dyn Pacer>>,
}

impl Team {
    /// A team of `size` members.
    pub fn new(size: usize) -> Self {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from));
        Self {
            size,
            may_spin: size == 1 || size <= cores(),
            spin_credit: AtomicIsize::new(MOST_SPIN_CREDIT),
            arrivals: AtomicUsize::new(0),
            sleepers: AtomicUsize::new(0),
            bed: Mutex::new(()),
            alarm: Condvar::new(),
            guard: PanicGuard::default(),
            pacer: None,
        }
    }

    /// Leaves every wait to the pacer.
    #[doc(hidden)]
    pub fn paced_by(self, pacer: Arc<dyn Pacer>) -> Self {
        Self { pacer: Some(pacer), ..self }
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Runs one member on the calling thread.
    pub fn run_member(&self, index: usize, work: &(dyn Fn(&Member<'_>) + Sync)) {
        self.guard.run(|| work(&Member { team: self, index, waited_nanos: AtomicU64::new(0) }));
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

    fn spin_until(&self, over: impl Fn() -> bool, began: Instant) {
        let credit = self.spin_credit.load(Relaxed);
        while self.may_spin && credit > 0 && !over() {
            if began.elapsed() > SPIN_TIME {
                return self.spin_credit.store(credit - VAIN_SPIN_COST, Relaxed);
            }
            std::hint::spin_loop();
        }
        if credit < MOST_SPIN_CREDIT {
            self.spin_credit.store(credit + 1, Relaxed);
        }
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
    waited_nanos: AtomicU64,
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
        if let Some(pacer) = &team.pacer {
            pacer.barrier(self.index);
            return self.leave_if_failed();
        }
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
        if let Some(pacer) = &team.pacer {
            pacer.wait_until(self.index, &over);
            return self.leave_if_failed();
        }
        let began = Instant::now();
        team.spin_until(over, began);
        if !over() {
            team.sleepers.fetch_add(1, SeqCst);
            std::sync::atomic::fence(SeqCst);
            drop(team.alarm.wait_while(lock(&team.bed), |()| !over()).unwrap_or_else(PoisonError::into_inner));
            team.sleepers.fetch_sub(1, SeqCst);
        }
        self.waited_nanos.fetch_add(began.elapsed().as_nanos() as u64, Relaxed);
        self.leave_if_failed();
    }

    /// How long this member has waited for the others so far.
    pub fn waited(&self) -> Duration {
        Duration::from_nanos(self.waited_nanos.load(Relaxed))
    }

    fn leave_if_failed(&self) {
        if self.team.guard.has_failed() {
            // Unwinds without the panic hook: the first failure has been reported already.
            resume_unwind(Box::new("another member failed"));
        }
    }

    /// Makes the waiting members look at their conditions again.
    pub fn notify(&self) {
        match &self.team.pacer {
            Some(pacer) => pacer.notify(self.index),
            None => self.team.wake_sleepers(),
        }
    }

    /// Marks a place where it matters which member comes first, such as just before taking shared work. It does
    /// nothing in a real run; in a projection, the members that would be earlier go first. Hold no lock over it.
    #[inline]
    pub fn give_way(&self) {
        if let Some(pacer) = &self.team.pacer {
            pacer.give_way(self.index);
        }
    }
}
