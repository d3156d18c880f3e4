//! Sixteen members at a time.

use crate::leading::leading;

/// The members in a window, which is one cache line.
pub(crate) const WIDTH: usize = 16;

/// Follows the last member of an array, for a whole window, and is above every fault. SSE2 compares signed numbers.
pub(crate) const END: u32 = i32::MAX as u32;

/// Some consecutive slots of an array.
pub(crate) type Window = [u32; WIDTH];

#[inline(always)]
pub(crate) fn read(slots: &[u32], at: usize) -> Window {
    *slots[at..at + WIDTH].first_chunk().expect("that is its length")
}

#[inline(always)]
pub(crate) fn write(slots: &mut [u32], at: usize, window: Window) {
    slots[at..at + WIDTH].copy_from_slice(&window);
}

/// How many slots come before the first that is not below `limit`.
#[inline(always)]
pub(crate) fn count_below(window: &Window, limit: u32) -> usize {
    leading::<false>(window, &[limit; WIDTH])
}

/// How many slots come before the first two that differ.
#[inline(always)]
pub(crate) fn common_prefix(a: &Window, b: &Window) -> usize {
    leading::<true>(a, b)
}

/// Whether any slot differs.
#[inline(always)]
pub(crate) fn differ(a: &Window, b: &Window) -> bool {
    let mut differences = 0;
    for slot in 0..WIDTH {
        differences |= a[slot] ^ b[slot];
    }
    differences != 0
}

/// The place of the first member in `from..to` that is not below `limit`. If there is none it is `to`, or a later place
/// if the array goes on below `limit`. The search halves the range until one window holds it.
#[inline(always)]
pub(crate) fn search(slots: &[u32], mut from: usize, to: usize, limit: u32) -> usize {
    let mut len = to - from;
    while len > WIDTH {
        let half = len / 2;
        from = std::hint::select_unpredictable(slots[from + half] < limit, from + half, from);
        len -= half;
    }
    from + count_below(&read(slots, from), limit)
}
