//! A word for a group that fills only its first lanes.

#![allow(unsafe_code, reason = "it vouches for being plain integers")]

use std::array::from_fn;

use super::lanes::Lanes;
use super::word::Word;

/// The first `PARTS` times 64 lanes. The others read as 0. The compiler picks a register that fits.
#[derive(Clone, Copy)]
pub(crate) struct Narrow<const PARTS: usize>([u64; PARTS]);

// SAFETY: it is an array of `u64`.
unsafe impl<const PARTS: usize> Word for Narrow<PARTS> {
    #[inline(always)]
    fn load(from: &Lanes) -> Self {
        Self(from_fn(|part| from.0[part]))
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        let mut lanes = Lanes::NONE;
        lanes.0[..PARTS].copy_from_slice(&self.0);
        lanes
    }

    #[inline(always)]
    fn splat(bits: u64) -> Self {
        Self([bits; PARTS])
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] & other.0[part]))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] | other.0[part]))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] ^ other.0[part]))
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] & !other.0[part]))
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0 != [0; PARTS]
    }
}
