//! What each symbol of a dump means for each kind of column.

use stuckat_netlist::Logic::{self, One, X, Zero};

/// What a column takes from its port's variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// An input, or the clock.
    Input,
    Output,
    /// The three columns of an `inout` port: what the test drives, whether it drives nothing, and the net.
    Driven,
    Release,
    Net,
}

/// For each byte that is a symbol, its value in each [`Role`].
pub(super) struct Alphabet {
    levels: [Option<[Logic; 5]>; 256],
    /// Whether a value may leave out digits at its left.
    pub is_padded: bool,
    /// Why a value with another byte is refused.
    pub complaint: &'static str,
}

impl Alphabet {
    const fn new(meanings: &[(&[u8], [Logic; 5])], is_padded: bool, complaint: &'static str) -> Self {
        let mut levels = [None; 256];
        let mut rest = meanings;
        while let [(symbols, meaning), others @ ..] = rest {
            let mut place = 0;
            while place < symbols.len() {
                levels[symbols[place] as usize] = Some(*meaning);
                place += 1;
            }
            rest = others;
        }
        Self { levels, is_padded, complaint }
    }

    #[inline]
    pub fn has(&self, symbol: u8) -> bool {
        self.levels[usize::from(symbol)].is_some()
    }

    #[inline]
    pub fn level(&self, symbol: u8, role: Role) -> Logic {
        self.levels[usize::from(symbol)].map_or(X, |levels| levels[role as usize])
    }
}

/// The values of a net in Verilog and in VHDL. They do not say who drives it, so the test is taken to, unless it floats.
pub(super) static NET_VALUES: Alphabet = Alphabet::new(
    &[
        (b"0lL", [Zero, Zero, Zero, Zero, Zero]),
        (b"1hH", [One, One, One, Zero, One]),
        (b"xXuUwW-", [X, X, X, Zero, X]),
        (b"zZ", [X, X, Zero, One, X]),
    ],
    true,
    "the value of a port is not made of 0, 1, x and z",
);

/// The states of a port in an extended VCD file, from section 18.4.3 of IEEE 1364-2005.
pub(super) static PORT_STATES: Alphabet = Alphabet::new(
    &[
        // The test drives, and the design does not or is weaker.
        (b"Dd", [Zero, X, Zero, Zero, X]),
        (b"Uu", [One, X, One, Zero, X]),
        (b"N", [X, X, X, Zero, X]),
        // The design drives, and the test does not or is weaker.
        (b"Ll", [Zero, Zero, Zero, One, Zero]),
        (b"Hh", [One, One, Zero, One, One]),
        (b"X", [X, X, Zero, One, X]),
        // Neither drives.
        (b"ZTFf", [X, X, Zero, One, X]),
        // Both drive one value.
        (b"0", [Zero, Zero, Zero, Zero, Zero]),
        (b"1", [One, One, One, Zero, One]),
        // They conflict, so the net is X.
        (b"A", [X, One, Zero, Zero, X]),
        (b"a", [X, X, Zero, Zero, X]),
        (b"B", [X, Zero, One, Zero, X]),
        (b"b", [X, X, One, Zero, X]),
        (b"C", [X, Zero, X, Zero, X]),
        (b"c", [X, One, X, Zero, X]),
        (b"?", [X, X, X, Zero, X]),
    ],
    false,
    "the value of a port does not have a state such as D, U, L or H for each of its bits",
);
