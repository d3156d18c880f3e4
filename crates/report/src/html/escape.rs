//! Keeps a user's text from becoming markup.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

/// Displays text inside an element or a quoted attribute.
pub(super) struct Text<'a>(pub(super) &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|symbol| match symbol {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(symbol)),
            _ if symbol.is_control() => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(symbol),
        })
    }
}

/// Passes JSON on with no `<` in it, so that nothing can end its script element or open a comment there.
pub(super) struct InScript<'a>(pub(super) &'a mut dyn Write);

impl Write for InScript<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (index, piece) in bytes.split(|&byte| byte == b'<').enumerate() {
            if index > 0 {
                self.0.write_all(br"\u003c")?;
            }
            self.0.write_all(piece)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
