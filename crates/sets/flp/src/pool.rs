//! The memory of all sets, in classes by size.

use crate::line::{DENSE_LINES, GROUPS, Line};

/// The lines in a page.
pub(crate) const LINES: usize = 64;

/// The lines that have members, in rising order, in one block of the pool. Groups are counted within the page.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Page {
    /// A bit for each line that is stored. A dense pool stores all lines or none.
    pub(crate) stored: u64,
    pub(crate) place: u32,
    /// The lines that the block has room for.
    pub(crate) room: u32,
}

/// Blocks hold 1, 2, 4 and so on up to [`LINES`] lines.
const CLASSES: usize = LINES.ilog2() as usize + 1;
/// Room for this many lines is asked for at once. It costs nothing until it is used.
const FIRST_ROOM: usize = 1 << 17;

/// The place of [`DENSE_LINES`] lines that stay zero, and stand in for those that a set lacks.
pub(crate) const ZEROS: u32 = 0;
/// The place that a result's empty lines are written to, which saves a branch.
pub(crate) const DISCARD: u32 = DENSE_LINES as u32;

/// The blocks of all sets, and those that were given back. With `REUSE` off, each comes from the allocator.
#[derive(Debug)]
pub struct Pool<const REUSE: bool> {
    lines: Vec<Line>,
    /// In place of `lines` with `REUSE` off. The blocks' places are then [`LINES`] apart.
    allocated: Vec<Box<[Line]>>,
    /// The places of the free blocks of each class.
    free: [Vec<u32>; CLASSES],
    /// The lines that every set with members has, or 0 if sets hold only the lines that they need.
    pub(crate) dense_lines: usize,
    /// Whether there are more faults than one page holds.
    pub(crate) has_many_pages: bool,
    /// For results that are built beside the page that they replace.
    pub(crate) spares: [Page; 2],
}

impl<const REUSE: bool> Pool<REUSE> {
    pub(crate) fn new(faults: usize) -> Self {
        let needed = faults.div_ceil(32 * GROUPS).max(1);
        let mut lines = Vec::with_capacity(if REUSE { FIRST_ROOM } else { 0 });
        lines.resize(DISCARD as usize + 1, Line::default());
        Self {
            allocated: if REUSE { Vec::new() } else { vec![lines.as_slice().into()] },
            lines,
            free: Default::default(),
            dense_lines: if needed <= DENSE_LINES { needed.next_power_of_two() } else { 0 },
            has_many_pages: needed > LINES,
            spares: Default::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn line(&self, place: usize) -> &Line {
        if REUSE { &self.lines[place] } else { &self.allocated[place / LINES][place % LINES] }
    }

    #[inline(always)]
    pub(crate) fn lines_mut(&mut self) -> LinesMut<'_, REUSE> {
        LinesMut { lines: &mut self.lines, allocated: &mut self.allocated }
    }

    /// The place of a block of `size` lines, which is a power of two. It holds whatever it last did.
    pub(crate) fn take(&mut self, size: usize) -> u32 {
        let place = if REUSE {
            self.free[size.ilog2() as usize].pop().map(|place| place as usize).unwrap_or_else(|| {
                self.lines.resize(self.lines.len() + size, Line::default());
                self.lines.len() - size
            })
        } else {
            let place = self.free[0].pop().map_or(LINES * self.allocated.len(), |place| place as usize);
            self.allocated.resize_with(self.allocated.len().max(place / LINES + 1), Box::default);
            self.allocated[place / LINES] = vec![Line::default(); size].into();
            place
        };
        u32::try_from(place).expect("the pool has fewer than 2^32 lines")
    }

    /// Takes a block back. One of no lines is none.
    pub(crate) fn give(&mut self, place: u32, size: usize) {
        if size > 0 && REUSE {
            self.free[size.ilog2() as usize].push(place);
        } else if size > 0 {
            self.allocated[place as usize / LINES] = Box::default();
            self.free[0].push(place);
        }
    }
}

/// A pool's lines, borrowed so that their bounds stay in registers while lines are written.
pub(crate) struct LinesMut<'a, const REUSE: bool> {
    lines: &'a mut [Line],
    allocated: &'a mut [Box<[Line]>],
}

impl<const REUSE: bool> LinesMut<'_, REUSE> {
    /// The first lines of a block.
    #[inline(always)]
    pub(crate) fn block<const COUNT: usize>(&mut self, place: u32) -> &mut [Line; COUNT] {
        let (lines, first) =
            if REUSE { (&mut *self.lines, place as usize) } else { (&mut *self.allocated[place as usize / LINES], 0) };
        lines[first..first + COUNT].first_chunk_mut().expect("that is its length")
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, place: usize) -> &mut Line {
        if REUSE { &mut self.lines[place] } else { &mut self.allocated[place / LINES][place % LINES] }
    }
}
