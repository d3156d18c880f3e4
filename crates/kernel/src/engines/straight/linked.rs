//! Code that is ready to run on one kind of word, with its slots' memory.
//!
//! [`Linked`] is the whole safety argument of this kernel. Only [`Linker::link`] makes one. It turns slots into offsets
//! for that very word and number of rails, and takes memory for the highest slot that it saw. No method can change an
//! offset to one outside that memory, so the code may run any number of times without bounds checks.

#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use super::code::{Code, FIRST_FREE_SLOT, GoodPin, Operation};
use crate::faults::Signal;
use crate::program::Literal;
use crate::simd::{Word, WordBuffer};

/// An offset counts in units of this many bytes, which a processor scales for free.
const UNIT: usize = 4;

/// A cone of so many nodes has too few slots to overflow an offset.
pub(super) const LARGEST_CONE: usize = 1 << 24;

/// An [`Operation`] with offsets in place of slots.
#[derive(Clone, Copy, Debug)]
struct Instruction {
    pins: [u32; 2],
    result: u32,
}

/// The memory that linked code lives in, kept from one group to the next.
#[derive(Debug, Default)]
pub(super) struct Linker {
    instructions: Vec<Instruction>,
    values: WordBuffer,
}

/// See the [module](self).
pub(super) struct Linked<'a, W, const RAILS: usize> {
    logic: &'a mut [Instruction],
    clocking: &'a [Instruction],
    values: &'a mut [W],
}

impl Linker {
    /// The slots hold whatever their memory last did.
    #[inline(always)]
    pub(super) fn link<W: Word, const RAILS: usize>(&mut self, code: &Code) -> Linked<'_, W, RAILS> {
        const { assert!((RAILS == 1 || RAILS == 2) && size_of::<W>().is_power_of_two() && size_of::<W>() > UNIT) };
        let offset = Linked::<W, RAILS>::offset;
        let mut highest = Literal::of(code.slot_count.max(FIRST_FREE_SLOT) as usize - 1);
        self.instructions.clear();
        for operations in [&code.logic, &code.clocking] {
            self.instructions.extend(operations.iter().map(|&Operation { pins: [a, b], slot }| {
                let result = Literal::of(slot as usize);
                highest = highest.max(a.max(b).max(result));
                Instruction { pins: [offset(a), offset(b)], result: offset(result) }
            }));
        }
        let words = RAILS * (highest.node() + 1);
        assert!(words <= u32::MAX as usize / (size_of::<W>() / UNIT), "too many slots for an offset");
        let (logic, clocking) = self.instructions.split_at_mut(code.logic.len());
        Linked { logic, clocking, values: self.values.at_least(words) }
    }
}

