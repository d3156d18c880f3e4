//! Groups of faults, handed out as workers finish.
//!
//! The faults are cut into batches, each with rounds of its own. Whoever ends a batch's round packs its next one, while
//! the others go on with other batches. So packing is parallel, and no round ends at a barrier.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Member, lock};
use stuckat_run::{FaultGroup, LiveFault, Rounds, Window, Worker};

/// Each batch has a part-filled group, so it should have several full ones.
const SMALLEST_BATCH: usize = 4 * 512;
const FEWEST_FAULTS_FOR_A_WORKER: usize = 64;

struct Batch<'f> {
    rounds: Rounds<'f>,
    /// The groups of this round that have not come back.
    groups_out: usize,
}

/// One window's work.
pub(crate) struct GroupQueue<'f> {
    workers: usize,
    batches: Vec<Mutex<Batch<'f>>>,
    /// For each batch, the groups that nobody has taken yet. The last are the costliest, and go first.
    waiting: Mutex<Vec<Vec<FaultGroup<'f>>>>,
    open_batches: AtomicUsize,
    /// Counts the rounds packed and the batches ended, for workers that wait for either.
    changes: AtomicUsize,
}

impl<'f> GroupQueue<'f> {
    pub(crate) fn new(window: &Window<'_>, faults: &'f mut [LiveFault]) -> Self {
        let workers = window.threads().min(faults.len() / FEWEST_FAULTS_FOR_A_WORKER).max(1);
        let size = faults.len().div_ceil(workers.min(faults.len() / SMALLEST_BATCH).max(1)).max(1);
        let batch = |faults| Mutex::new(Batch { rounds: Rounds::new(window.vectors(), faults), groups_out: 0 });
        let batches: Vec<_> = faults.chunks_mut(size).map(batch).collect();
        Self {
            workers,
            waiting: Mutex::new(batches.iter().map(|_| Vec::new()).collect()),
            open_batches: AtomicUsize::new(batches.len()),
            changes: AtomicUsize::new(0),
            batches,
        }
    }

    /// How many workers there is work for.
    pub(crate) fn useful_workers(&self) -> usize {
        self.workers
    }

    /// One worker's part. It ends when every batch has.
    pub(crate) fn work(&self, member: &Member<'_>, worker: &mut Worker<'_>) {
        for batch in (member.index()..self.batches.len()).step_by(member.size()) {
            self.pack_next_round(member, worker, batch);
        }
        loop {
            member.give_way();
            let changes = self.changes.load(SeqCst);
            if let Some((batch, mut group)) = self.take(member.index() % self.batches.len()) {
                worker.run_group(&mut group);
                member.give_way();
                if self.give_back(batch, group) {
                    self.pack_next_round(member, worker, batch);
                }
            } else if self.open_batches.load(SeqCst) == 0 {
                return;
            } else {
                member.wait_until(|| self.changes.load(SeqCst) != changes);
            }
        }
    }

    /// The batch that is furthest behind goes first, so that all end together. Among equals it is the worker's own,
    /// whose part of the circuit is in its cache.
    fn take(&self, own: usize) -> Option<(usize, FaultGroup<'f>)> {
        let mut waiting = lock(&self.waiting);
        let with_round = |batch: usize| Some((batch, waiting[batch].last()?.round().start));
        let (batch, _) = (own..waiting.len()).chain(0..own).filter_map(with_round).min_by_key(|&(_, start)| start)?;
        Some((batch, waiting[batch].pop()?))
    }

    /// Gives whether that ended the batch's round.
    fn give_back(&self, batch: usize, group: FaultGroup<'f>) -> bool {
        let mut batch = lock(&self.batches[batch]);
        batch.rounds.take_back(group);
        batch.groups_out -= 1;
        batch.groups_out == 0
    }

    fn pack_next_round(&self, member: &Member<'_>, worker: &mut Worker<'_>, batch: usize) {
        let groups = {
            let mut batch = lock(&self.batches[batch]);
            let workers = self.workers.div_ceil(self.open_batches.load(SeqCst));
            batch.rounds.next_groups(worker, workers, |_| true).inspect(|groups| batch.groups_out = groups.len())
        };
        member.give_way();
        match groups {
            Some(groups) => lock(&self.waiting)[batch] = groups,
            None => _ = self.open_batches.fetch_sub(1, SeqCst),
        }
        self.changes.fetch_add(1, SeqCst);
        member.notify();
    }
}
