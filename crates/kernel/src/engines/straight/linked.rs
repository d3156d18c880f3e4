//! Code that is ready to run on one kind of word, with its slots' memory.
//!
//! [`Linked`] is the whole safety argument of this kernel. Only a [`Linker`] makes one. It turns slots into offsets
//! for that very word, and takes memory for the highest slot that it saw. Nothing changes an offset afterwards, so the
//! code may run any number of times without bounds checks.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::marker::PhantomData;

use super::code::{Code, Kind, Operation, Side};
use crate::program::Literal;
use crate::simd::{Word, WordBuffer};

/// An offset counts in units of this many bytes, which a processor scales for free.
const UNIT: usize = 8;

/// A cone of so many nodes has too few slots to overflow an offset.
pub(super) const LARGEST_CONE: usize = 1 << 24;

/// Operations of one kind that follow each other, and where their offsets end.
#[derive(Clone, Copy, Debug, Default)]
struct Batch {
    kind: Kind,
    end: u32,
}

/// The memory that linked code lives in, kept from one group to the next.
#[derive(Debug, Default)]
pub(super) struct Linker {
    batches: Vec<Batch>,
    offsets: Vec<u32>,
    values: WordBuffer,
    /// What the last linking used of each of those, and the size of its word.
    used: [usize; 3],
    word_bytes: usize,
}

/// See the [module](self).
pub(super) struct Linked<'a, W> {
    batches: &'a [Batch],
    /// For each operation, that of its result and then those of its pins. Each is of a whole word within `values`.
    offsets: &'a [u32],
    values: &'a mut [W],
}

impl Linker {
    /// The slots hold whatever their memory last did, but for the constant's.
    #[inline(always)]
    pub(super) fn link<W: Word>(&mut self, code: &Code) -> Linked<'_, W> {
        const { assert!(size_of::<W>().is_multiple_of(UNIT)) };
        let units_in_word = (size_of::<W>() / UNIT) as u32;
        let Self { batches, offsets, used, word_bytes, .. } = self;
        *word_bytes = 0;
        offsets.resize(offsets.len().max(5 * code.operations.len()), 0);
        batches.resize(batches.len().max(code.operations.len() + 1), Batch::default());
        let (mut highest, mut end, mut last) = (code.slot_count, 0, 0);
        batches[0] = Batch::default();
        for &Operation { kind, result, pins: [a, b, c, d] } in &code.operations {
            let slots = [result, a, b, c, d];
            highest = slots.into_iter().fold(highest, u32::max);
            offsets[end..end + 5].copy_from_slice(&slots.map(|slot| slot.wrapping_mul(units_in_word)));
            end += 1 + kind.pins();
            last += usize::from(batches[last].kind != kind);
            batches[last] = Batch { kind, end: end as u32 };
        }
        assert!(highest < u32::MAX / units_in_word, "too many slots for an offset");
        (*used, *word_bytes) = ([last + 1, end, highest as usize + 1], size_of::<W>());
        let linked = self.linked();
        linked.values[Literal::FALSE.node()] = W::splat(0);
        linked
    }

    /// The code that was linked last, with its slots as they were left.
    #[inline(always)]
    pub(super) fn linked<W: Word>(&mut self) -> Linked<'_, W> {
        assert_eq!(self.word_bytes, size_of::<W>(), "it was linked for another word");
        let [batches, offsets, values] = self.used;
        Linked {
            batches: &self.batches[..batches],
            offsets: &self.offsets[..offsets],
            values: self.values.at_least(values),
        }
    }
}

#[inline(always)]
fn inverted_if<W: Word>(word: W, inverts: bool) -> W {
    if inverts { word.xor(W::splat(u64::MAX)) } else { word }
}

