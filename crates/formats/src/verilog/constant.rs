use crate::design::{Bit, ONE, OPEN, UNKNOWN, ZERO};
use crate::error::excerpt;

/// The bits of a constant, leftmost first. `text` is what follows its apostrophe, such as `h1f`.
pub(super) fn parse_constant(text: &str, width: Option<usize>) -> Result<Vec<Bit>, String> {
    let invalid = || format!("`'{}` is not a constant", excerpt(text));
    let symbols = text.trim_start_matches(['s', 'S']).chars().filter(|symbol| !"_ ".contains(*symbol));
    let symbols: String = symbols.map(|symbol| symbol.to_ascii_lowercase()).collect();
    let (base, digits) = symbols.split_at_checked(1).filter(|parts| !parts.1.is_empty()).ok_or_else(invalid)?;
    let bit = |value: u128, place: u32| if value >> place & 1 == 1 { ONE } else { ZERO };
    let digit_bits = match (base, digits) {
        ("b", _) | ("d", "x" | "z" | "?") => 1,
        ("o", _) => 3,
        ("h", _) => 4,
        ("d", _) => 0,
        _ => return Err(invalid()),
    };
    let mut bits = Vec::new();
    if digit_bits == 0 {
        let value: u128 = digits.parse().map_err(|_| invalid())?;
        bits.extend((0..u128::BITS).map(|place| bit(value, place)));
    }
    for digit in digits.chars().rev().filter(|_| digit_bits > 0) {
        for place in 0..digit_bits {
            bits.push(match digit {
                'x' => UNKNOWN,
                'z' | '?' => OPEN,
                _ => bit(digit.to_digit(1 << digit_bits).ok_or_else(invalid)?.into(), place),
            });
        }
    }
    // One with no size has 32 bits, or as many as its value needs. A decimal one keeps a bit for its sign.
    let needed = || bits.iter().rposition(|&bit| bit == ONE).map_or(0, |top| top + 1 + usize::from(digit_bits == 0));
    let width = width.unwrap_or_else(|| needed().max(32));
    bits.resize(width, bits.last().copied().filter(|&last| last > ONE).unwrap_or(ZERO));
    bits.reverse();
    Ok(bits)
}
