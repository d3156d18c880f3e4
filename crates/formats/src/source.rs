use std::fmt::Display;
use std::path::Path;

use crate::{Input, ReadError};

/// A text file in memory, with its name for messages.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Text that did not come from a file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads a file, which may be gzip, and UTF-8, Latin-1 or UTF-16.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        Input::open(path)?.into_source()
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's name without its folder and its extensions.
    pub(crate) fn stem(&self) -> &str {
        let path = Path::new(self.name.strip_suffix(".gz").unwrap_or(&self.name));
        path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    /// The lines that are not blank, trimmed, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let (text, mut start) = (self.text(), 0);
        let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
        let lines = ends.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim_ascii());
        (1..).zip(lines).filter(|(_, line)| !line.is_empty())
    }

    /// An error on a line of this file.
    pub fn error(&self, line: usize, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, Some(line), cause)
    }
}
