//! 512 lanes in registers, and the portable form of that.

#![allow(unsafe_code, reason = "buffers are read as words, which the trait's contract allows")]

use super::lanes::Lanes;
use crate::bits::pack;

/// Up to 512 lanes in registers.
///
/// # Safety
/// The type must be nothing but integers, with no padding, so that any bytes of its size are a valid value.
pub unsafe trait Word: Copy {
    /// Reads the lanes from memory.
    fn load(from: &Lanes) -> Self;
    /// The lanes, to be stored.
    fn lanes(self) -> Lanes;
    /// The same 64 bits in each of the eight parts.
    fn splat(bits: u64) -> Self;
    /// `self & other`.
    fn and(self, other: Self) -> Self;
    /// `self | other`.
    fn or(self, other: Self) -> Self;
    /// `self ^ other`.
    fn xor(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    /// Whether any lane is set.
    fn any(self) -> bool;

    /// Every lane set to the lowest bit of `bits`.
    #[inline(always)]
    fn fill(bits: u64) -> Self {
        // A broadcast from memory is cheaper than one from a register.
        Self::splat((&[0, u64::MAX])[(bits & 1) as usize])
    }

    /// The bits that are set in all eight parts.
    #[inline(always)]
    fn in_all_parts(self) -> u64 {
        self.lanes().0.iter().fold(u64::MAX, |all, part| all & part)
    }

    /// One bit for each byte that is not zero.
    #[inline(always)]
    fn busy_bytes(self) -> u64 {
        let bytes = self.lanes().0.map(u64::to_le_bytes);
        pack(&std::array::from_fn(|byte| u8::from(bytes.as_flattened()[byte] != 0)))
    }
}

/// Work that is compiled once for each instruction set. Give it to [`dispatch`](super::dispatch).
pub trait Vectorised {
    /// What the work gives.
    type Output;
    /// Does the work. It must be `#[inline(always)]`.
    fn run<W: Word>(self) -> Self::Output;
}

// SAFETY: it is an array of `u64` that fills its alignment.
unsafe impl Word for Lanes {
    #[inline(always)]
    fn load(from: &Lanes) -> Self {
        *from
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn splat(bits: u64) -> Self {
        Self([bits; 8])
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn any(self) -> bool {
        !self.is_empty()
    }
}
