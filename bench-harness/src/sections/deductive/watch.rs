//! The share of time in set operations, by sampling. Reading a clock would take longer than most operations do.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, compiler_fence};
use std::thread;
use std::time::Duration;

use stuckat::engines::{FaultSet, Neighbours, Operation};

const PAUSE: Duration = Duration::from_micros(100);

static IS_INSIDE: AtomicBool = AtomicBool::new(false);

/// Runs an engine on [`Watched`] sets while another thread counts how often it is inside an operation, and how often it looked.
pub(super) fn looks_during<T>(work: impl FnOnce() -> T) -> (T, [u64; 2]) {
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let [mut inside, mut looks] = [0; 2];
            while !is_over.load(Relaxed) {
                (inside, looks) = (inside + u64::from(IS_INSIDE.load(Relaxed)), looks + 1);
                thread::sleep(PAUSE);
            }
            [inside, looks]
        });
        let result = work();
        is_over.store(true, Relaxed);
        (result, watcher.join().expect("the watcher only counts"))
    })
}

#[inline(always)]
fn inside<T>(operation: impl FnOnce() -> T) -> T {
    IS_INSIDE.store(true, Relaxed);
    compiler_fence(SeqCst);
    let result = std::hint::black_box(operation());
    compiler_fence(SeqCst);
    IS_INSIDE.store(false, Relaxed);
    result
}

#[derive(Default)]
pub(super) struct Watched<S>(S);

impl<S: FaultSet> FaultSet for Watched<S> {
    type Pool = S::Pool;

    const HAS_BIT_PER_FAULT: bool = S::HAS_BIT_PER_FAULT;

    fn pool(faults: usize) -> S::Pool {
        S::pool(faults)
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, pool: &mut S::Pool) -> bool {
        inside(
            #[inline(always)]
            || self.0.update(operation, &a.0, &b.0, own, pool),
        )
    }

    fn insert(&mut self, fault: u32, pool: &mut S::Pool) {
        inside(|| self.0.insert(fault, pool));
    }

    fn remove(&mut self, fault: u32, pool: &mut S::Pool) {
        inside(|| self.0.remove(fault, pool));
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, pool: &S::Pool) -> u32 {
        inside(
            #[inline(always)]
            || self.0.among(faults, pool),
        )
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    fn equals(&self, other: &Self, pool: &S::Pool) -> bool {
        inside(
            #[inline(always)]
            || self.0.equals(&other.0, pool),
        )
    }

    fn for_each(&self, pool: &S::Pool, visit: impl FnMut(u32)) {
        self.0.for_each(pool, visit);
    }
}