impl<W: Word, const RAILS: usize> Linked<'_, W, RAILS> {
    const UNITS_IN_WORD: u32 = (size_of::<W>() / UNIT) as u32;

    /// Where the rail lies that is set for a literal's 1. On one rail, the lowest bit says that it must be inverted.
    #[inline(always)]
    fn offset(literal: Literal) -> u32 {
        if RAILS == 1 {
            Self::UNITS_IN_WORD.wrapping_mul(literal.node() as u32) | u32::from(literal.is_inverted())
        } else {
            Self::UNITS_IN_WORD.wrapping_mul(literal.rail() as u32)
        }
    }

    /// A slot's rails.
    #[inline(always)]
    pub(super) fn slot(&mut self, slot: u32) -> &mut [W] {
        &mut self.values[RAILS * slot as usize..][..RAILS]
    }

    #[inline(always)]
    pub(super) fn write(&mut self, slot: u32, value: Signal<W>) {
        self.slot(slot).copy_from_slice(&[value.one, value.zero][..RAILS]);
    }

    #[inline(always)]
    pub(super) fn read(&self, literal: Literal) -> Signal<W> {
        assert!(RAILS * (literal.node() + 1) <= self.values.len());
        // SAFETY: just checked. An offset that wraps round is lower, and still that of a whole word.
        unsafe { Self::read_at(self.values, Self::offset(literal)) }
    }

    /// Points each pin at 0, 1 or X, going by that bit of its masks for 1 and for X.
    #[inline(always)]
    pub(super) fn set_good_pins(&mut self, pins: &[GoodPin], masks: &[[u64; 2]], bit: usize) {
        for (&GoodPin { pin, .. }, [ones, unknowns]) in pins.iter().zip(masks) {
            let is_unknown = if RAILS == 1 { 0 } else { unknowns >> bit & 1 };
            // Its slot is below `FIRST_FREE_SLOT`, for which there is always memory.
            let constant = Literal::from_rail((ones >> bit & 1 | is_unknown << 1) as u32);
            self.logic[pin as usize / 2].pins[pin as usize % 2] = Self::offset(constant);
        }
    }

    #[inline(always)]
    pub(super) fn settle(&mut self) {
        // SAFETY: the invariant of the type.
        unsafe { Self::execute(self.logic, self.values) }
    }

    #[inline(always)]
    pub(super) fn clock(&mut self) {
        // SAFETY: the invariant of the type.
        unsafe { Self::execute(self.clocking, self.values) }
    }

    /// # Safety
    /// Each offset must come from [`Self::offset`], for a slot that `values` covers.
    #[inline(always)]
    unsafe fn execute(instructions: &[Instruction], values: &mut [W]) {
        // On a narrow word, counting the loop would be a fifth of its work. So it goes four at a time.
        let (fours, rest) = instructions.as_chunks::<4>();
        // SAFETY: the caller's promise.
        unsafe {
            for four in fours {
                for instruction in four {
                    Self::execute_one(instruction, values);
                }
            }
            for instruction in rest {
                Self::execute_one(instruction, values);
            }
        }
    }

    /// # Safety
    /// As for [`Self::execute`].
    #[inline(always)]
    unsafe fn execute_one(&Instruction { pins: [a, b], result }: &Instruction, values: &mut [W]) {
        debug_assert!(UNIT * (result as usize) < size_of_val(values));
        // SAFETY: the caller's promise.
        unsafe {
            let value = Self::read_at(values, a).and(Self::read_at(values, b));
            let to = values.as_mut_ptr().byte_add(UNIT * result as usize);
            to.write(value.one);
            if RAILS == 2 {
                to.add(1).write(value.zero);
            }
        }
    }

    /// # Safety
    /// As for [`Self::execute`].
    #[inline(always)]
    unsafe fn read_at(values: &[W], offset: u32) -> Signal<W> {
        let (first, offset) = (values.as_ptr(), offset as usize);
        debug_assert!(UNIT * offset < size_of_val(values));
        // SAFETY: the caller's promise.
        unsafe {
            if RAILS == 1 {
                let one = first.byte_add(UNIT * (offset & !1)).read().xor(W::fill(offset as u64));
                Signal { one, zero: one }
            } else {
                let other_rail = offset ^ Self::UNITS_IN_WORD as usize;
                Signal { one: first.byte_add(UNIT * offset).read(), zero: first.byte_add(UNIT * other_rail).read() }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Lanes, Narrow};

    fn inverted_and<W: Word, const RAILS: usize>(linker: &mut Linker, code: &Code) -> u64 {
        let mut linked = linker.link::<W, RAILS>(code);
        for (slot, bits) in [(2, 0b0011), (3, 0b0101)] {
            linked.write(slot, Signal { one: W::splat(bits), zero: W::splat(!bits) });
        }
        linked.settle();
        linked.settle();
        linked.read(Literal::of(900)).one.lanes().0[0]
    }

    #[test]
    fn code_can_be_linked_and_run_again_even_if_it_miscounts_its_slots() {
        let logic = vec![Operation { pins: [Literal::of(2), !Literal::of(3)], slot: 900 }];
        let (code, mut linker) = (Code { logic, slot_count: 4, ..Code::default() }, Linker::default());
        assert_eq!(inverted_and::<Narrow<2>, 1>(&mut linker, &code), 0b0010);
        assert_eq!(inverted_and::<Lanes, 2>(&mut linker, &code), 0b0010);
        assert_eq!(inverted_and::<Lanes, 1>(&mut linker, &code), 0b0010);
    }
}
