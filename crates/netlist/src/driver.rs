use crate::Logic;

/// What gives a net its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Driver {
    /// A primary input.
    Input,
    /// A flip-flop. Its one pin is the data input.
    FlipFlop,
    /// Nothing: the net is X.
    Undriven,
    /// A constant.
    Constant(bool),
    /// A buffer.
    Buf,
    /// An inverter.
    Not,
    /// AND of one or more pins.
    And,
    /// NAND of one or more pins.
    Nand,
    /// OR of one or more pins.
    Or,
    /// NOR of one or more pins.
    Nor,
    /// Odd parity of one or more pins.
    Xor,
    /// Even parity of one or more pins.
    Xnor,
    /// A multiplexer, with the pins select, if 0, if 1.
    Mux,
}

impl Driver {
    /// Every driver, with both constants.
    #[doc(hidden)]
    pub const ALL: &[Self] = {
        use Driver::{And, Buf, Constant, FlipFlop, Input, Mux, Nand, Nor, Not, Or, Undriven, Xnor, Xor};
        &[Input, FlipFlop, Undriven, Constant(false), Constant(true), Buf, Not, And, Nand, Or, Nor, Xor, Xnor, Mux]
    };

    /// Whether the net's value follows from its pins within the cycle.
    pub fn is_gate(self) -> bool {
        !matches!(self, Self::Input | Self::FlipFlop | Self::Undriven | Self::Constant(_))
    }

    /// Whether the gate inverts what the plain buffer, AND, OR or XOR would give.
    #[doc(hidden)]
    pub fn inverts(self) -> bool {
        matches!(self, Self::Not | Self::Nand | Self::Nor | Self::Xnor)
    }

    /// The value on one pin that decides the gate alone.
    #[doc(hidden)]
    pub fn controlling_value(self) -> Option<bool> {
        match self {
            Self::And | Self::Nand => Some(false),
            Self::Or | Self::Nor => Some(true),
            _ => None,
        }
    }

    /// How many pins it takes, or `None` for one or more.
    #[doc(hidden)]
    pub fn pin_count(self) -> Option<usize> {
        match self {
            Self::Input | Self::Undriven | Self::Constant(_) => Some(0),
            Self::FlipFlop | Self::Buf | Self::Not => Some(1),
            Self::Mux => Some(3),
            _ => None,
        }
    }

    /// The value that follows from the pins' values. For a flip-flop that is its next state, and for an input X.
    pub fn evaluate(self, mut pins: impl Iterator<Item = Logic>) -> Logic {
        let plain = match self {
            Self::Input | Self::Undriven => Logic::X,
            Self::Constant(value) => value.into(),
            Self::FlipFlop | Self::Buf | Self::Not | Self::And | Self::Nand => pins.fold(Logic::One, |a, b| a & b),
            Self::Or | Self::Nor => pins.fold(Logic::Zero, |a, b| a | b),
            Self::Xor | Self::Xnor => pins.fold(Logic::Zero, |a, b| a ^ b),
            Self::Mux => {
                let mut next = || pins.next().unwrap_or(Logic::X);
                Logic::mux(next(), next(), next())
            }
        };
        if self.inverts() { !plain } else { plain }
    }

    /// The usual name, as in a `.bench` file.
    #[inline]
    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "INPUT",
            Self::FlipFlop => "DFF",
            Self::Undriven => "UNDRIVEN",
            Self::Constant(false) => "gnd",
            Self::Constant(true) => "vdd",
            Self::Buf => "BUFF",
            Self::Not => "NOT",
            Self::And => "AND",
            Self::Nand => "NAND",
            Self::Or => "OR",
            Self::Nor => "NOR",
            Self::Xor => "XOR",
            Self::Xnor => "XNOR",
            Self::Mux => "MUX",
        }
    }
}
