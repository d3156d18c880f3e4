//! How large the next batch is.

use std::collections::VecDeque;
use std::ops::Range;

/// Faults for each thread below which a batch costs hardly less, as its groups are no longer full.
const SMALLEST: usize = 1024;
/// With a checkpoint, a worker saves at least about this often.
const SAVES: usize = 8;

/// Cuts a stretch of the [dealt](crate::deal) faults into batches, as workers ask for them.
///
/// The first batches are large, because those pack best. The last are small, so that the workers end together.
#[derive(Clone, Debug)]
pub struct Batches {
    waiting: VecDeque<Range<usize>>,
    all: usize,
    all_threads: usize,
    saves: bool,
}

impl Batches {
    /// Batches for workers that have `all_threads` threads between them, and whose results may go to a checkpoint.
    pub fn new(faults: Range<usize>, all_threads: usize, saves: bool) -> Self {
        let all = faults.len();
        let waiting = Some(faults).into_iter().filter(|faults| !faults.is_empty()).collect();
        Self { waiting, all, all_threads: all_threads.max(1), saves }
    }

    /// The next batch for a worker with that many threads.
    pub fn take(&mut self, threads: usize) -> Option<Range<usize>> {
        let size = self.size(threads);
        let first = self.waiting.pop_front()?;
        // A small remainder would cost nearly as much as a batch.
        if first.len() <= size + size / 4 {
            return Some(first);
        }
        self.waiting.push_front(first.start + size..first.end);
        Some(first.start..first.start + size)
    }

    /// Offers a batch again, to be cut anew.
    pub fn put_back(&mut self, batch: Range<usize>) {
        self.waiting.push_back(batch);
    }

    /// Whether a worker with that many threads may get more than one batch.
    pub fn repeats_for(&self, threads: usize) -> bool {
        threads < self.all_threads || self.size(threads) < self.all
    }

    fn size(&self, threads: usize) -> usize {
        let part_of = |faults: usize| (faults * threads / self.all_threads).max(1);
        let (left, fair) = (self.waiting.iter().map(Range::len).sum(), part_of(self.all));
        let wanted = if threads < self.all_threads { part_of(left) / 2 } else { left };
        let largest = if self.saves { fair.div_ceil(SAVES) } else { fair };
        let smallest = if self.saves { SMALLEST / 2 } else { SMALLEST };
        wanted.min(largest).max(fair.min(smallest * threads))
    }
}
