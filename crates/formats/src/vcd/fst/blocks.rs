//! Walks over the blocks of an FST file before `fst_reader` does.
//!
//! That crate trusts the lengths in a file, and would loop or run out of memory on a wrong one. Nor does it say when
//! recording was switched off.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use super::damaged;
use crate::limits;

pub(super) const UNFINISHED: &str = "the FST file is unfinished: it was cut short, or its simulator did not close it";

/// The most that zlib or one pass of LZ4 can expand.
const MOST_EXPANSION: u64 = 1032;

/// `$dumpon` or `$dumpoff`.
pub(super) struct Switch {
    pub time: u64,
    pub is_on: bool,
}

#[derive(Default)]
pub(super) struct Blocks {
    pub signals: u64,
    pub end_time: u64,
    pub switches: Vec<Switch>,
    /// The most signals that a block of values has.
    signals_with_values: u64,
    /// The blocks of values that the header promises and that have not come yet.
    blocks_due: u64,
    has_hierarchy: bool,
}

impl Blocks {
    /// Leaves the file at its start.
    pub fn read(file: &mut (impl Read + Seek)) -> Result<Self, String> {
        let mut blocks = Self::default();
        blocks.walk(&mut Fields(file)).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => UNFINISHED.to_owned(),
            ErrorKind::InvalidData => damaged(error),
            _ => error.to_string(),
        })?;
        Ok(blocks)
    }

    fn walk(&mut self, file: &mut Fields<impl Read + Seek>) -> io::Result<()> {
        let size = file.0.seek(SeekFrom::End(0))?;
        let mut start = 0;
        while start < size {
            file.go_to(start)?;
            let (kind, length) = (file.byte()?, file.number()?);
            if length == 0 || length >= size - start {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            let end = start + 1 + length;
            let is_sound = length >= 8 && (kind == 0) == (start == 0) && self.read_block(file, kind, length, end)?;
            check(is_sound, || format!("the block at byte {start} is not valid"))?;
            start = end;
        }
        if !self.has_hierarchy {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        check(self.blocks_due == 0 && self.signals_with_values <= self.signals, || "its blocks do not agree".into())?;
        file.go_to(0)
    }

    /// Gives whether the sizes that the block states are possible.
    fn read_block(&mut self, file: &mut Fields<impl Read + Seek>, kind: u8, length: u64, end: u64) -> io::Result<bool> {
        let most_unpacked = |packed: u64| packed.saturating_mul(MOST_EXPANSION).min(limits::FILE_BYTES);
        Ok(match kind {
            // The header.
            0 => {
                let [_, end_time, _, _, _, _, _, blocks] = file.numbers()?;
                self.end_time = end_time;
                self.blocks_due = blocks;
                true
            }
            // Values: a frame of first values, the changes, their index, and the times.
            1 | 5 | 8 if length >= 64 => {
                let [_begin, _end, _memory] = file.numbers()?;
                let [_, frame, _] = [file.varint()?, file.varint()?, file.varint()?];
                file.0.seek_relative(frame.min(length) as i64)?;
                self.signals_with_values = self.signals_with_values.max(file.varint()?);
                self.blocks_due = self.blocks_due.wrapping_sub(1);
                file.go_to(end - 24)?;
                let [unpacked, packed, times] = file.numbers()?;
                file.go_to(end - 32 - packed.min(length - 32))?;
                let index = file.number()?;
                frame.max(packed).max(index) < length && times <= unpacked && unpacked <= most_unpacked(packed)
            }
            // The times at which recording was switched.
            2 => {
                let (count, mut time) = (file.varint()?, 0u64);
                for _ in 0..count.min(length) {
                    let is_on = file.byte()? != 0;
                    time = time.saturating_add(file.varint()?);
                    self.switches.push(Switch { time, is_on });
                }
                file.0.stream_position()? == end
            }
            // The signals' widths.
            3 => {
                let [unpacked, signals] = file.numbers()?;
                self.signals = signals;
                length >= 24 && signals <= unpacked && unpacked <= most_unpacked(length)
            }
            // The declarations, packed once or twice.
            4 | 6 | 7 => {
                let unpacked = file.number()?;
                let packed = if kind == 7 { file.varint()? } else { length };
                self.has_hierarchy = true;
                length >= 26 && packed <= most_unpacked(length) && unpacked <= most_unpacked(packed)
            }
            // A block to be skipped.
            255 => true,
            _ => false,
        })
    }
}

fn check(holds: bool, cause: impl FnOnce() -> String) -> io::Result<()> {
    if holds { Ok(()) } else { Err(io::Error::new(ErrorKind::InvalidData, cause())) }
}

struct Fields<F>(F);

impl<F: Read + Seek> Fields<F> {
    fn go_to(&mut self, place: u64) -> io::Result<()> {
        self.0.seek(SeekFrom::Start(place)).map(drop)
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).map(|()| bytes)
    }

    fn byte(&mut self) -> io::Result<u8> {
        self.bytes().map(u8::from_be_bytes)
    }

    fn number(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_be_bytes)
    }

    fn numbers<const N: usize>(&mut self) -> io::Result<[u64; N]> {
        let mut numbers = [0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// Seven bits to a byte, from the lowest.
    fn varint(&mut self) -> io::Result<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(io::Error::new(ErrorKind::InvalidData, "a number has no end"))
    }
}
