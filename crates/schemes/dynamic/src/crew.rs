//! Threads that go through the test in step, and share each vector's groups.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use stuckat_core::{Job, Member, lock};
use stuckat_kernel::{GoodMachine, LiveFault, Loan, Simulator, Trace};

/// Each member packs the faults that it owns, so that packing is parallel too, and takes its own groups first, since
/// their states are in its cache.
#[derive(Default)]
struct Seat<'f> {
    waiting: Mutex<VecDeque<Loan<'f>>>,
    finished: Mutex<Vec<Loan<'f>>>,
}

pub(crate) struct Crew<'f> {
    seats: Vec<Seat<'f>>,
    is_ahead: bool,
    /// The good circuit at the even and the odd vectors, so that one can be written while the other is read.
    traces: [Mutex<Option<Arc<Trace>>>; 2],
    /// The seats that still have faults.
    busy_seats: AtomicUsize,
    /// The vectors for which the last seat has packed its groups.
    packed: AtomicUsize,
    arrivals: AtomicUsize,
}

impl<'f> Crew<'f> {
    pub(crate) fn new(size: usize, is_ahead: bool) -> Self {
        Self {
            seats: (0..size).map(|_| Seat::default()).collect(),
            is_ahead,
            traces: Default::default(),
            busy_seats: AtomicUsize::new(size),
            packed: AtomicUsize::new(0),
            arrivals: AtomicUsize::new(0),
        }
    }

    /// One member's whole run. The member in the first seat has the good machine.
    pub(crate) fn work(
        &self,
        member: &Member<'_>,
        seat: usize,
        job: &Job<'_>,
        mut machine: Option<GoodMachine<'_>>,
        mut simulator: Simulator<'_>,
        faults: &'f mut [LiveFault],
    ) {
        let owned = faults.len();
        let mut faults: Vec<_> = faults.iter_mut().map(Some).collect();
        let mut simulate_good = |simulator: &mut Simulator<'_>, vector: usize| {
            let Some(machine) = &mut machine else { return };
            let trace = if self.busy_seats.load(SeqCst) > 0 { machine.advance(1) } else { None };
            trace.iter().for_each(|trace| _ = simulator.activity(trace, trace.vectors()));
            *lock(&self.traces[vector % 2]) = trace.map(Arc::new);
        };
        let mut is_busy = true;
        for vector in 0.. {
            if vector == 0 || !self.is_ahead {
                simulate_good(&mut simulator, vector);
                self.barrier(member);
            }
            let Some(trace) = lock(&self.traces[vector % 2]).clone() else { return };
            self.pack(seat, &mut simulator, &trace, &mut faults);
            if faults.is_empty() && std::mem::take(&mut is_busy) {
                self.busy_seats.fetch_sub(1, SeqCst);
            }
            if self.is_ahead && seat == 0 {
                simulate_good(&mut simulator, vector + 1);
                member.wait_until(|| self.packed.load(SeqCst) > vector);
            } else if self.is_ahead && seat + 1 == self.seats.len() {
                member.give_way();
                self.packed.fetch_add(1, SeqCst);
                member.notify();
            }
            self.run_groups(member, seat, &mut simulator, &trace);
            self.barrier(member);
            lock(&self.seats[seat].finished).drain(..).for_each(|group| group.repay(&mut faults));
            job.progress().iter().for_each(|progress| progress.advance(owned as u64));
        }
    }

    /// Drops the finished faults, and lends out the active ones in groups.
    fn pack(
        &self,
        seat: usize,
        simulator: &mut Simulator<'_>,
        trace: &Trace,
        faults: &mut Vec<Option<&'f mut LiveFault>>,
    ) {
        let is_active = simulator.activity(trace, trace.vectors());
        let (mut group, mut place) = (Loan::default(), 0);
        let publish = |group| lock(&self.seats[seat].waiting).push_back(group);
        faults.retain_mut(|slot| {
            if slot.as_ref().is_some_and(|fault| simulator.is_finished(fault, trace.vectors().start)) {
                return false;
            }
            if let Some(fault) = slot.take_if(|fault| is_active(fault)) {
                group.push(place, fault);
                if group.faults().len() == Simulator::GROUP {
                    publish(std::mem::take(&mut group));
                }
            }
            place += 1;
            true
        });
        if !group.faults().is_empty() {
            publish(group);
        }
    }

    fn run_groups(&self, member: &Member<'_>, seat: usize, simulator: &mut Simulator<'_>, trace: &Trace) {
        for owner in (seat..self.seats.len()).chain(0..seat) {
            let Seat { waiting, finished } = &self.seats[owner];
            let next = || {
                member.give_way();
                if owner == seat { lock(waiting).pop_front() } else { lock(waiting).pop_back() }
            };
            while let Some(mut group) = next() {
                simulator.run_group(trace, trace.vectors(), group.faults());
                lock(finished).push(group);
            }
        }
    }

    fn barrier(&self, member: &Member<'_>) {
        if self.seats.len() == member.size() {
            return member.barrier();
        }
        member.give_way();
        let arrived = self.arrivals.fetch_add(1, SeqCst) + 1;
        let everyone = arrived.next_multiple_of(self.seats.len());
        if arrived < everyone {
            member.wait_until(|| self.arrivals.load(SeqCst) >= everyone);
        } else if self.seats.len() > 1 {
            member.notify();
        }
    }
}
