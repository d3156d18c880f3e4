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
    /// Whether the line has one of the [`DELIMITERS`].
    pub has_cells: bool,
    /// Whether two delimiters have no bit between them, or one comes before any bit.
    pub has_empty_cell: bool,
}

impl Row {
    /// Makes it empty, with room for that many columns.
    fn clear(&mut self, columns: usize) {
        for words in [&mut self.ones, &mut self.unknowns] {
            words.clear();
            words.resize(columns / 64 + 1, 0);
        }
        self.len = 0;
        self.has_cells = false;
        self.has_empty_cell = false;
    }

    /// Reads up to the end or a `#`. Gives the first symbol that is out of place, if there is one.
    pub fn parse(&mut self, text: &str) -> Result<(), char> {
        self.clear(text.len());
        let mut len = 0;
        // Eight binary digits at a time, for as long as the line has nothing else.
        for digits in text.as_bytes().as_chunks::<8>().0 {
            let bits = u64::from_le_bytes(*digits) ^ 0x3030_3030_3030_3030;
            if bits & !0x0101_0101_0101_0101 != 0 {
                break;
            }
            // The product gathers the low bit of each byte in the top byte.
            self.ones[len / 64] |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (len % 64);
            len += 8;
        }
        let mut cell_start = 0;
        for symbol in text[len..].chars() {
            match symbol {
                '0' | '1' => self.ones[len / 64] |= (symbol as u64 & 1) << (len % 64),
                'x' | 'X' => self.unknowns[len / 64] |= 1 << (len % 64),
                '#' => break,
                _ if DELIMITERS.contains(&symbol) => {
                    self.has_cells = true;
                    self.has_empty_cell |= cell_start == len;
                    cell_start = len;
                    continue;
                }
                _ if is_separator(symbol) => continue,
                _ => return Err(symbol),
            }
            len += 1;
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
}

/// The line without a vector's number, such as `7:`, at its start.
pub(super) fn without_number(line: &str) -> &str {
    let colon = line.bytes().take(24).position(|byte| byte == b':');
    let colon = colon.filter(|&end| line[..end].trim_ascii_end().parse::<u64>().is_ok());
    colon.map_or(line, |end| line[end + 1..].trim_ascii_start())
}

pub(super) fn is_bit(symbol: char) -> bool {
    Logic::from_char(symbol).is_some()
}
