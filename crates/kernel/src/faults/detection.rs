//! The detection rule. Every engine applies it through this file.

use std::ops::{BitAnd, BitXor};

use stuckat_netlist::Status;

/// How a faulty output differs from a good one that is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum MismatchKind {
    /// It has the opposite value, which detects the fault.
    Opposite,
    /// It is X, which makes the fault potential.
    Unknown,
}

impl MismatchKind {
    /// The status that a mismatch at this vector gives its fault. [`Status::merge`] combines several.
    #[inline]
    pub fn status(self, vector: usize) -> Status {
        match self {
            Self::Opposite => Status::Detected { vector: vector as u32 },
            Self::Unknown => Status::Potential,
        }
    }
}

/// One place where a fault is observed. All of a fault's mismatches are its *syndrome*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Mismatch {
    /// The vector, counted from 0.
    pub vector: u32,
    /// The response column, counted from 0.
    pub output: u32,
    /// What the faulty circuit has there.
    pub kind: MismatchKind,
}

/// Which of some faulty circuits have each kind of mismatch: one circuit if `T` is `bool`, or a word of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mismatches<T> {
    /// Those with the opposite value.
    pub opposite: T,
    /// Those with X.
    pub unknown: T,
}

impl Mismatches<bool> {
    /// The circuit's mismatch, if it has one.
    #[inline]
    pub fn kind(self) -> Option<MismatchKind> {
        if self.opposite { Some(MismatchKind::Opposite) } else { self.unknown.then_some(MismatchKind::Unknown) }
    }
}

/// Compares an output of some faulty circuits with the good circuit's, given which of its two rails differ.
///
/// Nothing can be observed where the good value is X. Elsewhere exactly one good rail is set. The opposite value flips
/// both rails, and X flips only that one.
#[inline(always)]
pub fn compare_output<T>(good_is_known: T, [flips_one, flips_zero]: [T; 2]) -> Mismatches<T>
where
    T: Copy + BitAnd<Output = T> + BitXor<Output = T>,
{
    Mismatches { opposite: good_is_known & flips_one & flips_zero, unknown: good_is_known & (flips_one ^ flips_zero) }
}