impl<W: Word> Linked<'_, W> {
    #[inline(always)]
    pub(super) fn write(&mut self, literal: Literal, value: W) {
        self.values[literal.node()] = value.xor(W::fill(literal.is_inverted().into()));
    }

    #[inline(always)]
    pub(super) fn read(&self, literal: Literal) -> W {
        self.values[literal.node()].xor(W::fill(literal.is_inverted().into()))
    }

    #[inline(always)]
    pub(super) fn slots(&mut self) -> &mut [W] {
        self.values
    }

    /// Runs the code once. That bit of each of `good_rails` is what the next [`Kind::GOOD`] gives.
    #[inline(always)]
    pub(super) fn run(&mut self, mut good_rails: &[u64], bit: usize) {
        let slots = Slots { first: self.values.as_mut_ptr(), borrow: PhantomData };
        let mut start = 0;
        for &Batch { kind, end } in self.batches {
            let offsets = &self.offsets[start..end as usize];
            start = end as usize;
            macro_rules! by_kind {
                ($($number:literal)*) => {
                    match kind {
                        Kind::GOOD => {
                            let rails;
                            (rails, good_rails) = good_rails.split_at(offsets.len());
                            for (&result, rail) in offsets.iter().zip(rails) {
                                // SAFETY: the invariant of the type.
                                unsafe { slots.store(result, W::fill(rail >> bit)) };
                            }
                        }
                        // SAFETY: the invariant of the type.
                        $(Kind($number) => unsafe { slots.run_batch::<$number>(offsets) },)*
                        _ => unreachable!("no such kind"),
                    }
                };
            }
            by_kind!(
                0 2 3 4 5 6 7 8 9 16 17 18 24 25 26 27 32 33 34 35 36 40 41 42 43 44 45
                48 49 50 51 52 53 54 56 57 58 59 60 61 62 63
            );
        }
    }
}

/// Words by their offsets. Each method's caller promises that its offsets are of whole words within the memory.
#[derive(Clone, Copy)]
struct Slots<'a, W> {
    first: *mut W,
    borrow: PhantomData<&'a mut [W]>,
}

impl<W: Word> Slots<'_, W> {
    #[inline(always)]
    unsafe fn load(self, offset: u32, inverts: bool) -> W {
        // SAFETY: the caller's promise.
        inverted_if(unsafe { self.first.byte_add(UNIT * offset as usize).read() }, inverts)
    }

    #[inline(always)]
    unsafe fn store(self, offset: u32, word: W) {
        // SAFETY: the caller's promise.
        unsafe { self.first.byte_add(UNIT * offset as usize).write(word) }
    }

    #[inline(always)]
    unsafe fn side(self, side: Side, pins: &[u32]) -> W {
        // SAFETY: the caller's promise.
        unsafe {
            if side.pins() == 1 {
                return self.load(pins[0], side.is_inverted());
            }
            let pair = self.load(pins[0], side.inverted_pins() == 2).and(self.load(pins[1], side.inverted_pins() >= 1));
            inverted_if(pair, side.is_inverted())
        }
    }

    #[inline(always)]
    unsafe fn run_batch<const KIND: u8>(self, mut offsets: &[u32]) {
        let [first, second] = const { Kind(KIND).sides() };
        while let Some((operation, rest)) = offsets.split_at_checked(const { 1 + Kind(KIND).pins() }) {
            let pins = &operation[1..];
            // SAFETY: the caller's promise.
            unsafe {
                let result = match KIND {
                    2..4 => self.load(pins[0], false).xor(self.load(pins[1], Kind(KIND) == Kind::xor(true))),
                    4..8 => {
                        let [for_zero, for_one] = const { Kind(KIND).inverted_inputs() };
                        let [if_zero, if_one] = [self.load(pins[1], for_zero), self.load(pins[2], for_one)];
                        if_zero.xor(if_one).and(self.load(pins[0], false)).xor(if_zero)
                    }
                    _ => self.side(first, pins).and(self.side(second, &pins[first.pins()..])),
                };
                self.store(operation[0], result);
            }
            offsets = rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Lanes, Narrow};

    fn inverted_and<W: Word>(linker: &mut Linker, code: &Code) -> u64 {
        let mut linked = linker.link::<W>(code);
        for (slot, bits) in [(2, 0b0011), (3, 0b0101)] {
            linked.write(Literal::of(slot), W::splat(bits));
        }
        linked.run(&[], 0);
        linked.run(&[], 0);
        linked.read(Literal::of(900)).lanes().0[0]
    }

    #[test]
    fn code_can_be_linked_and_run_again_even_if_it_miscounts_its_slots() {
        let kind = Kind::and(Side::pin(true), Side::pin(false));
        let operations = vec![Operation { kind, result: 900, pins: [3, 2, 0, 0] }];
        let (code, mut linker) = (Code { operations, slot_count: 4, ..Code::default() }, Linker::default());
        assert_eq!(inverted_and::<Narrow<2>>(&mut linker, &code), 0b0010);
        assert_eq!(inverted_and::<Lanes>(&mut linker, &code), 0b0010);
    }
}
