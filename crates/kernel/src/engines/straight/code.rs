//! Compiled code for one group. It is plain data: nothing unsafe relies on its being right.

use std::ops::Not;

use crate::program::Literal;
use crate::simd::Lanes;

/// A three-valued signal as two two-valued ones: with X read as 0, and with X read as 1. Where no X can occur they
/// are the same literal, and the second costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub(super) low: Literal,
    pub(super) high: Literal,
}

impl Bounds {
    pub(super) const TRUE: Self = Self::binary(Literal::TRUE);

    pub(super) const fn binary(literal: Literal) -> Self {
        Self { low: literal, high: literal }
    }

    pub(super) fn is_binary(self) -> bool {
        self.low == self.high
    }

    #[inline]
    pub(super) fn inverted_if(self, inverts: bool) -> Self {
        let [low, high] = std::hint::select_unpredictable(inverts, [!self.high, !self.low], [self.low, self.high]);
        Self { low, high }
    }

    pub(super) fn map(self, mut change: impl FnMut(Literal) -> Literal) -> Self {
        let low = change(self.low);
        Self { low, high: if self.is_binary() { low } else { change(self.high) } }
    }
}

impl Not for Bounds {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// One input of an AND operation: a pin, or the AND of two pins. Either may be inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side(pub(super) u8);

impl Side {
    #[inline(always)]
    pub(super) const fn pin(is_inverted: bool) -> Self {
        Self(is_inverted as u8)
    }

    /// If one pin alone is inverted, it is the second.
    #[inline(always)]
    pub(super) const fn pair(inverted_pins: u8, is_inverted: bool) -> Self {
        Self(2 + 2 * inverted_pins + is_inverted as u8)
    }

    #[inline(always)]
    pub(super) const fn pins(self) -> usize {
        1 + (self.0 >= 2) as usize
    }

    /// Of a pair.
    #[inline(always)]
    pub(super) const fn inverted_pins(self) -> u8 {
        (self.0 / 2).saturating_sub(1)
    }

    #[inline(always)]
    pub(super) const fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }
}

/// What an operation computes, inversions included. Each kind has a loop of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kind(pub(super) u8);

impl Kind {
    pub(super) const COUNT: usize = 64;

    /// The next of [`Code::good_rails`], in every lane.
    pub(super) const GOOD: Self = Self(1);

    #[inline(always)]
    pub(super) const fn xor(is_inverted: bool) -> Self {
        Self(2 + is_inverted as u8)
    }

    /// Its pins are the select, the input for 0 and the input for 1.
    #[inline(always)]
    pub(super) const fn multiplexer(inverts_for_zero: bool, inverts_for_one: bool) -> Self {
        Self(4 + inverts_for_zero as u8 + 2 * inverts_for_one as u8)
    }

    /// The first side must not be below the second, which leaves the numbers of the other kinds free.
    #[inline(always)]
    pub(super) const fn and(first: Side, second: Side) -> Self {
        Self(8 * first.0 + second.0)
    }

    /// Of a multiplexer: whether it inverts its input for 0, and that for 1.
    #[inline(always)]
    pub(super) const fn inverted_inputs(self) -> [bool; 2] {
        [self.0 & 1 != 0, self.0 & 2 != 0]
    }

    #[inline(always)]
    pub(super) const fn is_and(self) -> bool {
        !matches!(self.0, 1..8)
    }

    #[inline(always)]
    pub(super) const fn sides(self) -> [Side; 2] {
        [Side(self.0 / 8), Side(self.0 % 8)]
    }

    #[inline(always)]
    pub(super) const fn pins(self) -> usize {
        match self.0 {
            1 => 0,
            2..4 => 2,
            4..8 => 3,
            _ => self.sides()[0].pins() + self.sides()[1].pins(),
        }
    }
}

/// `result = kind(pins)`. Those name values at first, and slots once these are assigned. A spare pin is 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Operation {
    pub(super) kind: Kind,
    pub(super) result: u32,
    pub(super) pins: [u32; 4],
}

/// Its literals are of values at first, and of slots once these are assigned. Number 0 of either is the constant.
#[derive(Debug, Default)]
pub(super) struct Code {
    /// Settles the cone, and clocks its flip-flops. It is empty if machine code does that.
    pub(super) operations: Vec<Operation>,
    /// The rail of the good circuit that each [`Kind::GOOD`] gives, in their order.
    pub(super) good_rails: Vec<Literal>,
    /// The lanes of some faults, which are kept in a slot.
    pub(super) masks: Vec<(Literal, Lanes)>,
    /// The flip-flops and the outputs in the cone.
    pub(super) flip_flops: Vec<(u32, Bounds)>,
    pub(super) outputs: Vec<(u32, Bounds)>,
    /// The lanes that have an X where the code takes a signal to be 0 or 1.
    pub(super) strays: Literal,
    pub(super) slot_count: u32,
}

impl Code {
    /// Like `clone_from`, but it keeps its memory.
    pub(super) fn copy_from(&mut self, other: &Self) {
        let Self { operations, good_rails, masks, flip_flops, outputs, strays, slot_count } = other;
        self.operations.clone_from(operations);
        self.good_rails.clone_from(good_rails);
        self.masks.clone_from(masks);
        self.flip_flops.clone_from(flip_flops);
        self.outputs.clone_from(outputs);
        (self.strays, self.slot_count) = (*strays, *slot_count);
    }
}
