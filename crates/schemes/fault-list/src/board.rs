//! Groups of faults, handed out as workers finish.
//!
//! The faults are cut into batches, each with rounds of its own. Whoever ends a batch's round packs its next one, while
//! the others go on with other batches. So packing is parallel, and no round ends at a barrier.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Member, lock};
use stuckat_kernel::{LiveFault, Loan, Rounds, Simulator, Trace};

/// Each batch has a part-filled group, so it should have several.
const SMALLEST_BATCH: usize = 4 * Simulator::GROUP;
const FEWEST_FAULTS_FOR_A_WORKER: usize = 64;

struct Batch<'t, 'f> {
    rounds: Rounds<'t, 'f>,
    groups_out: usize,
}

/// A batch's groups that nobody has taken yet. The last are the costliest, and go first.
#[derive(Default)]
struct Offer<'f> {
    round: Range<usize>,
    groups: Vec<Loan<'f>>,
}

/// One window's work.
pub(crate) struct Board<'t, 'f> {
    trace: &'t Trace,
    workers: usize,
    batches: Vec<Mutex<Batch<'t, 'f>>>,
    offers: Mutex<Vec<Offer<'f>>>,
    open_batches: AtomicUsize,
    /// Counts the offers made and the batches ended, for workers that wait for either.
    changes: AtomicUsize,
}

impl<'t, 'f> Board<'t, 'f> {
    pub(crate) fn new(trace: &'t Trace, faults: Vec<&'f mut LiveFault>, threads: usize) -> Self {
        let workers = threads.min(faults.len() / FEWEST_FAULTS_FOR_A_WORKER).max(1);
        let count = workers.min(faults.len() / SMALLEST_BATCH).max(1);
        let (size, mut faults) = (faults.len().div_ceil(count), faults.into_iter());
        let batch =
            |_| Batch { rounds: Rounds::new(trace, trace.vectors(), faults.by_ref().take(size)), groups_out: 0 };
        Self {
            trace,
            workers,
            batches: (0..count).map(batch).map(Mutex::new).collect(),
            offers: Mutex::new((0..count).map(|_| Offer::default()).collect()),
            open_batches: AtomicUsize::new(count),
            changes: AtomicUsize::new(0),
        }
    }

    /// How many workers there is work for.
    pub(crate) fn useful_workers(&self) -> usize {
        self.workers
    }

    /// One worker's part. It ends when every batch has.
    pub(crate) fn work(&self, member: &Member<'_>, simulator: &mut Simulator<'_>) {
        for batch in (member.index()..self.batches.len()).step_by(member.size()) {
            self.offer_next_round(member, simulator, batch);
        }
        loop {
            member.give_way();
            let changes = self.changes.load(SeqCst);
            if let Some((batch, round, mut group)) = self.take(member.index() % self.batches.len()) {
                simulator.run_group(self.trace, round, group.faults());
                member.give_way();
                if self.give_back(batch, group) {
                    self.offer_next_round(member, simulator, batch);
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
    fn take(&self, own: usize) -> Option<(usize, Range<usize>, Loan<'f>)> {
        let mut offers = lock(&self.offers);
        let open = (own..offers.len()).chain(0..own).filter(|&batch| !offers[batch].groups.is_empty());
        let batch = open.min_by_key(|&batch| offers[batch].round.start)?;
        Some((batch, offers[batch].round.clone(), offers[batch].groups.pop()?))
    }

    /// Gives whether that ended the batch's round.
    fn give_back(&self, batch: usize, group: Loan<'f>) -> bool {
        let mut batch = lock(&self.batches[batch]);
        batch.rounds.take_back(group);
        batch.groups_out -= 1;
        batch.groups_out == 0
    }

    fn offer_next_round(&self, member: &Member<'_>, simulator: &mut Simulator<'_>, batch: usize) {
        let offer = self.pack(simulator, &mut lock(&self.batches[batch]));
        member.give_way();
        match offer {
            Some(offer) => lock(&self.offers)[batch] = offer,
            None => _ = self.open_batches.fetch_sub(1, SeqCst),
        }
        self.changes.fetch_add(1, SeqCst);
        member.notify();
    }

    /// The batch's next round in which any fault is active.
    fn pack(&self, simulator: &mut Simulator<'_>, batch: &mut Batch<'t, 'f>) -> Option<Offer<'f>> {
        loop {
            let round = batch.rounds.next(simulator, |_, _| true)?;
            let workers = self.workers.div_ceil(self.open_batches.load(SeqCst));
            let groups = batch.rounds.lend(simulator, round.clone(), workers);
            if !groups.is_empty() {
                batch.groups_out = groups.len();
                return Some(Offer { round, groups });
            }
        }
    }
}
