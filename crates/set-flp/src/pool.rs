//! The memory of all sets, in classes by size.

use crate::entries::Entry;

/// The entries in a block of class 0. Each further class has twice as many.
const SMALLEST_BLOCK: usize = 8;

/// A set becomes a bitmap once it has members in one of this many groups.
const BITMAP_SHARE: usize = 8;

/// The blocks that sets have given back. With `REUSE` off, they go back to the allocator.
#[derive(Debug)]
pub struct Pool<const REUSE: bool> {
    blocks: [Vec<Box<[Entry]>>; 32],
    bitmaps: Vec<Box<[u32]>>,
    groups: usize,
    /// The fewest entries that are kept as a bitmap.
    pub(crate) bitmap_from: usize,
}

#[inline(always)]
fn class_for(entries: usize) -> usize {
    ((entries.saturating_sub(1) / SMALLEST_BLOCK) * 2 + 1).ilog2() as usize % 32
}

impl<const REUSE: bool> Pool<REUSE> {
    pub(crate) fn new(faults: usize) -> Self {
        // Whole 256-bit registers, so that no loop over a bitmap has a remainder.
        let groups = faults.max(1).next_multiple_of(256) / 32;
        let bitmap_from = (groups / BITMAP_SHARE).max(crate::INLINE + 1);
        Self { blocks: Default::default(), bitmaps: Vec::new(), groups, bitmap_from }
    }

    /// A block of the smallest class that holds so many entries. It holds whatever it last did.
    #[inline(always)]
    pub(crate) fn take(&mut self, entries: usize) -> Box<[Entry]> {
        let class = class_for(entries);
        self.blocks[class].pop().unwrap_or_else(|| zeroed(SMALLEST_BLOCK << class))
    }

    #[inline(always)]
    pub(crate) fn give(&mut self, block: Box<[Entry]>) {
        if REUSE {
            self.blocks[class_for(block.len())].push(block);
        }
    }

    /// A word for each group. It holds whatever it last did.
    #[inline(always)]
    pub(crate) fn take_bitmap(&mut self) -> Box<[u32]> {
        self.bitmaps.pop().unwrap_or_else(|| zeroed(self.groups))
    }

    #[inline(always)]
    pub(crate) fn give_bitmap(&mut self, bitmap: Box<[u32]>) {
        if REUSE {
            self.bitmaps.push(bitmap);
        }
    }
}

#[cold]
fn zeroed<T: Clone + Default>(len: usize) -> Box<[T]> {
    vec![T::default(); len].into()
}
