//! The words and symbols of a `.bench` file.

use crate::error::excerpt;

pub(super) static ENDS_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0..=b' ' | b'(' | b')' | b',' | b'=' | b'#' | 0x7f);
        byte += 1;
    }
    table
};

/// The place of the first byte that ends a word, or the length if none does.
#[inline]
fn word_length(bytes: &[u8]) -> usize {
    // Names differ in length, so a loop over bytes would be mispredicted at the end of each.
    const EACH: u64 = u64::MAX / 0xff;
    let below = |word: u64, bound: u8| word.wrapping_sub(EACH * u64::from(bound)) & !word & EACH << 7;
    let suspects =
        |word: u64| below(word, b',' + 1) | below(word ^ (EACH * u64::from(b'=')), 1) | below(word ^ (EACH * 0x7f), 1);
    let mut length = 0;
    if let Some(head) = bytes.first_chunk() {
        let head = u128::from_le_bytes(*head);
        let suspects = u128::from(suspects(head as u64)) | u128::from(suspects((head >> 64) as u64)) << 64;
        length = suspects.trailing_zeros() as usize / 8;
    }
    length + bytes[length..].iter().take_while(|&&byte| !ENDS_WORD[usize::from(byte)]).count()
}

/// What is left of the file. Only `next_line` passes the end of a line.
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// Passes spaces, and gives the byte after them. The file's end counts as a line's.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(&byte) if byte > b' ' => return byte,
                Some(b' ' | b'\t' | b'\r' | b'\x0c') => self.at += 1,
                byte => return byte.copied().unwrap_or(b'\n'),
            }
        }
    }

    #[inline(always)]
    pub fn word(&mut self) -> Result<&'a str, String> {
        self.peek();
        let start = self.at;
        self.at += word_length(&self.text.as_bytes()[start..]);
        if self.at == start { Err(self.expected("a name")) } else { Ok(&self.text[start..self.at]) }
    }

    #[inline(always)]
    pub fn take(&mut self, symbol: u8) -> bool {
        let is_next = self.peek() == symbol;
        // Not `+= usize::from(is_next)`, which Rust 1.95 miscompiles in release builds (rust-lang/rust#158206).
        if is_next {
            self.at += 1;
        }
        is_next
    }

    #[inline(always)]
    pub fn require(&mut self, symbol: u8, wanted: &str) -> Result<(), String> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    /// Whether the line has nothing more but a comment.
    #[inline]
    pub fn at_end(&mut self) -> bool {
        matches!(self.peek(), b'\n' | b'#')
    }

    /// Moves to the start of the next line, if there is one.
    #[inline]
    pub fn next_line(&mut self) -> bool {
        let rest = &self.text.as_bytes()[self.at..];
        let end = if rest.first() == Some(&b'\n') { Some(0) } else { memchr::memchr(b'\n', rest) };
        end.map(|end| self.at += end + 1).is_some()
    }

    #[cold]
    pub fn expected(&self, wanted: &str) -> String {
        match self.text[self.at..].lines().next().unwrap_or_default().trim_ascii_end() {
            "" => format!("expected {wanted}, but the line ends"),
            rest => format!("expected {wanted}, but found `{}`", excerpt(rest)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_ends_where_the_table_says() {
        for (filler, byte, at) in (0..=255).flat_map(|byte| {
            (0..20).flat_map(move |at| [b'a', b'-', b'$', 0x80, 0xff].map(|filler| (filler, byte, at)))
        }) {
            let mut bytes = [filler; 20];
            bytes[at] = byte;
            assert_eq!(word_length(&bytes), if ENDS_WORD[usize::from(byte)] { at } else { 20 }, "{bytes:?}");
        }
    }
}
