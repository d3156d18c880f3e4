//! A crew: threads that go through a window in step, and share each vector's groups.
//!
//! Each member packs the faults that it owns, so that packing is parallel too. It runs its own groups first, since
//! their states are in its cache, and then takes what is left of the others'.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use stuckat_core::{Member, lock};
use stuckat_kernel::engines::Simulator;
use stuckat_kernel::good::{GoodMachine, Trace};
use stuckat_kernel::program::Program;
use stuckat_kernel::screen::EscapeScreen;
use stuckat_run::{FaultGroup, LiveFault, Window};

/// The groups of one member's faults.
#[derive(Default)]
struct OwnGroups<'f> {
    waiting: Mutex<VecDeque<FaultGroup<'f>>>,
    finished: Mutex<Vec<FaultGroup<'f>>>,
}

/// What the members share.
pub(crate) struct Crew<'f> {
    groups: Vec<OwnGroups<'f>>,
    /// Whether the good circuit is simulated a vector ahead of the faults.
    is_ahead: bool,
    /// The good circuit at the even and the odd vectors, so that one can be written while the other is read. `None`
    /// tells the members to end.
    traces: [Mutex<Option<Arc<Trace>>>; 2],
    members_with_faults: AtomicUsize,
    /// The number of vectors for which the last member has packed its groups.
    packed: AtomicUsize,
    arrivals: AtomicUsize,
}

impl Crew<'_> {
    pub(crate) fn new(size: usize, is_ahead: bool) -> Self {
        Self {
            groups: (0..size).map(|_| OwnGroups::default()).collect(),
            is_ahead,
            traces: Default::default(),
            members_with_faults: AtomicUsize::new(size),
            packed: AtomicUsize::new(0),
            arrivals: AtomicUsize::new(0),
        }
    }

    fn size(&self) -> usize {
        self.groups.len()
    }
}

/// One thread of a crew.
pub(crate) struct CrewMember<'a, 'f> {
    pub(crate) crew: &'a Crew<'f>,
    /// Its number within the crew. Number 0 simulates the good circuit.
    pub(crate) rank: usize,
    pub(crate) member: &'a Member<'a>,
    pub(crate) window: &'a Window<'a>,
    pub(crate) program: &'a Arc<Program>,
    pub(crate) simulator: &'a mut dyn Simulator,
    /// A fault that is out in a group leaves its place empty.
    pub(crate) faults: Vec<Option<&'f mut LiveFault>>,
}

impl<'a> CrewMember<'a, '_> {
    pub(crate) fn work(mut self) {
        let (crew, first, owned) = (self.crew, self.window.vectors().start, self.faults.len());
        let mut machine = (self.rank == 0).then(|| self.good_machine());
        let mut screen = EscapeScreen::new(self.window.job().settings());
        let mut has_faults = true;
        for vector in first.. {
            if vector == first || !crew.is_ahead {
                machine.iter_mut().for_each(|machine| self.simulate_good(machine, &mut screen, vector));
                self.barrier();
            }
            let Some(trace) = lock(&crew.traces[vector % 2]).clone() else {
                return self.faults.into_iter().flatten().for_each(|fault| fault.set_next_vector(vector));
            };
            self.pack(&mut screen, &trace);
            if self.faults.is_empty() && std::mem::take(&mut has_faults) {
                crew.members_with_faults.fetch_sub(1, SeqCst);
            }
            if crew.is_ahead {
                // The first member has no groups of its own, so it waits until there are some to help with.
                if let Some(machine) = &mut machine {
                    self.simulate_good(machine, &mut screen, vector + 1);
                    self.member.wait_until(|| crew.packed.load(SeqCst) > vector - first);
                } else if self.rank + 1 == crew.size() {
                    self.member.give_way();
                    crew.packed.fetch_add(1, SeqCst);
                    self.member.notify();
                }
            }
            self.run_groups(&trace);
            self.barrier();
            lock(&crew.groups[self.rank].finished).drain(..).for_each(|group| group.put_back(&mut self.faults));
            self.window.report_progress(owned);
        }
    }

    /// The method simulates the good circuit between the vectors, so it takes only the first state from the window.
    fn good_machine(&self) -> GoodMachine<'a> {
        let mut machine = self.window.lowered().good_machine();
        self.window.bring_to_first_vector(&mut machine);
        machine
    }

    fn simulate_good(&self, machine: &mut GoodMachine<'_>, screen: &mut EscapeScreen, vector: usize) {
        let has_work = vector < self.window.vectors().end && self.crew.members_with_faults.load(SeqCst) > 0;
        let trace = if has_work && !self.window.is_stopped() { machine.advance(1) } else { None };
        // Screened here, so that the others find it done.
        trace.iter().for_each(|trace| _ = screen.activity(self.program, trace, trace.vectors()));
        *lock(&self.crew.traces[vector % 2]) = trace.map(Arc::new);
    }

    /// Drops the finished faults, and offers the active ones in groups.
    fn pack(&mut self, screen: &mut EscapeScreen, trace: &Trace) {
        let (job, vector) = (self.window.job(), trace.vectors().start);
        let (settings, capacity) = (job.settings(), job.engine().group_capacity());
        let activity = screen.activity(self.program, trace, trace.vectors());
        let offer = |group| lock(&self.crew.groups[self.rank].waiting).push_back(group);
        let mut group = FaultGroup::new(trace.vectors());
        let mut place = 0;
        self.faults.retain_mut(|slot| {
            let fault = slot.as_deref_mut().expect("every group is back");
            fault.set_next_vector(vector);
            if fault.is_finished(settings) {
                return false;
            }
            if let Some(fault) = slot.take_if(|fault| !fault.has_good_state() || activity.may_escape(fault.site())) {
                group.push(place, fault);
                if Some(group.faults().len()) == capacity {
                    offer(std::mem::replace(&mut group, FaultGroup::new(trace.vectors())));
                }
            }
            place += 1;
            true
        });
        if !group.faults().is_empty() {
            offer(group);
        }
    }

    fn run_groups(&mut self, trace: &Trace) {
        for owner in (self.rank..self.crew.size()).chain(0..self.rank) {
            let OwnGroups { waiting, finished } = &self.crew.groups[owner];
            let next = || {
                self.member.give_way();
                if owner == self.rank { lock(waiting).pop_front() } else { lock(waiting).pop_back() }
            };
            while let Some(mut group) = next() {
                self.simulator.run_group(trace, trace.vectors(), group.faults());
                lock(finished).push(group);
            }
        }
    }

    /// Waits for the other members of this crew, which may be fewer than the team.
    fn barrier(&self) {
        let Self { crew, member, .. } = self;
        if crew.size() == member.size() {
            return member.barrier();
        }
        member.give_way();
        let arrived = crew.arrivals.fetch_add(1, SeqCst) + 1;
        let everyone = arrived.next_multiple_of(crew.size());
        if arrived < everyone {
            member.wait_until(|| crew.arrivals.load(SeqCst) >= everyone);
        } else if crew.size() > 1 {
            member.notify();
        }
    }
}
