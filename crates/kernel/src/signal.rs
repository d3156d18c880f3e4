//! A signal in 512 lanes, on one rail or two.

use crate::program::Effect;
use crate::simd::{Lanes, Word};

/// Where a signal is 1 and where it is 0. Code for one rail never looks at `zero`, so the compiler drops it.
#[derive(Clone, Copy)]
pub(crate) struct Signal<W> {
    pub(crate) one: W,
    pub(crate) zero: W,
}

impl<W: Word> Signal<W> {
    /// The same value in every lane, from the lowest bit of each rail.
    #[inline(always)]
    pub(crate) fn fill(one: u64, zero: u64) -> Self {
        Self { one: W::fill(one), zero: W::fill(zero) }
    }

    #[inline(always)]
    pub(crate) fn load(one: &Lanes, zero: &Lanes) -> Self {
        Self { one: W::load(one), zero: W::load(zero) }
    }

    #[inline(always)]
    pub(crate) fn and(self, other: Self) -> Self {
        Self { one: self.one.and(other.one), zero: self.zero.or(other.zero) }
    }

    /// The rails' bits flipped where the other's are set: applies a difference, or takes one.
    #[inline(always)]
    pub(crate) fn flip(self, other: Self) -> Self {
        Self { one: self.one.xor(other.one), zero: self.zero.xor(other.zero) }
    }

    #[inline(always)]
    pub(crate) fn within(self, lanes: W) -> Self {
        Self { one: self.one.and(lanes), zero: self.zero.and(lanes) }
    }

    /// The lanes in which a difference is not zero.
    #[inline(always)]
    pub(crate) fn changed<const RAILS: usize>(self) -> W {
        if RAILS == 1 { self.one } else { self.one.or(self.zero) }
    }

    /// A difference on both rails. Without X, both flip together.
    #[inline(always)]
    pub(crate) fn both_rails<const RAILS: usize>(self) -> [Lanes; 2] {
        [self.one.lanes(), if RAILS == 1 { self.one.lanes() } else { self.zero.lanes() }]
    }

    /// Splits the difference from a known good value into the lanes that are opposite and those that are X.
    #[inline(always)]
    pub(crate) fn opposite_and_unknown<const RAILS: usize>(self) -> (Lanes, Lanes) {
        let [one, zero] = self.both_rails::<RAILS>();
        (one & zero, one ^ zero)
    }

    /// `a AND b` with the faults of `lanes` on it, given the lanes of each effect.
    #[inline(always)]
    pub(crate) fn faulty_and(a: Self, b: Self, lanes: W, effects: &[Lanes; 4]) -> Self {
        let a = a.set(lanes.and(W::load(&effects[Effect::PinAOne as usize])));
        let b = b.set(lanes.and(W::load(&effects[Effect::PinBOne as usize])));
        let low = lanes.and(W::load(&effects[Effect::Zero as usize]));
        let output = a.and(b).set(lanes.and(W::load(&effects[Effect::One as usize])));
        Self { one: output.one.and_not(low), zero: output.zero.or(low) }
    }

    #[inline(always)]
    fn set(self, lanes: W) -> Self {
        Self { one: self.one.or(lanes), zero: self.zero.and_not(lanes) }
    }
}
