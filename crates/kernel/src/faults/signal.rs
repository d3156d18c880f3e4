//! A signal in 512 lanes, on one rail or two.

use crate::program::{Effect, Injector};
use crate::simd::{Lanes, Word};

/// Where a signal is 1 and where it is 0. Code for one rail never looks at `zero`, so the compiler drops it.
///
/// The same type holds a *difference* between two signals: the lanes in which each rail is flipped.
#[derive(Clone, Copy)]
pub struct Signal<W> {
    /// The rail for 1.
    pub one: W,
    /// The rail for 0.
    pub zero: W,
}

impl<W: Word> Signal<W> {
    /// The same value in every lane, from the lowest bit of each rail.
    #[inline(always)]
    pub(crate) fn fill(one: u64, zero: u64) -> Self {
        Self { one: W::fill(one), zero: W::fill(zero) }
    }

    /// Reads the rails from memory.
    #[inline(always)]
    pub fn load(one: &Lanes, zero: &Lanes) -> Self {
        Self { one: W::load(one), zero: W::load(zero) }
    }

    /// The three-valued AND.
    #[inline(always)]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self { one: self.one.and(other.one), zero: self.zero.or(other.zero) }
    }

    #[inline(always)]
    pub(crate) fn not(self) -> Self {
        Self { one: self.zero, zero: self.one }
    }

    #[inline(always)]
    pub(crate) fn or(self, other: Self) -> Self {
        self.not().and(other.not()).not()
    }

    /// A multiplexer with this as its select. Where that is X, it gives the data inputs' value if they agree.
    #[inline(always)]
    pub(crate) fn select(self, if_zero: Self, if_one: Self) -> Self {
        self.not().and(if_zero).or(self.and(if_one)).or(if_zero.and(if_one))
    }

    /// The signal, but with that value in those lanes.
    #[inline(always)]
    pub(crate) fn held_at(self, level: bool, lanes: W) -> Self {
        if level {
            Self { one: self.one.or(lanes), zero: self.zero.and_not(lanes) }
        } else {
            Self { one: self.one.and_not(lanes), zero: self.zero.or(lanes) }
        }
    }

    /// Applies a difference to a signal, or gives the difference between two signals.
    #[inline(always)]
    pub(crate) fn flip(self, other: Self) -> Self {
        Self { one: self.one.xor(other.one), zero: self.zero.xor(other.zero) }
    }

    /// A difference, in those lanes alone.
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
}

/// The faults of one node, in a word of faulty circuits.
pub struct FaultyLanes<'a, W> {
    /// The lanes whose fault sits on the node.
    pub lanes: W,
    /// For each effect, the lanes whose fault has it, wherever that sits.
    pub effects: &'a [Lanes; Effect::ALL.len()],
}

impl<W: Word> Injector for FaultyLanes<'_, W> {
    type Value = Signal<W>;

    #[inline(always)]
    fn and(&mut self, a: Signal<W>, b: Signal<W>) -> Signal<W> {
        a.and(b)
    }

    #[inline(always)]
    fn force(&mut self, signal: Signal<W>, effect: Effect, level: bool) -> Signal<W> {
        signal.held_at(level, self.lanes.and(W::load(&self.effects[effect as usize])))
    }
}
