//! A crew: threads that go through a window in step, and share each vector's groups.
//!
//! Each member packs the faults that it owns, so that packing is parallel too. It runs its own groups first, since
//! their states are in its cache, and then takes what is left of the others'.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Member, lock};
use stuckat_run::{Chores, Window, Worker};

use crate::share::{Share, Task};

/// The tasks of one member's faults. It has cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
struct OwnTasks<'f> {
    waiting: Mutex<VecDeque<Task<'f>>>,
    /// Those that other threads have run.
    returned: Mutex<Vec<Task<'f>>>,
}

/// What the members share.
pub(crate) struct Crew<'f> {
    tasks: Vec<OwnTasks<'f>>,
    /// Whether a further thread, which owns no faults and is at no barrier, takes tasks too.
    has_helper: bool,
    members_with_faults: AtomicUsize,
    /// The vector at which the last of them ran out.
    last_vector: AtomicUsize,
    arrivals: AtomicUsize,
    /// Counts the times that a member has offered tasks or ended, for the helper.
    offers: AtomicUsize,
}

impl<'f> Crew<'f> {
    pub(crate) fn new(size: usize, has_helper: bool) -> Self {
        let [members_with_faults, last_vector, arrivals, offers] = [size, usize::MAX, 0, 0].map(AtomicUsize::new);
        let tasks = (0..size).map(|_| OwnTasks::default()).collect();
        Self { tasks, has_helper, members_with_faults, last_vector, arrivals, offers }
    }

    /// The part of the member with that rank in the crew.
    pub(crate) fn work(
        &self,
        rank: usize,
        mut share: Share<'f>,
        member: &Member<'_>,
        window: &Window<'_>,
        worker: &mut Worker<'_>,
    ) {
        let (own, mut tasks, mut has_faults) = (&self.tasks[rank], Vec::new(), true);
        // Only earlier vectors count, so that all members decide alike.
        for vector in (window.vectors().start..).take_while(|&vector| vector <= self.last_vector.load(SeqCst)) {
            if has_faults && !share.pack(window, worker, vector, &mut tasks) {
                has_faults = false;
                if self.members_with_faults.fetch_sub(1, SeqCst) == 1 {
                    self.last_vector.store(vector, SeqCst);
                }
            }
            let mut out = tasks.len();
            lock(&own.waiting).extend(tasks.drain(..));
            self.tell_helper(member);
            while let Some(mut task) = in_turn(member, || lock(&own.waiting).pop_front()) {
                task.run(window, worker);
                share.take_back(task);
                out -= 1;
            }
            (rank + 1..self.tasks.len())
                .chain(0..rank)
                .for_each(|owner| _ = self.take_from(owner, member, window, worker));
            if self.has_helper && out > 0 {
                member.wait_until(|| lock(&own.returned).len() == out);
            }
            self.barrier(member);
            lock(&own.returned).drain(..).for_each(|task| share.take_back(task));
        }
    }

    /// The helper's part. It keeps the good circuit ahead of the faults, and takes groups when it has no chore.
    pub(crate) fn help(&self, member: &Member<'_>, window: &Window<'_>, worker: &mut Worker<'_>) {
        loop {
            member.give_way();
            let offers = self.offers.load(SeqCst);
            if self.members_with_faults.load(SeqCst) == 0 {
                return;
            }
            let has_worked = worker.do_chore(Chores::All, member)
                || (0..self.tasks.len()).any(|owner| self.take_from(owner, member, window, worker));
            if !has_worked {
                member.wait_until(|| self.offers.load(SeqCst) != offers);
            }
        }
    }

    fn tell_helper(&self, member: &Member<'_>) {
        if self.has_helper {
            member.give_way();
            self.offers.fetch_add(1, SeqCst);
            member.notify();
        }
    }

    /// Runs what is left of another member's tasks, and gives whether there was any.
    fn take_from(&self, owner: usize, member: &Member<'_>, window: &Window<'_>, worker: &mut Worker<'_>) -> bool {
        let (OwnTasks { waiting, returned }, mut has_taken) = (&self.tasks[owner], false);
        while !lock(waiting).is_empty()
            && let Some(mut task) = in_turn(member, || lock(waiting).pop_back())
        {
            task.run(window, worker);
            member.give_way();
            lock(returned).push(task);
            member.notify();
            has_taken = true;
        }
        has_taken
    }

    /// Waits for the other members of this crew, which may be fewer than the team.
    fn barrier(&self, member: &Member<'_>) {
        let size = self.tasks.len();
        if size == member.size() {
            return member.barrier();
        }
        member.give_way();
        let arrived = self.arrivals.fetch_add(1, SeqCst) + 1;
        let everyone = arrived.next_multiple_of(size);
        if arrived < everyone {
            member.wait_until(|| self.arrivals.load(SeqCst) >= everyone);
        } else if size > 1 {
            member.notify();
        }
    }
}

/// Takes shared work, after the members that would have come first.
fn in_turn<T>(member: &Member<'_>, take: impl FnOnce() -> T) -> T {
    member.give_way();
    take()
}
