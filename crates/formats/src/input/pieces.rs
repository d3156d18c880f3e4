//! Cuts a stream into pieces of text that end where a line does.

use std::io::Read;

use memchr::{memchr, memchr_iter, memrchr};

use super::decode::with_latin_1;
use crate::{ReadError, limits};

const CHUNK_BYTES: u64 = 1 << 18;

/// Gives `take` each piece, with the number of its first line. What is no text is refused before it fills the memory.
pub(super) fn read(
    name: &str,
    mut stream: impl Read,
    mut take: impl FnMut(usize, &str) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let mut bytes = Vec::new();
    let mut line = 1;
    // Whether lines end with a carriage return alone, once a line end has been seen.
    let mut has_bare_returns = None;
    loop {
        let unfinished = bytes.len();
        let read = stream.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes);
        let is_last = read.map_err(|error| ReadError::new(name, None, error))? < CHUNK_BYTES as usize;
        has_bare_returns = has_bare_returns.or_else(|| ends_lines_with_returns(&bytes, unfinished, is_last));
        if has_bare_returns == Some(true) {
            bytes.iter_mut().skip(unfinished.saturating_sub(1)).for_each(|byte| {
                *byte = if *byte == b'\r' { b'\n' } else { *byte };
            });
        }
        if let Some(at) = memchr(0, &bytes[unfinished..]) {
            let line = line + line_ends(&bytes[..unfinished + at]);
            return Err(ReadError::new(name, Some(line), "this is not a text file: it has a zero byte"));
        }
        let last_end = memrchr(b'\n', &bytes[unfinished..]).map_or(0, |at| unfinished + at + 1);
        let end = if is_last { bytes.len() } else { last_end };
        if bytes.len() - last_end > limits::LINE_BYTES {
            let cause = format!("the line is past the limit of {} MiB", limits::LINE_BYTES >> 20);
            return Err(ReadError::new(name, Some(line), cause));
        }
        match str::from_utf8(&bytes[..end]) {
            Ok(text) => take(line, text)?,
            Err(_) => take(line, &with_latin_1(&bytes[..end]))?,
        }
        if is_last {
            return Ok(());
        }
        line += line_ends(&bytes[..end]);
        bytes.drain(..end);
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr_iter(b'\n', bytes).count()
}

/// Judges by the bytes from `start`, or gives nothing if they cannot tell.
fn ends_lines_with_returns(bytes: &[u8], start: usize, is_last: bool) -> Option<bool> {
    // An editor may add a line feed at the very end. And a chunk may end between the two halves of CR LF.
    let end = if is_last { bytes.trim_ascii_end().len() } else { bytes.len() };
    let has_feed = memchr(b'\n', &bytes[start.min(end)..end]).is_some();
    let has_return = is_last || memchr(b'\r', &bytes[start.saturating_sub(1)..end - 1]).is_some();
    (has_feed || has_return).then_some(!has_feed)
}
