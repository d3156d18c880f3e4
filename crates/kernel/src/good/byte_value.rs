//! A three-valued signal in a byte.

use stuckat_netlist::Logic;

/// 0, 1, or 2 for X.
pub(super) type ByteValue = u8;

#[inline(always)]
pub(super) fn from_rails([is_one, is_zero]: [bool; 2]) -> ByteValue {
    ByteValue::from(is_one) + 2 * ByteValue::from(!is_one & !is_zero)
}

pub(super) fn encode(value: Logic) -> ByteValue {
    from_rails(value.rails())
}

#[inline(always)]
pub(super) fn decode(value: ByteValue) -> Logic {
    Logic::from_rails([value == 1, value == 0])
}

/// The value at one vector of a block, given both rails over the block.
#[inline(always)]
pub(super) fn at_vector(rails: &[u64], bit: usize) -> ByteValue {
    from_rails([rails[0] >> bit & 1 == 1, rails[1] >> bit & 1 == 1])
}

/// The rails of a value that holds throughout a block.
#[inline(always)]
pub(super) fn held(value: ByteValue) -> [u64; 2] {
    [value == 1, value == 0].map(|is_set| u64::from(is_set).wrapping_neg())
}
