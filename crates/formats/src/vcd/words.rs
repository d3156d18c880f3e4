use std::fmt::Display;
use std::io::{BufRead, BufReader, Read};

use crate::error::excerpt;
use crate::input::with_latin_1;
use crate::{Input, ReadError, limits};

/// A file's words, one at a time.
pub(super) struct Words {
    name: String,
    reader: BufReader<Box<dyn Read>>,
    /// The current word, and its line.
    pub word: Vec<u8>,
    pub line: usize,
    next_line: usize,
    /// Whether the file has ended right after a word.
    pub ends_within_line: bool,
}

impl Words {
    pub fn new(input: Input) -> Self {
        let name = input.name().to_owned();
        let reader = BufReader::with_capacity(1 << 16, Box::new(input.into_stream()) as Box<dyn Read>);
        Self { name, reader, word: Vec::new(), line: 1, next_line: 1, ends_within_line: false }
    }

    /// Moves to the next word. Gives false at the end of the file.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        self.word.clear();
        // Nearly every word is in the buffer whole, after one space or line end.
        if let [space @ (b' ' | b'\n'), rest @ ..] = self.reader.buffer()
            && let Some(length @ 1..) = rest.iter().position(u8::is_ascii_whitespace)
        {
            self.next_line += usize::from(*space == b'\n');
            self.line = self.next_line;
            self.word.extend_from_slice(&rest[..length]);
            self.reader.consume(1 + length);
            return Ok(true);
        }
        self.advance_across_buffers()
    }

    fn advance_across_buffers(&mut self) -> Result<bool, ReadError> {
        loop {
            let bytes = self.reader.fill_buf().map_err(|error| ReadError::new(&self.name, None, error))?;
            let spaces = if self.word.is_empty() { bytes.len() - bytes.trim_ascii_start().len() } else { 0 };
            let end = spaces + bytes[spaces..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
            self.next_line += bytes[..spaces].iter().filter(|&&byte| byte == b'\n').count();
            self.word.extend_from_slice(&bytes[spaces..end]);
            self.line = if self.word.is_empty() { self.line } else { self.next_line };
            let is_complete = end < bytes.len() || bytes.is_empty();
            self.ends_within_line |= bytes.is_empty() && !self.word.is_empty();
            self.reader.consume(end);
            if is_complete {
                return Ok(!self.word.is_empty());
            } else if self.word.len() > limits::LINE_BYTES {
                return Err(self.error(format!("the line is past the limit of {} MiB", limits::LINE_BYTES >> 20)));
            }
        }
    }

    /// The first few words before the next `$end`.
    pub fn until_end(&mut self) -> Result<Vec<String>, ReadError> {
        let (mut words, line) = (Vec::new(), self.line);
        while self.advance()? {
            if self.word == b"$end" {
                return Ok(words);
            }
            words.extend((words.len() < 8).then(|| with_latin_1(&self.word)));
        }
        Err(self.error(format!("the command on line {line} has no `$end`")))
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, Some(self.line), cause)
    }

    pub fn expected(&self, wanted: &str) -> ReadError {
        self.error(format!("expected {wanted}, but found `{}`", excerpt(&with_latin_1(&self.word))))
    }
}
