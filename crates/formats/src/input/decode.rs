//! Readers that undo gzip and UTF-16, and the reading of Latin-1.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

const CHUNK_BYTES: u64 = 1 << 20;

/// UTF-8 where it is that, and Latin-1 elsewhere.
pub(crate) fn with_latin_1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

/// Unpacks gzip, up to a limit.
pub(super) struct Gzip {
    decoder: MultiGzDecoder<Box<dyn Read>>,
    left: u64,
    most: u64,
}

impl Gzip {
    pub fn new(bytes: Box<dyn Read>, most: u64) -> Self {
        Self { decoder: MultiGzDecoder::new(bytes), left: most, most }
    }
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
pub(super) struct Utf16 {
    bytes: Box<dyn Read>,
    is_big_endian: bool,
    decoded: Cursor<Vec<u8>>,
    /// The first half of a surrogate pair that a chunk's end has split.
    held: Vec<u16>,
}

impl Utf16 {
    pub fn new(bytes: Box<dyn Read>, is_big_endian: bool) -> Self {
        Self { bytes, is_big_endian, decoded: Cursor::default(), held: Vec::new() }
    }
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
