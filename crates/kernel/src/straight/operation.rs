//! The one operation of straight-line code, and the loop that runs it.
#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use crate::program::Literal;
use crate::signal::Signal;
use crate::simd::Word;

/// A place counts in units of this many bytes, which a processor scales for free.
const UNIT: usize = 4;

/// The cone of so many nodes has too few slots to overflow a place.
pub(super) const MOST_NODES: usize = 1 << 24;

/// `slot = pins[0] AND pins[1]`, where a pin is a literal of a slot. Once it is linked, all three are places.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub(super) pins: [Literal; 2],
    pub(super) slot: u32,
}

impl Operation {
    #[inline(always)]
    pub(super) fn link<W: Word, const RAILS: usize>(&mut self) {
        *self = Self { pins: self.pins.map(place::<W, RAILS>), slot: place::<W, RAILS>(2 * self.slot) };
    }
}

/// Where the rail lies that is set for a literal's 1. With one rail, the lowest bit says that it must be inverted.
#[inline(always)]
pub(super) fn place<W: Word, const RAILS: usize>(literal: Literal) -> u32 {
    let word = (size_of::<W>() / UNIT) as u32;
    if RAILS == 1 { (word * (literal / 2)) | (literal % 2) } else { word * literal }
}

#[inline(always)]
pub(super) fn write<W: Word, const RAILS: usize>(values: &mut [W], slot: u32, value: Signal<W>) {
    values[RAILS * slot as usize..][..RAILS].copy_from_slice(&[value.one, value.zero][..RAILS]);
}

/// # Safety
/// `values` must cover the place's slot.
#[inline(always)]
pub(super) unsafe fn read<W: Word, const RAILS: usize>(values: &[W], place: u32) -> Signal<W> {
    let (first, place) = (values.as_ptr(), place as usize);
    debug_assert!(UNIT * place < size_of_val(values));
    // SAFETY: the caller's promise.
    unsafe {
        if RAILS == 1 {
            let one = first.byte_add(UNIT * (place & !1)).read().xor(W::fill(place as u64));
            Signal { one, zero: one }
        } else {
            let other = place ^ (size_of::<W>() / UNIT);
            Signal { one: first.byte_add(UNIT * place).read(), zero: first.byte_add(UNIT * other).read() }
        }
    }
}

/// # Safety
/// The operations must be linked for this word and these rails, and `values` must cover every slot that they name.
#[inline(always)]
pub(super) unsafe fn execute<W: Word, const RAILS: usize>(operations: &[Operation], values: &mut [W]) {
    // On a narrow word, the loop's own counting would be a fifth of its work.
    let (fours, rest) = operations.as_chunks::<4>();
    // SAFETY: the caller's promise.
    unsafe {
        for four in fours {
            for operation in four {
                execute_one::<W, RAILS>(operation, values);
            }
        }
        for operation in rest {
            execute_one::<W, RAILS>(operation, values);
        }
    }
}

/// # Safety
/// As for [`execute`].
#[inline(always)]
unsafe fn execute_one<W: Word, const RAILS: usize>(&Operation { pins: [a, b], slot }: &Operation, values: &mut [W]) {
    debug_assert!(UNIT * (slot as usize) < size_of_val(values));
    // SAFETY: the caller's promise.
    unsafe {
        let result = read::<W, RAILS>(values, a).and(read::<W, RAILS>(values, b));
        let to = values.as_mut_ptr().byte_add(UNIT * slot as usize);
        to.write(result.one);
        if RAILS == 2 {
            to.add(1).write(result.zero);
        }
    }
}
