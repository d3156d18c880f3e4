//! Opens a text file however it was saved: compressed or not, in UTF-8, Latin-1 or UTF-16.

mod decode;
mod text;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use self::decode::with_latin_1;
use self::decode::{Gzip, Utf16};
use self::text::TextReader;
use crate::{ReadError, Source, foreign_tests, limits};

/// Enough to tell a file's format, even below a long comment.
const HEAD_BYTES: u64 = 8 << 10;
/// What messages call the file `-`.
pub(crate) const STANDARD_INPUT: &str = "standard input";

/// A file that has been opened but not yet read. It is read once, so it may be a pipe.
pub struct Input {
    name: String,
    /// The start of the text, and the rest. Neither is compressed or UTF-16 any more.
    head: Vec<u8>,
    rest: Box<dyn Read>,
    /// The size on disk, or 0 if that is not known.
    size: u64,
    /// The file itself, if it is on disk and not gzip.
    file: Option<File>,
}

impl Input {
    /// Opens a file. `-` is standard input, which a process can open only once.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        if path.as_os_str() == "-" {
            claim_standard_input()?;
            return Self::decoding(STANDARD_INPUT.to_owned(), Box::new(io::stdin()), 0, None);
        }
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| ReadError::new(path.display(), None, error))?;
        let again = file.try_clone().ok().filter(|file| file.metadata().is_ok_and(|metadata| metadata.is_file()));
        Self::decoding(path.display().to_string(), Box::new(file), size, again)
    }

    /// Bytes that did not come from a file.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        let bytes = bytes.into();
        let size = bytes.len() as u64;
        Self::decoding(name.into(), Box::new(Cursor::new(bytes)), size, None)
    }

    fn decoding(name: String, rest: Box<dyn Read>, size: u64, file: Option<File>) -> Result<Self, ReadError> {
        let mut input = Self { name, head: Vec::new(), rest, size, file }.through(|bytes| bytes)?;
        if input.head.starts_with(&[0x1f, 0x8b]) {
            let most = if size == 0 { limits::FILE_BYTES } else { limits::GZIP_BYTES.max(size * limits::GZIP_RATIO) };
            input = input.through(|bytes| Box::new(Gzip::new(bytes, most)))?;
            input.file = None;
        }
        let is_big_endian = match input.head[..] {
            [0xff, 0xfe, 0, 0, ..] => return Ok(input),
            [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => false,
            [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => true,
            _ => return Ok(input),
        };
        input.through(|bytes| Box::new(Utf16::new(bytes, is_big_endian)))
    }

    fn through(self, filter: impl FnOnce(Box<dyn Read>) -> Box<dyn Read>) -> Result<Self, ReadError> {
        let whole = if self.head.is_empty() { self.rest } else { Box::new(Cursor::new(self.head).chain(self.rest)) };
        let (mut head, mut rest) = (Vec::with_capacity(HEAD_BYTES as usize), filter(whole));
        rest.by_ref()
            .take(HEAD_BYTES)
            .read_to_end(&mut head)
            .map_err(|error| ReadError::new(&self.name, None, error))?;
        Ok(Self { head, rest, ..self })
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it starts with the header of an FST file, or with the block that wraps a whole one in gzip.
    pub(crate) fn is_fst(&self) -> bool {
        let is_wrapped = self.head.starts_with(b"\xfe\0\0") && self.head.get(17..19) == Some(&[0x1f, 0x8b]);
        is_wrapped || self.head.starts_with(b"\0\0\0\0\0\0\0\x01\x49")
    }

    /// The file, if it can be read in any order as it is.
    pub(crate) fn take_file(&mut self) -> Option<File> {
        self.file.take()
    }

    /// Whether it is a dump of any kind that is read, by its name or its start.
    pub fn is_vcd(&self) -> bool {
        const FIRST_WORDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
        let text = self.text_head().trim_ascii_start();
        self.is_fst()
            || FIRST_WORDS.iter().any(|word| text.starts_with(word.as_bytes()))
            || [".vcd", ".evcd"].iter().any(|extension| self.name.trim_end_matches(".gz").ends_with(extension))
    }

    /// Whether it is a STIL file, by its first words.
    pub fn is_stil(&self) -> bool {
        crate::stil::is_stil(&self.name, self.text_head())
    }

    /// The first few thousand bytes of the text.
    pub(crate) fn text_head(&self) -> &[u8] {
        self.head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.head)
    }

    /// The text as a stream, without a byte-order mark.
    pub fn into_stream(self) -> impl Read {
        Cursor::new(self.text_head().to_vec()).chain(self.rest)
    }

    /// Reads the whole file, as UTF-8 or else as Latin-1.
    pub fn into_source(self) -> Result<Source, ReadError> {
        let name = self.name.clone();
        let head = self.text_head().to_vec();
        let size = self.size;
        let text = TextReader::new(name.clone(), self.into_stream()).read_whole(size);
        Ok(Source::new(name, text.map_err(|error| foreign_tests::explain_binary(error, &head))?))
    }

    /// Reads the text without holding it. `take` gets some whole lines at a time, and the number of the first.
    pub(crate) fn read_pieces(self, take: impl FnMut(usize, &str) -> Result<(), ReadError>) -> Result<(), ReadError> {
        TextReader::new(self.name.clone(), self.into_stream()).read_pieces(take)
    }
}

/// Standard input has nothing left for a second reader, which would take it for an empty file.
fn claim_standard_input() -> Result<(), ReadError> {
    static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
    if IS_CLAIMED.swap(true, Ordering::Relaxed) {
        return Err(ReadError::new(STANDARD_INPUT, None, "it can be read only once, but `-` is given for two files"));
    }
    Ok(())
}
