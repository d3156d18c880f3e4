use std::fmt::{self, Write};

use stuckat_design::Obstacle;
pub(crate) use stuckat_design::text::{excerpt, listed};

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
    /// If a netlist is refused: every kind of obstacle in it. The line and the cause above are those of the first.
    pub obstacles: Vec<Obstacle>,
    /// A command that cures some of the obstacles. It comes after their list, so that it can be copied to the end.
    pub(crate) remedy: Option<Box<str>>,
}

/// Something odd in a file that can still be read.
pub type Warning = ReadError;

impl ReadError {
    /// An error in `file`.
    #[doc(hidden)]
    pub fn new(file: impl fmt::Display, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line, cause: cause.to_string(), obstacles: Vec::new(), remedy: None }
    }
}

/// One line, and then an indented one for each kind of obstacle if a netlist has more than one obstacle.
impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.file).fmt(f)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", Printable(&self.cause))?;
        if matches!(self.obstacles[..], [Obstacle { count: 1, .. }]) {
            return Ok(());
        }
        for Obstacle { kind, count, line, file, cause, .. } in &self.obstacles {
            write!(f, "\n  {}: {count}", kind.plural())?;
            if let Some(line) = line {
                write!(f, ", first at {}:{line}", Printable(file))?;
            }
            if *cause != self.cause {
                write!(f, ": {}", Printable(cause))?;
            }
        }
        self.remedy.iter().try_for_each(|remedy| write!(f, "\n  {}", Printable(remedy)))
    }
}
