//! The bits of numbers and strings, leftmost first.

use stuckat_design::text::excerpt;
use stuckat_design::{Bit, ONE, OPEN, UNKNOWN, ZERO};

use super::expression::Extension;
use crate::limits;

/// The width of a number that states none, unless its value needs more.
pub(super) const INTEGER_BITS: usize = 32;

fn bit(is_one: bool) -> Bit {
    if is_one { ONE } else { ZERO }
}

/// A constant with a base, such as `8'sh1f`, or a fill, such as `'1`. `text` is what follows the apostrophe.
pub(super) fn parse_based(text: &str, width: Option<usize>) -> Result<(Vec<Bit>, Extension), String> {
    let invalid = || format!("`'{}` is not a constant", excerpt(text.trim_end()));
    let symbols = text.chars().filter(|&symbol| symbol != '_' && !symbol.is_ascii_whitespace());
    let symbols: String = symbols.map(|symbol| symbol.to_ascii_lowercase()).collect();
    if let Some(fill) = ["0", "1", "x", "z"].iter().position(|&fill| fill == symbols) {
        return Ok((vec![[ZERO, ONE, UNKNOWN, OPEN][fill]; width.unwrap_or(1)], Extension::Fill));
    }
    let is_signed = symbols.starts_with('s');
    let parts = symbols[usize::from(is_signed)..].split_at_checked(1);
    let (base, digits) = parts.filter(|parts| !parts.1.is_empty()).ok_or_else(invalid)?;
    // Rightmost first, until the end.
    let mut bits = match (base, digits) {
        ("b", _) | ("d", "x" | "z" | "?") => digit_bits(digits, 1),
        ("o", _) => digit_bits(digits, 3),
        ("h", _) => digit_bits(digits, 4),
        ("d", _) if digits.len() > limits::DECIMAL_DIGITS => {
            return Err(format!("a decimal number is past the limit of {} digits", limits::DECIMAL_DIGITS));
        }
        ("d", _) => decimal_bits(digits),
        _ => None,
    }
    .ok_or_else(invalid)?;

    let leftmost = bits[bits.len() - 1];
    // With no size, Icarus takes the leftmost digit of a signed constant as its sign.
    let padding = if leftmost > ONE || (is_signed && width.is_none()) { leftmost } else { ZERO };
    // A decimal one keeps a bit for its sign.
    let significant = || bits.iter().rposition(|&bit| bit != ZERO).map_or(0, |top| top + 1 + usize::from(base == "d"));
    let needed = || if is_signed && base != "d" { bits.len() } else { significant() };
    bits.resize(width.unwrap_or_else(|| needed().max(INTEGER_BITS)), padding);
    bits.reverse();
    let extension = match width {
        _ if is_signed => Extension::Sign,
        None if leftmost > ONE => Extension::Fill,
        _ => Extension::Zero,
    };
    Ok((bits, extension))
}

/// Rightmost first, from digits of `each` bits.
fn digit_bits(digits: &str, each: u32) -> Option<Vec<Bit>> {
    let of_digit = |digit: char| {
        (0..each).map(move |place| match digit {
            'x' => Some(UNKNOWN),
            'z' | '?' => Some(OPEN),
            _ => digit.to_digit(1 << each).map(|value| bit(value >> place & 1 == 1)),
        })
    };
    digits.chars().rev().flat_map(of_digit).collect()
}

/// Rightmost first, and ending in a 0 for the sign.
fn decimal_bits(digits: &str) -> Option<Vec<Bit>> {
    let mut words: Vec<u32> = Vec::new();
    for digit in digits.chars() {
        let mut carry = u64::from(digit.to_digit(10)?);
        for word in &mut words {
            carry += 10 * u64::from(*word);
            *word = carry as u32;
            carry >>= u32::BITS;
        }
        words.extend((carry > 0).then_some(carry as u32));
    }
    let bits = words.into_iter().flat_map(|word| (0..u32::BITS).map(move |place| bit(word >> place & 1 == 1)));
    Some(bits.chain([ZERO]).collect())
}

/// A number with a fraction or an exponent, rounded to a whole one.
pub(super) fn parse_real(text: &str) -> Result<i64, String> {
    let value = text.replace('_', "").parse::<f64>().ok().filter(|&value| value < i64::MAX as f64);
    value.map(|value| value.round() as i64).ok_or_else(|| format!("`{}` is not a constant of 64 bits", excerpt(text)))
}

/// Eight bits for each byte of a string.
pub(super) fn parse_string(text: &str) -> Vec<Bit> {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        let (byte, length) = match rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'0'..=b'7', ..] => {
                let digits = rest[1..].iter().take(3).take_while(|digit| (b'0'..=b'7').contains(digit));
                digits.fold((0u8, 1), |(value, length), digit| (value << 3 | (digit - b'0'), length + 1))
            }
            [b'\\', escaped, ..] => (*escaped, 2),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes.resize(bytes.len().max(1), 0);
    bytes.into_iter().flat_map(|byte| (0..8).rev().map(move |place| bit(byte >> place & 1 == 1))).collect()
}

/// The value of bits that are all 0 or 1, if it fits.
pub(super) fn number_of(bits: &[Bit], is_signed: bool) -> Option<i128> {
    let start = -i128::from(is_signed && bits.first() == Some(&ONE));
    bits.iter().try_fold(start, |value, &bit| value.checked_mul(2).filter(|_| bit <= ONE)?.checked_add(bit.into()))
}
