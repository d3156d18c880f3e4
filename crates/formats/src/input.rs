//! Opens a text file however it was saved: compressed or not, in UTF-8, Latin-1 or UTF-16.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::{ReadError, Source, limits};

const HEAD_BYTES: u64 = 512;
const CHUNK_BYTES: u64 = 1 << 20;

/// A file that has been opened but not yet read. It is read once, so it may be a pipe.
pub struct Input {
    name: String,
    /// The start of the text, and the rest. Neither is compressed or UTF-16 any more.
    head: Vec<u8>,
    rest: Box<dyn Read>,
    /// The size on disk, or 0 if that is not known.
    size: u64,
}

impl Input {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| ReadError::new(path.display(), None, error))?;
        Self::decoding(path.display().to_string(), Box::new(file), size)
    }

    /// Bytes that did not come from a file.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        let bytes = bytes.into();
        let size = bytes.len() as u64;
        Self::decoding(name.into(), Box::new(Cursor::new(bytes)), size)
    }

    fn decoding(name: String, rest: Box<dyn Read>, size: u64) -> Result<Self, ReadError> {
        let mut input = Self { name, head: Vec::new(), rest, size }.through(|bytes| bytes)?;
        if input.head.starts_with(&[0x1f, 0x8b]) {
            let most = if size == 0 { limits::FILE_BYTES } else { limits::GZIP_BYTES.max(size * limits::GZIP_RATIO) };
            input = input.through(|bytes| Box::new(Gzip { decoder: MultiGzDecoder::new(bytes), left: most, most }))?;
        }
        let is_big_endian = match input.head[..] {
            [0xff, 0xfe, 0, 0, ..] => return Ok(input),
            [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => false,
            [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => true,
            _ => return Ok(input),
        };
        input.through(|bytes| Box::new(Utf16 { bytes, is_big_endian, decoded: Cursor::default(), held: Vec::new() }))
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

    /// Whether it is a VCD file, by its name or its first word.
    pub fn is_vcd(&self) -> bool {
        const FIRST_WORDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
        let text = self.text_head().trim_ascii_start();
        FIRST_WORDS.iter().any(|word| text.starts_with(word.as_bytes()))
            || self.name.trim_end_matches(".gz").ends_with(".vcd")
    }

    fn text_head(&self) -> &[u8] {
        self.head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.head)
    }

    /// The text as a stream, without a byte-order mark.
    pub fn into_stream(self) -> impl Read {
        Cursor::new(self.text_head().to_vec()).chain(self.rest)
    }

    /// Reads the whole file, as UTF-8 or else as Latin-1.
    pub fn into_source(self) -> Result<Source, ReadError> {
        let Self { name, head: mut bytes, mut rest, size } = self;
        let too_large =
            || ReadError::new(&name, None, format!("the text is past the limit of {} GiB", limits::FILE_BYTES >> 30));
        if size > limits::FILE_BYTES {
            return Err(too_large());
        }
        bytes.reserve_exact(size as usize);
        // A chunk at a time, so that a device or a file with no line ends is refused before it fills the memory.
        let (mut checked, mut line_start) = (0, 0);
        while checked < bytes.len() {
            let error_at =
                |at, cause| ReadError::new(&name, Some(1 + memchr::memchr_iter(b'\n', &bytes[..at]).count()), cause);
            if let Some(at) = memchr::memchr(0, &bytes[checked..]) {
                return Err(error_at(checked + at, "this is not a text file: it has a zero byte".to_owned()));
            }
            line_start = memchr::memrchr2(b'\n', b'\r', &bytes[checked..]).map_or(line_start, |at| checked + at);
            if bytes.len() - line_start > limits::LINE_BYTES {
                let cause = format!("the line is past the limit of {} MiB", limits::LINE_BYTES >> 20);
                return Err(error_at(bytes.len(), cause));
            } else if bytes.len() as u64 > limits::FILE_BYTES {
                return Err(too_large());
            }
            checked = bytes.len();
            rest.by_ref()
                .take(CHUNK_BYTES)
                .read_to_end(&mut bytes)
                .map_err(|error| ReadError::new(&name, None, error))?;
        }
        let ends_lines_with_return = memchr::memchr(b'\n', bytes.trim_ascii_end()).is_none();
        if ends_lines_with_return {
            bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(Source::new(name, String::from_utf8(bytes).unwrap_or_else(|other| with_latin_1(other.as_bytes()))))
    }
}

/// UTF-8 where it is that, and Latin-1 elsewhere.
pub(crate) fn with_latin_1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

struct Gzip {
    decoder: MultiGzDecoder<Box<dyn Read>>,
    left: u64,
    most: u64,
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| io::Error::other(format!("damaged gzip: {error}")))?;
        self.left = self.left.checked_sub(count as u64).ok_or_else(|| {
            io::Error::other(format!("the gzip expands past its limit of {} MiB; unpack it first", self.most >> 20))
        })?;
        Ok(count)
    }
}

/// Gives UTF-16 as UTF-8.
struct Utf16 {
    bytes: Box<dyn Read>,
    is_big_endian: bool,
    decoded: Cursor<Vec<u8>>,
    /// The first half of a surrogate pair that a chunk's end has split.
    held: Vec<u16>,
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            let mut chunk = Vec::new();
            let is_last = self.bytes.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)? < CHUNK_BYTES as usize;
            let (pairs, []) = chunk.as_chunks() else { return Err(io::Error::other("the UTF-16 text is cut short")) };
            let unit = if self.is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let mut units = std::mem::take(&mut self.held);
            units.extend(pairs.iter().copied().map(unit));
            self.held.extend(units.pop_if(|last| !is_last && (0xd800..0xdc00).contains(last)));
            self.decoded = Cursor::new(String::from_utf16_lossy(&units).into_bytes());
        }
        self.decoded.read(buffer)
    }
}
