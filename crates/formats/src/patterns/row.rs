//! The bits of one line.

use stuckat_netlist::{Logic, PackedRow};

/// What divides a table's row into cells. If a line has several kinds, the earliest here counts.
pub(super) const DELIMITERS: [char; 4] = [',', ';', '|', '\t'];

/// Whether the symbol may stand between bits or names, as in a spreadsheet's file.
pub(super) fn is_separator(symbol: char) -> bool {
    symbol.is_whitespace() || matches!(symbol, ',' | ';' | '"' | '|')
}

/// One line's values, with column `c` at bit `c % 64` of word `c / 64`.
#[derive(Default)]
pub(super) struct Row {
    ones: Vec<u64>,
    unknowns: Vec<u64>,
    pub len: usize,
    /// Whether a line may have z, and the columns that do. Those count as 0.
    takes_z: bool,
    pub z_columns: Vec<usize>,
    /// The number of bits before each of the line's [`DELIMITERS`].
    pub cell_ends: Vec<usize>,
    /// Whether the last line that was read had a number.
    is_numbered: bool,
}

impl Row {
    pub fn new(takes_z: bool) -> Self {
        Self { takes_z, ..Self::default() }
    }

    /// Makes it empty, with room for that many columns.
    #[inline(always)]
    fn clear(&mut self, columns: usize) {
        let needed = columns / 64 + 1;
        for words in [&mut self.ones, &mut self.unknowns] {
            match &mut words[..] {
                // Spares most rows a call to fill memory.
                [only, ..] if needed == 1 => *only = 0,
                all if needed <= all.len() => all[..needed].fill(0),
                _ => *words = vec![0; needed],
            }
        }
        self.cell_ends.clear();
        self.z_columns.clear();
    }

    /// Reads a line, after its number if it has one, and up to a `#`. Gives the first symbol that is out of place.
    #[inline]
    pub fn parse(&mut self, line: &str) -> Result<(), char> {
        // Files seldom mix the two kinds of line, and looking for a number takes as long as reading the bits.
        if !self.is_numbered && self.parse_bits(line).is_ok() {
            return Ok(());
        }
        let bits = without_number(line);
        self.is_numbered = bits.len() < line.len();
        self.parse_bits(bits)
    }

    fn parse_bits(&mut self, text: &str) -> Result<(), char> {
        self.clear(text.len());
        let (ones, unknowns) = (&mut self.ones[..], &mut self.unknowns[..]);
        let mut len = 0;
        // Eight binary digits at a time, for as long as the line has nothing else.
        for digits in text.as_bytes().as_chunks::<8>().0 {
            let bits = u64::from_le_bytes(*digits) ^ 0x3030_3030_3030_3030;
            if bits & !0x0101_0101_0101_0101 != 0 {
                break;
            }
            // The product gathers the low bit of each byte in the top byte.
            ones[len / 64] |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (len % 64);
            len += 8;
        }
        for symbol in text[len..].chars() {
            if matches!(symbol, '0' | '1') {
                ones[len / 64] |= (symbol as u64 & 1) << (len % 64);
                len += 1;
            } else if matches!(symbol, ',' | ';' | '|' | '\t') {
                self.cell_ends.push(len);
            } else if matches!(symbol, 'x' | 'X') {
                unknowns[len / 64] |= 1 << (len % 64);
                len += 1;
            } else if self.takes_z && is_z(symbol) {
                self.z_columns.push(len);
                len += 1;
            } else if symbol == '#' {
                break;
            } else if !is_separator(symbol) {
                return Err(symbol);
            }
        }
        self.len = len;
        Ok(())
    }

    /// It may have more words than its columns need.
    pub fn packed(&self) -> PackedRow<'_> {
        PackedRow { ones: &self.ones, unknowns: &self.unknowns }
    }

    /// Takes those columns of another row.
    pub fn gather(&mut self, other: &Self, columns: &[usize]) {
        self.clear(columns.len());
        for (place, &column) in columns.iter().enumerate() {
            let moved = |words: &[u64]| (words[column / 64] >> (column % 64) & 1) << (place % 64);
            self.ones[place / 64] |= moved(&other.ones);
            self.unknowns[place / 64] |= moved(&other.unknowns);
        }
        self.len = columns.len();
    }

    /// Makes a column 0 or 1.
    pub fn set(&mut self, column: usize, value: bool) {
        let (word, bit) = (column / 64, 1 << (column % 64));
        self.ones[word] = self.ones[word] & !bit | if value { bit } else { 0 };
        self.unknowns[word] &= !bit;
    }
}

/// The line without a vector's number, such as `7:`, at its start.
pub(super) fn without_number(line: &str) -> &str {
    /// As many as 64 bits hold.
    const MOST_DIGITS: usize = 20;
    let number = line.strip_prefix('+').unwrap_or(line);
    let digits = number.bytes().take(MOST_DIGITS).take_while(u8::is_ascii_digit).count();
    let rest = number[digits..].trim_ascii_start().strip_prefix(':').filter(|_| digits > 0);
    rest.map_or(line, str::trim_ascii_start)
}

pub(super) fn is_z(symbol: char) -> bool {
    matches!(symbol, 'z' | 'Z')
}

pub(super) fn is_bit(symbol: char) -> bool {
    Logic::from_char(symbol).is_some()
}
