use std::fmt::{self, Write};

/// Displays a user's text with its control characters escaped, so that it cannot act on a terminal.
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| if c.is_control() { c.escape_default().fmt(f) } else { f.write_char(c) })
    }
}

/// What is wrong with a file, or odd in it, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ReadError {
    /// The file, as the user named it.
    pub file: String,
    /// The line, counted from 1, if the cause has one.
    pub line: Option<usize>,
    /// The cause.
    pub cause: String,
}

/// Something odd in a file that can still be read.
pub type Warning = ReadError;

impl ReadError {
    /// An error in `file`.
    #[doc(hidden)]
    pub fn new(file: impl fmt::Display, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line, cause: cause.to_string() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.file).fmt(f)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", Printable(&self.cause))
    }
}

/// The start of a piece of the user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    text.char_indices().nth(LONGEST).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// The first few names, for a message.
pub(crate) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let mut shown: Vec<String> = names.take(SHOWN + 1).map(|name| format!("`{}`", excerpt(name))).collect();
    if shown.len() > SHOWN {
        shown[SHOWN] = "and more".to_owned();
    }
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") }
}
