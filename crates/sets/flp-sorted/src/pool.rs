//! The memory of all sets: arrays of fixed size, in classes by size.

use crate::window::{END, WIDTH};

/// Class `c` has arrays of `2 << c` windows, so this many hold any set.
const CLASSES: usize = 32;
/// Room for this many slots is asked for at once. It costs nothing until it is used.
const FIRST_ROOM: usize = 1 << 21;

/// The class of the smallest array that holds so many members, and the window of [`END`] after them.
#[inline(always)]
fn class_for(members: usize) -> usize {
    (members.div_ceil(WIDTH) | 1).ilog2() as usize
}

/// One of the pool's arrays. The default is the empty one, which all may read and none may write.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Array {
    /// Where it begins, in windows.
    place: u32,
    /// The members that it has room for.
    pub(crate) room: u32,
}

/// The arrays of all sets, and those that were given back.
#[derive(Debug)]
pub struct Pool {
    pub(crate) slots: Vec<u32>,
    /// The slots before the first whole cache line, which are not used.
    skipped: usize,
    /// The free arrays of each class. The last one given back is handed out first, while it is in the cache.
    free: [Vec<Array>; CLASSES],
}

impl Pool {
    pub(crate) fn new() -> Self {
        let mut slots: Vec<u32> = Vec::with_capacity(FIRST_ROOM);
        let skipped = slots.as_ptr().align_offset(WIDTH * size_of::<u32>()) % WIDTH;
        slots.resize(skipped + WIDTH, END);
        Self { slots, skipped, free: Default::default() }
    }

    /// The array's first slot.
    #[inline(always)]
    pub(crate) fn start(&self, array: Array) -> usize {
        self.skipped + WIDTH * array.place as usize
    }

    /// An array of the smallest class with room for so many members. It holds whatever it last did.
    #[inline(always)]
    pub(crate) fn take(&mut self, members: usize) -> Array {
        let class = class_for(members);
        match self.free[class].pop() {
            Some(array) => array,
            None => self.add_array(class),
        }
    }

    #[cold]
    fn add_array(&mut self, class: usize) -> Array {
        let (place, size) = (self.slots.len() / WIDTH, (2 * WIDTH) << class);
        self.slots.resize(self.slots.len() + size, END);
        Array { place: u32::try_from(place).expect("the pool is under 256 GiB"), room: (size - WIDTH) as u32 }
    }

    /// Takes an array back.
    #[inline(always)]
    pub(crate) fn give(&mut self, array: Array) {
        if array.room > 0 {
            self.free[class_for(array.room as usize)].push(array);
        }
    }
}
