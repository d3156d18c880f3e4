//! What a lane can compute: two *halves* of two pins each, and their join.
//!
//! An AND of up to four pins is the AND of its halves. A multiplexer's half is the values that one input may pass, none
//! if the select shuts it out. The output is known if both together leave one value, which gives the consensus term.

use crate::program::Literal;

/// The two pins of a half, and which row of its table applies.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub(super) nodes: [u32; 2],
    pub(super) kind: u8,
}

/// The kinds below this are ANDs: twice the number of inverted pins, plus one if the result is inverted.
const PASSED: u8 = 6;

impl Half {
    pub(super) fn and([a, b]: [Literal; 2], is_inverted: bool) -> Self {
        let pins = if a.is_inverted() { [b, a] } else { [a, b] };
        let inverted_pins = u8::from(a.is_inverted()) + u8::from(b.is_inverted());
        Self { nodes: pins.map(|pin| pin.node() as u32), kind: 2 * inverted_pins + u8::from(is_inverted) }
    }

    /// As the first half it passes the input if the select is 0, and as the second if it is 1.
    pub(super) fn passed(select: usize, input: Literal) -> Self {
        Self { nodes: [select as u32, input.node() as u32], kind: PASSED + u8::from(input.is_inverted()) }
    }
}

// Rails, or the values that something may be.
const ONE: u8 = 1;
const ZERO: u8 = 2;

const fn inverted_if(bits: u8, inverts: bool) -> u8 {
    if inverts { bits >> 1 | (bits & ONE) << 1 } else { bits }
}

/// Turns a signal's rails into the values that it may be, and back.
const fn dual(bits: u8) -> u8 {
    inverted_if(bits, true) ^ (ONE | ZERO)
}

const fn and(a: u8, b: u8) -> u8 {
    a & b & ONE | (a | b) & ZERO
}

/// Where a half's kind stands in its index, above its two pins.
pub(super) const KIND_SHIFT: u8 = 4;

/// In the join's index, the first half has bits 0 and 1, and the second the next two.
const JOINS_MULTIPLEXER: u8 = 16;
pub(super) const INVERTS_OUTPUT: u8 = 32;

/// For each half, by its index, its share of the join's index.
pub(super) const HALVES: [[u8; 128]; 2] = {
    let mut tables = [[0; 128]; 2];
    let mut entry = 0;
    while entry < 256 {
        let (half, index) = (entry / 128, entry as u8 % 128);
        let (a, b, kind) = (index & 3, index >> 2 & 3, index >> KIND_SHIFT);
        tables[half][index as usize] = if kind < PASSED {
            inverted_if(and(inverted_if(a, kind >= 4), inverted_if(b, kind >= 2)), kind % 2 == 1) << (2 * half)
        } else {
            let is_shut_out = a == [ONE, ZERO][half];
            (if is_shut_out { 0 } else { dual(inverted_if(b, kind % 2 == 1)) }) << (2 * half) | JOINS_MULTIPLEXER
        };
        entry += 1;
    }
    tables
};

/// The output's rails.
pub(super) const JOIN: [u8; 64] = {
    let mut table = [0; 64];
    let mut index = 0;
    while index < 64 {
        let (first, second) = (index & 3, index >> 2 & 3);
        let output = if index & JOINS_MULTIPLEXER == 0 { and(first, second) } else { dual(first | second) };
        table[index as usize] = inverted_if(output, index & INVERTS_OUTPUT != 0);
        index += 1;
    }
    table
};
