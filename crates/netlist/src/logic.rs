use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A value on a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Logic {
    /// Low.
    Zero,
    /// High.
    One,
    /// Unknown.
    X,
}

impl Logic {
    /// Reads `0`, `1`, `x` or `X`.
    pub fn from_char(symbol: char) -> Option<Self> {
        match symbol {
            '0' => Some(Self::Zero),
            '1' => Some(Self::One),
            'x' | 'X' => Some(Self::X),
            _ => None,
        }
    }

    /// `0`, `1` or `x`.
    pub fn to_char(self) -> char {
        match self {
            Self::Zero => '0',
            Self::One => '1',
            Self::X => 'x',
        }
    }

    /// The value, unless it is X.
    pub fn known(self) -> Option<bool> {
        (self != Self::X).then_some(self == Self::One)
    }

    /// Its dual-rail form: whether it is 1, and whether it is 0.
    #[inline]
    #[doc(hidden)]
    pub fn rails(self) -> [bool; 2] {
        [self == Self::One, self == Self::Zero]
    }

    /// The inverse of [`rails`](Self::rails).
    #[inline]
    #[doc(hidden)]
    pub fn from_rails([is_one, is_zero]: [bool; 2]) -> Self {
        if is_one || is_zero { is_one.into() } else { Self::X }
    }

    /// A multiplexer. With an X select it gives the data inputs' value where they agree.
    #[doc(hidden)]
    pub fn mux(select: Self, if_zero: Self, if_one: Self) -> Self {
        match select {
            Self::Zero => if_zero,
            Self::One => if_one,
            Self::X if if_zero == if_one => if_zero,
            Self::X => Self::X,
        }
    }
}

impl From<bool> for Logic {
    fn from(value: bool) -> Self {
        if value { Self::One } else { Self::Zero }
    }
}

impl fmt::Display for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_char().fmt(f)
    }
}

impl Not for Logic {
    type Output = Self;
    fn not(self) -> Self {
        self.known().map_or(Self::X, |value| Self::from(!value))
    }
}

impl BitAnd for Logic {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        match (self, other) {
            (Self::Zero, _) | (_, Self::Zero) => Self::Zero,
            (Self::One, Self::One) => Self::One,
            _ => Self::X,
        }
    }
}

impl BitOr for Logic {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Logic {
    type Output = Self;
    fn bitxor(self, other: Self) -> Self {
        self.known().zip(other.known()).map_or(Self::X, |(a, b)| Self::from(a != b))
    }
}

#[cfg(test)]
mod tests {
    use super::Logic::{self, One, X, Zero};

    fn table(operation: fn(Logic, Logic) -> Logic) -> String {
        [Zero, One, X].into_iter().flat_map(|a| [Zero, One, X].map(|b| operation(a, b).to_char())).collect()
    }

    #[test]
    fn truth_tables_follow_the_x_rules() {
        assert_eq!(table(|a, b| a & b), "00001x0xx");
        assert_eq!(table(|a, b| a | b), "01x111x1x");
        assert_eq!(table(|a, b| a ^ b), "01x10xxxx");
        assert_eq!(table(|a, b| Logic::mux(X, a, b)), "0xxx1xxxx");
    }
}
