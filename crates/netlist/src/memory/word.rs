//! Up to 64 values side by side.

use std::ops::BitXor;

use crate::Logic;

/// A word, an address or some enables, with the first value at bit 0. The bits past its width are 0.
///
/// The same type holds the difference between two words, which is their XOR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MemoryWord {
    /// The bits that are 1.
    pub ones: u64,
    /// The bits that are X.
    pub unknown: u64,
}

impl MemoryWord {
    /// The most bits that it has.
    pub const BITS: usize = 64;
    /// 0 in every bit.
    pub const ZERO: Self = Self { ones: 0, unknown: 0 };

    /// That value in the bits of the mask.
    pub fn filled(value: Logic, mask: u64) -> Self {
        let only_if = |wanted| if value == wanted { mask } else { 0 };
        Self { ones: only_if(Logic::One), unknown: only_if(Logic::X) }
    }

    /// One bit's value.
    #[inline]
    pub fn get(self, bit: usize) -> Logic {
        if self.unknown >> bit & 1 == 1 { Logic::X } else { (self.ones >> bit & 1 == 1).into() }
    }

    /// The bits that are not 0.
    #[inline]
    pub fn maybe_ones(self) -> u64 {
        self.ones | self.unknown
    }

    /// Of a difference: whether some bit is 0 on one side and 1 on the other.
    pub fn has_opposite(self) -> bool {
        self.ones & !self.unknown != 0
    }

    /// A [multiplexer](Logic::mux) for each bit, with this word as the selects.
    #[inline]
    #[must_use]
    pub fn select(self, if_zero: Self, if_one: Self) -> Self {
        let (may_take_zero, may_take_one) = (!self.ones, self.maybe_ones());
        let unknown = may_take_zero & if_zero.unknown
            | may_take_one & if_one.unknown
            | self.unknown & (if_zero.ones ^ if_one.ones);
        Self { ones: (may_take_zero & if_zero.ones | may_take_one & if_one.ones) & !unknown, unknown }
    }
}

impl FromIterator<Logic> for MemoryWord {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Logic>>(values: I) -> Self {
        values.into_iter().enumerate().fold(Self::ZERO, |word, (bit, value)| Self {
            ones: word.ones | u64::from(value == Logic::One) << bit,
            unknown: word.unknown | u64::from(value == Logic::X) << bit,
        })
    }
}

impl BitXor for MemoryWord {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self { ones: self.ones ^ other.ones, unknown: self.unknown ^ other.unknown }
    }
}
