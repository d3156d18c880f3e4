use stuckat_netlist::Logic;

use crate::error::excerpt;

/// Whether the symbol may stand between bits or names, as in a spreadsheet's file.
pub(super) fn is_separator(symbol: char) -> bool {
    symbol.is_whitespace() || matches!(symbol, ',' | ';' | '"' | '|')
}

/// One line's values, packed as [`Vectors`] packs them.
#[derive(Default)]
pub(super) struct Row {
    pub ones: Vec<u64>,
    pub unknowns: Vec<u64>,
    pub len: usize,
}

impl Row {
    pub fn parse(&mut self, text: &str) -> Result<(), String> {
        for words in [&mut self.ones, &mut self.unknowns] {
            words.clear();
            words.resize(text.len() / 64 + 1, 0);
        }
        self.len = 0;
        // Eight binary digits at a time, for as long as the line has nothing else.
        for digits in text.as_bytes().as_chunks::<8>().0 {
            let bits = u64::from_le_bytes(*digits) ^ 0x3030_3030_3030_3030;
            if bits & !0x0101_0101_0101_0101 != 0 {
                break;
            }
            self.ones[self.len / 64] |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (self.len % 64);
            self.len += 8;
        }
        for symbol in text[self.len..].chars() {
            let value = match Logic::from_char(symbol) {
                Some(value) => value,
                None if is_separator(symbol) => continue,
                None if symbol == '#' => break,
                None => return Err(format!("`{symbol}` in `{}` is not 0, 1 or x", excerpt(text.trim()))),
            };
            self.ones[self.len / 64] |= u64::from(value == Logic::One) << (self.len % 64);
            self.unknowns[self.len / 64] |= u64::from(value == Logic::X) << (self.len % 64);
            self.len += 1;
        }
        Ok(())
    }

    pub fn get(&self, column: usize) -> Logic {
        let bit = |words: &[u64]| words[column / 64] >> (column % 64) & 1 == 1;
        if bit(&self.unknowns) { Logic::X } else { bit(&self.ones).into() }
    }
}
