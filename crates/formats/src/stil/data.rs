//! The data after the `=` of an assignment: waveform characters, repeats and numbers.

use super::Result;
use super::attributes::Radix;
use super::lexer::Lexer;
use super::signals::Group;
use crate::error::excerpt;

#[derive(Default)]
pub(super) struct Data {
    /// Waveform characters, `#` and `%`.
    pub characters: Vec<u8>,
    /// Where a `\j` is: the characters from there on are joined with those that their signals have.
    pub joins_from: Option<usize>,
}

/// Reads data up to its `;`. `length` is the number of characters, if that is known: it gives numbers their width.
pub(super) fn read_data(lexer: &mut Lexer, group: &Group, length: Option<usize>) -> Result<Data> {
    let attributes = &*group.attributes;
    let (mut radix, mut alphabet) = (attributes.radix, attributes.alphabet.clone());
    let (mut data, mut repeats) = (Data::default(), None);
    // The characters of the zero bits that may only be there to fill a hexadecimal digit.
    let mut spare = 0;
    while repeats.is_some() || !lexer.eat(b';')? {
        if lexer.eat(b'\\')? {
            match lexer.bytes.take_if(|byte| byte.is_ascii_graphic())?.unwrap_or(b' ') {
                b'r' if repeats.is_none() => repeats = Some(lexer.integer()?.try_into().unwrap_or(usize::MAX)),
                b'w' => radix = Radix::Characters,
                b'j' => data.joins_from = data.joins_from.or(Some(data.characters.len())),
                flag @ (b'h' | b'd') => {
                    radix = if flag == b'h' { Radix::Hex } else { Radix::Decimal };
                    let own = lexer.run(|byte| byte.is_ascii_alphanumeric())?;
                    alphabet = if own.is_empty() { attributes.alphabet.clone() } else { own };
                }
                other => return Err(lexer.error(format!("`\\{}` is not read in this data", char::from(other)))),
            }
            continue;
        }
        let mut piece = lexer.run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'#' | b'%'))?;
        if piece.is_empty() {
            return Err(lexer.expected(if repeats.is_some() { "data to repeat" } else { "data or `;`" }));
        }
        let mut spare_here = 0;
        if radix != Radix::Characters && !piece.iter().all(|byte| matches!(byte, b'#' | b'%')) {
            let number = Number::new(&piece, &alphabet).map_err(|cause| lexer.error(cause))?;
            let expanded = if radix == Radix::Hex {
                number.hex(attributes.aligns_right)
            } else {
                let width = length.unwrap_or(group.signals.len()).saturating_sub(data.characters.len());
                lexer.hold(width)?;
                number.decimal(width).map(|characters| (characters, 0))
            };
            (piece, spare_here) = expanded.map_err(|cause| lexer.error(cause))?;
        }
        if data.characters.is_empty() || !attributes.aligns_right {
            spare = spare_here;
        }
        let repeats = repeats.take().unwrap_or(1);
        lexer.hold(piece.len().max(1).saturating_mul(repeats))?;
        (0..repeats).for_each(|_| data.characters.extend(&piece));
    }
    let given = data.characters.len();
    let excess = length.map_or(given % group.signals.len().max(1), |length| given.saturating_sub(length));
    if excess <= spare.min(given) {
        data.characters.drain(if attributes.aligns_right { 0..excess } else { given - excess..given });
    }
    Ok(data)
}

/// Digits whose bits, a field at a time, pick waveform characters from an alphabet.
struct Number<'a> {
    digits: String,
    alphabet: &'a [u8],
    field_bits: usize,
}

impl<'a> Number<'a> {
    fn new(digits: &[u8], alphabet: &'a [u8]) -> std::result::Result<Self, String> {
        if !(2..=62).contains(&alphabet.len()) {
            return Err("a number needs its waveform characters, as in `Base Hex 01;` or `\\h01 F0`".to_owned());
        }
        let field_bits = alphabet.len().next_power_of_two().ilog2() as usize;
        Ok(Self { digits: String::from_utf8_lossy(digits).into_owned(), alphabet, field_bits })
    }

    /// The characters, and how many at the spare end could be the filling of a digit.
    fn hex(&self, aligns_right: bool) -> std::result::Result<(Vec<u8>, usize), String> {
        let values: Option<Vec<u32>> = self.digits.chars().map(|digit| digit.to_digit(16)).collect();
        let values = values.ok_or_else(|| self.is_not("a hexadecimal number"))?;
        let bits: Vec<bool> = values.iter().flat_map(|value| [8, 4, 2, 1].map(|bit| value & bit != 0)).collect();
        let last_digit = if aligns_right { values[0] << 28 } else { values[values.len() - 1].reverse_bits() };
        let (zeros, odd_bits) = (last_digit.leading_zeros().min(3) as usize, bits.len() % self.field_bits);
        let spare_bits = zeros.checked_sub(odd_bits).ok_or_else(|| self.is_not("a whole number of characters"))?;
        let bits = if aligns_right { &bits[odd_bits..] } else { &bits[..bits.len() - odd_bits] };
        Ok((self.characters(bits)?, spare_bits / self.field_bits))
    }

    fn decimal(&self, width: usize) -> std::result::Result<Vec<u8>, String> {
        let value: u128 = self.digits.parse().map_err(|_| self.is_not("a decimal number of up to 128 bits"))?;
        let bits = width * self.field_bits;
        if bits < (u128::BITS - value.leading_zeros()) as usize {
            return Err(self.is_not(&format!("a number of {bits} bits")));
        }
        self.characters(&(0..bits).rev().map(|bit| bit < 128 && value >> bit & 1 == 1).collect::<Vec<_>>())
    }

    fn characters(&self, bits: &[bool]) -> std::result::Result<Vec<u8>, String> {
        let fields = bits.chunks(self.field_bits).map(|bits| bits.iter().fold(0, |sum, &bit| 2 * sum + bit as usize));
        let characters: Option<_> = fields.map(|field| self.alphabet.get(field).copied()).collect();
        characters.ok_or_else(|| self.is_not(&format!("made of the values 0 to {}", self.alphabet.len() - 1)))
    }

    fn is_not(&self, what: &str) -> String {
        format!("`{}` is not {what}", excerpt(&self.digits))
    }
}
