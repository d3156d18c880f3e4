//! The bytes of a STIL file, with the line that they are on.

use std::fmt::Display;
use std::io::Read;

use super::Result;
use crate::ReadError;

const CHUNK_BYTES: u64 = 1 << 16;

pub(super) struct Scanner<'a> {
    file: String,
    stream: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    place: usize,
    pub line: usize,
    previous: u8,
}

impl<'a> Scanner<'a> {
    pub fn new(file: String, stream: impl Read + 'a) -> Self {
        Self { file, stream: Box::new(stream), buffer: Vec::new(), place: 0, line: 1, previous: 0 }
    }

    pub fn error(&self, line: Option<usize>, cause: impl Display) -> ReadError {
        ReadError::new(&self.file, line, cause)
    }

    /// The byte that comes so many after the next one.
    #[inline]
    pub fn ahead(&mut self, distance: usize) -> Result<Option<u8>> {
        if self.place + distance >= self.buffer.len() {
            self.refill()?;
        }
        Ok(self.buffer.get(self.place + distance).copied())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.place);
        self.place = 0;
        let read = self.stream.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.buffer);
        read.map(drop).map_err(|error| self.error(None, error))
    }

    /// Takes the next byte if it is of the wanted kind.
    #[inline]
    pub fn take_if(&mut self, is_wanted: impl FnOnce(u8) -> bool) -> Result<Option<u8>> {
        let Some(byte) = self.ahead(0)?.filter(|&byte| is_wanted(byte)) else { return Ok(None) };
        self.line += usize::from(byte == b'\r' || (byte == b'\n' && self.previous != b'\r'));
        self.previous = byte;
        self.place += 1;
        Ok(Some(byte))
    }

    /// Takes the next two bytes if they are these, which must not end a line.
    pub fn take_pair(&mut self, pair: &[u8; 2]) -> Result<bool> {
        let is_next = self.ahead(0)? == Some(pair[0]) && self.ahead(1)? == Some(pair[1]);
        if is_next {
            self.place += 2;
            self.previous = pair[1];
        }
        Ok(is_next)
    }

    /// Skips the rest of a comment or an annotation.
    pub fn skip_past(&mut self, end: &[u8; 2], what: &str) -> Result<()> {
        let line = self.line;
        while !self.take_pair(end)? {
            self.take_if(|_| true)?.ok_or_else(|| self.error(Some(line), format!("the {what} has no end")))?;
        }
        Ok(())
    }

    /// Skips white space and comments.
    pub fn skip_blanks(&mut self) -> Result<()> {
        loop {
            while self.take_if(|byte| byte.is_ascii_whitespace())?.is_some() {}
            if self.take_pair(b"//")? {
                while self.take_if(|byte| byte != b'\n' && byte != b'\r')?.is_some() {}
            } else if self.take_pair(b"/*")? {
                self.skip_past(b"*/", "comment")?;
            } else {
                return Ok(());
            }
        }
    }
}
