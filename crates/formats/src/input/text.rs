//! Reads text a chunk at a time, so that what is no text is refused before it fills the memory.

use std::io::Read;

use memchr::{memchr, memchr_iter, memrchr};

use super::decode::with_latin_1;
use crate::{ReadError, limits};

const CHUNK_BYTES: usize = 1 << 18;

pub(super) struct TextReader<R> {
    name: String,
    stream: R,
    /// What has been read and not handed on, and the number of its first line.
    bytes: Vec<u8>,
    first_line: usize,
    /// Where the last line in `bytes` starts. It may be unfinished.
    last_line_start: usize,
    /// Whether lines end with a carriage return alone, once a line end has been seen.
    has_bare_returns: Option<bool>,
}

impl<R: Read> TextReader<R> {
    pub fn new(name: String, stream: R) -> Self {
        Self { name, stream, bytes: Vec::new(), first_line: 1, last_line_start: 0, has_bare_returns: None }
    }

    /// All the text. `size` is the size on disk, or 0.
    pub fn read_whole(mut self, size: u64) -> Result<String, ReadError> {
        self.check_size(size)?;
        // One byte more, so that the buffer need not grow to find the end.
        self.bytes.reserve_exact(size as usize + 1);
        while self.read_chunk()? {
            self.check_size(self.bytes.len() as u64)?;
        }
        Ok(String::from_utf8(self.bytes).unwrap_or_else(|other| with_latin_1(other.as_bytes())))
    }

    fn check_size(&self, size: u64) -> Result<(), ReadError> {
        let cause = || format!("the text is past the limit of {} GiB", limits::FILE_BYTES >> 30);
        if size > limits::FILE_BYTES { Err(ReadError::new(&self.name, None, cause())) } else { Ok(()) }
    }

    /// Gives `take` some whole lines at a time, with the number of the first.
    pub fn read_pieces(mut self, mut take: impl FnMut(usize, &str) -> Result<(), ReadError>) -> Result<(), ReadError> {
        self.bytes.reserve_exact(2 * CHUNK_BYTES);
        loop {
            let has_more = self.read_chunk()?;
            let end = if has_more { self.last_line_start } else { self.bytes.len() };
            match str::from_utf8(&self.bytes[..end]) {
                Ok(text) => take(self.first_line, text)?,
                Err(_) => take(self.first_line, &with_latin_1(&self.bytes[..end]))?,
            }
            if !has_more {
                return Ok(());
            }
            self.first_line = self.line_at(end);
            self.bytes.drain(..end);
            self.last_line_start = 0;
        }
    }

    /// Adds a chunk to `bytes`. Gives false if it was the last.
    fn read_chunk(&mut self) -> Result<bool, ReadError> {
        let start = self.bytes.len();
        let read = self.stream.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut self.bytes);
        let has_more = read.map_err(|error| ReadError::new(&self.name, None, error))? == CHUNK_BYTES;
        self.has_bare_returns = self.has_bare_returns.or_else(|| ends_lines_with_returns(&self.bytes, start, has_more));
        if self.has_bare_returns == Some(true) {
            let returns = self.bytes[start.saturating_sub(1)..].iter_mut().filter(|byte| **byte == b'\r');
            returns.for_each(|byte| *byte = b'\n');
        }
        let error_at = |at, cause| Err(ReadError::new(&self.name, Some(self.line_at(at)), cause));
        if let Some(at) = memchr(0, &self.bytes[start..]) {
            return error_at(start + at, "this is not a text file: it has a zero byte".to_owned());
        }
        let last_line_start = memrchr(b'\n', &self.bytes[start..]).map_or(self.last_line_start, |at| start + at + 1);
        if self.bytes.len() - last_line_start > limits::LINE_BYTES {
            return error_at(
                last_line_start,
                format!("the line is past the limit of {} MiB", limits::LINE_BYTES >> 20),
            );
        }
        self.last_line_start = last_line_start;
        Ok(has_more)
    }

    fn line_at(&self, place: usize) -> usize {
        self.first_line + memchr_iter(b'\n', &self.bytes[..place]).count()
    }
}

/// Judges by the bytes from `start`, or gives nothing if they cannot tell.
fn ends_lines_with_returns(bytes: &[u8], start: usize, has_more: bool) -> Option<bool> {
    // An editor may add a line feed at the very end. And a chunk may end between the two halves of CR LF.
    let end = if has_more { bytes.len() } else { bytes.trim_ascii_end().len() };
    if memchr(b'\n', &bytes[start.min(end)..end]).is_some() {
        return Some(false);
    }
    (!has_more || memchr(b'\r', &bytes[start.saturating_sub(1)..end - 1]).is_some()).then_some(true)
}
