//! Which of the good circuit's windows have been simulated, and which are kept or waited for.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use stuckat_kernel::good::{BLOCK, Trace};

/// The window that the faults take next.
struct Wanted {
    index: usize,
    trace: Option<Arc<Trace>>,
    /// So many of its vectors have been handed out to be prepared.
    prepared: usize,
}

pub(super) struct WindowStore {
    /// So many windows, from the first on, have been simulated.
    pub(super) reached: usize,
    /// The first windows. Faults get only clones of these, because a trace grows many times over as it is prepared.
    kept: Vec<Arc<Trace>>,
    bytes_left: usize,
    /// The later ones that the screen is waiting for.
    held: BTreeMap<usize, Arc<Trace>>,
    wanted: Option<Wanted>,
}

impl WindowStore {
    pub(super) fn new(kept_bytes: usize) -> Self {
        Self { reached: 0, kept: Vec::new(), bytes_left: kept_bytes, held: BTreeMap::new(), wanted: None }
    }

    /// Whether the next window to be reached may be kept.
    pub(super) fn has_room(&self) -> bool {
        self.kept.len() == self.reached
    }

    /// Takes a window that has just been simulated, and gives it back if that was the first time.
    pub(super) fn add(&mut self, index: usize, trace: Trace, is_for_screen: bool) -> Option<Arc<Trace>> {
        let (trace, is_new) = (Arc::new(trace), index == self.reached);
        if is_new && self.has_room() && trace.recorded_bytes() <= self.bytes_left {
            self.bytes_left -= trace.recorded_bytes();
            self.kept.push(Arc::clone(&trace));
        } else if is_for_screen {
            self.held.insert(index, Arc::clone(&trace));
        } else if let Some(wanted) = self.wanted.as_mut().filter(|wanted| wanted.index == index) {
            wanted.trace.get_or_insert_with(|| Arc::clone(&trace));
        }
        self.reached += usize::from(is_new);
        self.fill_wanted();
        is_new.then_some(trace)
    }

    fn stored(&self, index: usize) -> Option<&Arc<Trace>> {
        self.kept.get(index).or_else(|| self.held.get(&index))
    }

    pub(super) fn first_missing(&self, mut windows: Range<usize>) -> Option<usize> {
        windows.find(|&index| self.stored(index).is_none())
    }

    /// Those windows, none of which may be missing. They are no longer held.
    pub(super) fn take_for_screen(&mut self, windows: Range<usize>) -> Vec<Arc<Trace>> {
        windows.filter_map(|index| self.kept.get(index).cloned().or_else(|| self.held.remove(&index))).collect()
    }

    pub(super) fn want(&mut self, index: usize) {
        if self.wanted.as_ref().is_none_or(|wanted| wanted.index != index) {
            self.wanted = Some(Wanted { index, trace: None, prepared: 0 });
            self.fill_wanted();
        }
    }

    fn fill_wanted(&mut self) {
        let trace = self.awaited().and_then(|index| self.stored(index)).map(|trace| Arc::new(Trace::clone(trace)));
        self.wanted.iter_mut().zip(trace).for_each(|(wanted, trace)| wanted.trace = Some(trace));
    }

    /// The wanted window, if it has yet to be simulated.
    pub(super) fn awaited(&self) -> Option<usize> {
        self.wanted.as_ref().filter(|wanted| wanted.trace.is_none()).map(|wanted| wanted.index)
    }

    pub(super) fn take_wanted(&mut self) -> Option<Arc<Trace>> {
        self.wanted.take()?.trace
    }

    /// A block of the wanted window that nobody has been given yet.
    pub(super) fn next_block(&mut self) -> Option<(Arc<Trace>, Range<usize>)> {
        let Wanted { trace, prepared, .. } = self.wanted.as_mut()?;
        let (trace, vectors) = trace.as_ref().map(|trace| (trace, trace.vectors()))?;
        let block = vectors.start + *prepared..vectors.end.min(vectors.start + *prepared + BLOCK);
        *prepared += block.len();
        (!block.is_empty()).then(|| (Arc::clone(trace), block))
    }
}
