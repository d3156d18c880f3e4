//! An expression, with Verilog's rules for its width and its sign.

use stuckat_design::Bit;
use stuckat_netlist::Driver::{self, Or};

/// What fills the places to the left of some bits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extension {
    /// Zeros: they are an unsigned number.
    Zero,
    /// Their leftmost bit, if the whole expression is signed.
    Sign,
    /// Their leftmost bit in any case, as with `'1` and `'bx`, which are unsigned.
    Fill,
}

/// An operator that is read between constants only.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arithmetic(pub &'static str);

impl Arithmetic {
    /// Whether the right operand has no say in the width and the sign of the result.
    pub fn is_right_apart(self) -> bool {
        matches!(self.0, "<<" | "<<<" | ">>" | "**")
    }
}

pub(super) enum Expression {
    /// Leftmost first.
    Bits(Vec<Bit>, Extension),
    /// A real number, rounded. It can only stand alone, since an operator would have to work on it before it is rounded.
    Real(i64),
    /// A concatenation, repeated.
    Joined(usize, Vec<Expression>),
    Not(Box<Expression>),
    Bitwise(Driver, Vec<Expression>),
    Reduced(Driver, Box<Expression>),
    /// The inverse of a single bit, which is not widened first as the operand of `~` is.
    False(Box<Expression>),
    /// The condition, and the values if it is 0 and if it is 1.
    Choice(Box<[Expression; 3]>),
    /// `$signed` if true, else `$unsigned`.
    Cast(bool, Box<Expression>),
    Arithmetic(Arithmetic, Box<[Expression; 2]>),
}

impl Expression {
    /// The operands that are widened together with it.
    fn widened_operands(&self) -> &[Self] {
        match self {
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::Bitwise(_, operands) => operands,
            Self::Choice(parts) => &parts[1..],
            Self::Arithmetic(operator, operands) => &operands[..if operator.is_right_apart() { 1 } else { 2 }],
            _ => &[],
        }
    }

    pub fn width(&self) -> usize {
        match self {
            Self::Bits(bits, _) => bits.len(),
            Self::Real(_) => i64::BITS as usize,
            Self::Joined(times, parts) => {
                parts.iter().map(Self::width).fold(0, usize::saturating_add).saturating_mul(*times)
            }
            Self::Reduced(..) | Self::False(_) => 1,
            Self::Cast(_, operand) => operand.width(),
            _ => self.widened_operands().iter().map(Self::width).max().unwrap_or(0),
        }
    }

    /// Whether its operands are widened with their signs, which takes all of them being signed.
    pub fn is_signed(&self) -> bool {
        match self {
            Self::Bits(_, extension) => *extension == Extension::Sign,
            Self::Cast(is_signed, _) => *is_signed,
            Self::Joined(..) | Self::Reduced(..) | Self::False(_) => false,
            _ => self.widened_operands().iter().all(Self::is_signed),
        }
    }

    /// Whether a wider context could add bits that are not just its own extension.
    pub fn has_arithmetic(&self) -> bool {
        matches!(self, Self::Arithmetic(..)) || self.widened_operands().iter().any(Self::has_arithmetic)
    }

    /// Itself, as the whole of a value that is assigned or connected.
    pub fn rounded(self) -> Self {
        let Self::Real(value) = self else { return self };
        Self::Bits((0..i64::BITS).rev().map(|place| (value >> place & 1) as Bit).collect(), Extension::Sign)
    }

    pub fn reduced(self, driver: Driver) -> Self {
        Self::Reduced(driver, self.into())
    }

    /// Whether it is zero.
    pub fn negated(self) -> Self {
        Self::False(self.reduced(Or).into())
    }
}
