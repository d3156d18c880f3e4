//! An FST file has its declarations at its end, so one that is piped or packed whole goes to a temporary file first.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use flate2::read::GzDecoder;

use super::damaged;
use crate::test_sink::cannot_store;
use crate::{Input, limits};

/// The kind of block that holds a whole file as gzip, after two lengths.
const WRAPPER: u8 = 254;

pub(super) fn plain_file(mut input: Input) -> Result<File, String> {
    if input.text_head().first() != Some(&WRAPPER) {
        return input.take_file().map_or_else(|| spool(input.into_stream(), |error| error.to_string()), Ok);
    }
    let (mut stream, mut start) = (input.into_stream(), [0; 17]);
    stream.read_exact(&mut start).map_err(damaged)?;
    let [packed, unpacked] = [1, 9].map(|at| u64::from_be_bytes(std::array::from_fn(|byte| start[at + byte])));
    if packed == 0 {
        return Err(super::blocks::UNFINISHED.to_owned());
    }
    if unpacked > limits::GZIP_BYTES.max(packed.saturating_mul(limits::GZIP_RATIO)) {
        return Err(damaged("it expands past the limit for gzip"));
    }
    // One byte more, so that the checksum at the end is read.
    spool(GzDecoder::new(stream).take(unpacked.saturating_add(1)), damaged)
}

fn spool(mut stream: impl Read, cannot_read: impl Fn(io::Error) -> String) -> Result<File, String> {
    let mut file = tempfile::tempfile().map_err(cannot_store)?;
    let mut piece = Vec::new();
    while stream.by_ref().take(1 << 20).read_to_end(&mut piece).map_err(&cannot_read)? > 0 {
        file.write_all(&piece).map_err(cannot_store)?;
        piece.clear();
    }
    file.rewind().map_err(cannot_store)?;
    Ok(file)
}
