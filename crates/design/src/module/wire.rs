//! A module's wires and ports, and what drives a wire without being a gate.

use std::ops::Range;

/// One bit of a module's wires, or one of the four constants.
pub type Bit = u32;

/// The constant 0.
pub const ZERO: Bit = 0;
/// The constant 1.
pub const ONE: Bit = 1;
/// The constant X.
pub const UNKNOWN: Bit = 2;
/// Not connected, or the constant z.
pub const OPEN: Bit = 3;

/// Which way a port is declared to lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the module.
    Input,
    /// Out of it.
    Output,
    /// Out of it if the module drives it, else into it.
    Inout,
}

/// A single wire or a bus.
#[derive(Clone, Debug)]
pub struct Wire<'a> {
    /// Empty for a wire that holds an expression's value.
    pub name: &'a str,
    /// A bus's left and right index.
    pub range: Option<(i32, i32)>,
    /// The leftmost bit.
    pub first: Bit,
    /// The line that declares it, or first uses it.
    pub line: usize,
    /// Its direction, if it is in a port.
    pub direction: Option<Direction>,
    /// Whether an expression widens it with its leftmost bit.
    pub is_signed: bool,
}

impl Wire<'_> {
    /// Its bits, from the left.
    #[inline]
    pub fn bits(&self) -> Range<Bit> {
        self.first..self.first + self.range.map_or(1, |(left, right)| left.abs_diff(right) + 1)
    }

    /// The bit of a bus that has this index.
    #[inline]
    pub fn bit_at(&self, index: i32) -> Option<Bit> {
        let (left, right) = self.range?;
        (left.min(right)..=left.max(right)).contains(&index).then(|| self.first + left.abs_diff(index))
    }
}

/// What an instance connects to. Most ports are one whole wire of the same name.
#[derive(Clone, Debug)]
pub struct Port<'a> {
    /// Empty for a port that can be connected only by position.
    pub name: &'a str,
    /// Its part of the module's bits, leftmost first. It may have none.
    pub bits: Range<usize>,
}

/// How hard a value is driven, as in Verilog. The stronger of two values wins, and two of one strength give X.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Not driven at all.
    HighZ,
    /// Weaker than a resistor.
    Weak,
    /// A pull-up or pull-down resistor.
    Pull,
    /// An ordinary gate.
    Strong,
    /// A supply rail.
    Supply,
}

/// What a net's declaration says of how its drivers combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    /// `wand`: of equal strengths, 0 wins.
    And,
    /// `wor`: of equal strengths, 1 wins.
    Or,
    /// `supply0` or `supply1`: its constant wins.
    Supply,
    /// `trireg`: it keeps its value while it floats.
    Charged,
}

/// A driver whose strength is stated, such as a pull-up, which is the constant 1 at [`Strength::Pull`].
#[derive(Clone, Copy, Debug)]
pub struct WeakDriver {
    /// The bit that it drives.
    pub target: Bit,
    /// The bit whose value it drives. While that floats, it drives nothing.
    pub source: Bit,
    /// The strength of a 0, and that of a 1.
    pub strengths: [Strength; 2],
    /// Its line.
    pub line: usize,
}
