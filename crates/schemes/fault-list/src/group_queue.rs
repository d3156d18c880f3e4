//! Groups of faults, handed out as workers finish.
//!
//! The faults are cut into batches, each with rounds of its own. Whoever ends a batch's round packs its next one, while
//! the others go on with other batches. So packing is parallel, and no round ends at a barrier. The
//! workers also do the run's chores: the pressing ones before any group, and the others when there is no group.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Member, lock};
use stuckat_run::{Chores, FaultGroup, LiveFault, Rounds, Worker};

const NO_GROUP: usize = usize::MAX;

struct Round<'f> {
    rounds: Rounds<'f>,
    /// The groups that nobody has taken yet. The last are the costliest, and go first.
    waiting: Vec<FaultGroup<'f>>,
    /// The groups that have not come back.
    groups_out: usize,
}

struct Batch<'f> {
    round: Mutex<Round<'f>>,
    /// The first vector of the waiting groups, so that a worker can choose a batch without taking any lock.
    waits_at: AtomicUsize,
}

/// The work of some vectors.
pub(crate) struct GroupQueue<'f> {
    batches: Vec<Batch<'f>>,
    /// The batches whose first round some worker has begun to pack.
    begun_batches: AtomicUsize,
    open_batches: AtomicUsize,
    /// Counts the rounds packed, the batches ended and the chores done, for workers that wait for any of those.
    changes: AtomicUsize,
}

impl<'f> GroupQueue<'f> {
    pub(crate) fn new(vectors: Range<usize>, batches: Vec<Vec<&'f mut LiveFault>>) -> Self {
        let batch = |faults| Batch {
            round: Mutex::new(Round {
                rounds: Rounds::new(vectors.clone(), faults),
                waiting: Vec::new(),
                groups_out: 0,
            }),
            waits_at: AtomicUsize::new(NO_GROUP),
        };
        let [begun_batches, open_batches, changes] = [0, batches.len(), 0].map(AtomicUsize::new);
        Self { batches: batches.into_iter().map(batch).collect(), begun_batches, open_batches, changes }
    }

    /// One worker's part. It ends when every batch has.
    pub(crate) fn work(&self, member: &Member<'_>, worker: &mut Worker<'_>) {
        loop {
            member.give_way();
            let changes = self.changes.load(SeqCst);
            if self.open_batches.load(SeqCst) == 0 {
                return;
            }
            if worker.do_chore(Chores::Pressing, member) {
                self.announce_change(member);
            } else if let Some(batch) = self.batches.get(self.begun_batches.fetch_add(1, SeqCst)) {
                self.pack_next_round(member, worker, batch);
            } else if let Some((batch, group)) = self.take(member.index() % self.batches.len()) {
                self.run(member, worker, batch, group);
            } else if !worker.do_chore(Chores::All, member) {
                member.wait_until(|| self.changes.load(SeqCst) != changes);
            } else {
                self.announce_change(member);
            }
        }
    }

    /// The batch that is furthest behind goes first, so that all end together. Among equals it is the worker's own,
    /// whose part of the circuit is in its cache.
    fn take(&self, own: usize) -> Option<(&Batch<'f>, FaultGroup<'f>)> {
        loop {
            let batches = self.batches[own..].iter().chain(&self.batches[..own]);
            let (vector, batch) = batches.map(|batch| (batch.waits_at.load(SeqCst), batch)).min_by_key(|it| it.0)?;
            let mut round = (vector != NO_GROUP).then(|| lock(&batch.round))?;
            if round.waiting.len() == 1 {
                batch.waits_at.store(NO_GROUP, SeqCst);
            }
            if let Some(group) = round.waiting.pop() {
                return Some((batch, group));
            }
        }
    }

    fn run(&self, member: &Member<'_>, worker: &mut Worker<'_>, batch: &Batch<'f>, mut group: FaultGroup<'f>) {
        worker.run_group(&mut group);
        member.give_way();
        let mut round = lock(&batch.round);
        round.rounds.take_back(group);
        round.groups_out -= 1;
        if round.groups_out == 0 {
            drop(round);
            self.pack_next_round(member, worker, batch);
        }
    }

    fn pack_next_round(&self, member: &Member<'_>, worker: &mut Worker<'_>, batch: &Batch<'f>) {
        let workers = member.size().div_ceil(self.open_batches.load(SeqCst));
        let groups = lock(&batch.round).rounds.next_groups(worker, workers, |_| true);
        member.give_way();
        if let Some(groups) = groups {
            let mut round = lock(&batch.round);
            batch.waits_at.store(groups[0].round().start, SeqCst);
            (round.groups_out, round.waiting) = (groups.len(), groups);
        } else {
            self.open_batches.fetch_sub(1, SeqCst);
        }
        self.announce_change(member);
    }

    fn announce_change(&self, member: &Member<'_>) {
        self.changes.fetch_add(1, SeqCst);
        member.notify();
    }
}
