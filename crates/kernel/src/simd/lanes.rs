//! 512 lanes in memory.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::bits::{low_bits, ones};

/// One bit for each of 512 lanes, with lane `l` at bit `l % 64` of part `l / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, align(64))]
pub struct Lanes(pub [u64; 8]);

impl Lanes {
    /// The number of lanes.
    pub const COUNT: usize = 512;
    /// No lane set.
    pub const NONE: Self = Self([0; 8]);
    /// Every lane set.
    pub const ALL: Self = Self([u64::MAX; 8]);

    /// The first `count` lanes set.
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|part| low_bits(count.saturating_sub(64 * part))))
    }

    /// Whether the lane is set.
    #[inline]
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    /// Sets the lane.
    #[inline]
    pub fn set(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    /// Whether no lane is set.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        let [a, b, c, d, e, f, g, h] = self.0;
        (a | c | e | g) | (b | d | f | h) == 0
    }

    /// The lanes that are set, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..8).flat_map(move |part| ones(self.0[part]).map(move |bit| 64 * part + bit))
    }
}

macro_rules! part_by_part {
    ($operator:ident, $method:ident) => {
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for part in 0..8 {
                    self.0[part] = self.0[part].$method(other.0[part]);
                }
                self
            }
        }
    };
}
part_by_part!(BitAnd, bitand);
part_by_part!(BitOr, bitor);
part_by_part!(BitXor, bitxor);

impl Not for Lanes {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}
