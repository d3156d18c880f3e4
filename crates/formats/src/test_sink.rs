//! Gathers the rows of a test as they are read: in memory while they are few, and then in a temporary file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use stuckat_netlist::{Circuit, Logic, PackedRow, RowStore, Vectors};

/// The vectors may take 16 MiB of memory, and so may the responses.
const HELD_WORDS: usize = 2 << 20;
/// Once there is a file, rows go to it when they take this much.
const BATCH_WORDS: usize = 32 << 10;

pub(crate) struct TestSink {
    vectors: RowSink,
    /// It has no rows until some vector has a response.
    responses: RowSink,
    /// The ones and the unknowns of a response that is all X.
    unknown: [Vec<u64>; 2],
}

impl TestSink {
    pub fn new(circuit: &Circuit) -> Self {
        let outputs = circuit.outputs().len();
        Self {
            vectors: RowSink::new(circuit.inputs().len()),
            responses: RowSink::new(outputs),
            unknown: [0, u64::MAX].map(|word| vec![word; outputs.div_ceil(64)]),
        }
    }

    pub fn len(&self) -> usize {
        self.vectors.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a vector. Bits and words past a row's last column are ignored.
    #[inline]
    pub fn push(&mut self, inputs: PackedRow<'_>, response: Option<PackedRow<'_>>) -> Result<(), String> {
        if self.len() == Vectors::MAX_LEN {
            return Err(format!("the test is past the limit of {} vectors", Vectors::MAX_LEN));
        }
        if let Some(response) = response {
            self.fill_responses().and_then(|()| self.responses.push(response)).map_err(cannot_store)?;
        }
        self.vectors.push(inputs).map_err(cannot_store)
    }

    /// Gives the vectors that had no response one of X.
    fn fill_responses(&mut self) -> io::Result<()> {
        let unknown = PackedRow { ones: &self.unknown[0], unknowns: &self.unknown[1] };
        (self.responses.len..self.vectors.len).try_for_each(|_| self.responses.push(unknown))
    }

    /// The vectors, and their responses if any had one.
    pub fn finish(mut self) -> Result<(Vectors, Option<Vectors>), String> {
        let mut responses = None;
        if self.responses.len > 0 {
            responses = Some(self.fill_responses().and_then(|()| self.responses.finish()).map_err(cannot_store)?);
        }
        Ok((self.vectors.finish().map_err(cannot_store)?, responses))
    }
}

/// Which of at most 64 values are the wanted one, with the first at bit 0.
#[inline]
pub(crate) fn packed_word(values: &[Logic], wanted: Logic) -> u64 {
    values.iter().rev().fold(0, |word, &value| word << 1 | u64::from(value == wanted))
}

pub(crate) fn cannot_store(error: io::Error) -> String {
    let folder = tempfile::env::temp_dir();
    format!("a test this long needs a temporary file in {}: {error}; TMPDIR may name another folder", folder.display())
}

pub(crate) struct RowSink {
    width: usize,
    len: usize,
    /// The rows that are not in the file yet, packed as `Vectors` has them, and how many words there may be.
    held: Vec<u64>,
    most_held: usize,
    file: Option<File>,
}

impl RowSink {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn new(width: usize) -> Self {
        Self { width, len: 0, held: Vec::new(), most_held: HELD_WORDS, file: None }
    }

    #[inline]
    pub fn push(&mut self, row: PackedRow<'_>) -> io::Result<()> {
        if self.held.len() >= self.most_held {
            self.spill()?;
        }
        if let Some(last_column) = self.width.checked_sub(1) {
            let last_word = last_column / 64;
            for half in [row.ones, row.unknowns] {
                half[..last_word].iter().for_each(|&word| self.held.push(word));
                self.held.push(half[last_word] & u64::MAX >> (63 - last_column % 64));
            }
        }
        self.len += 1;
        Ok(())
    }

    /// Moves the held rows to the file. There the ones and the unknowns of a row each take whole bytes, not words.
    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let half_words = self.width.div_ceil(64);
        let last_word_bytes = self.width.div_ceil(8) - 8 * (half_words - 1);
        let mut bytes = vec![0; 8 * BATCH_WORDS];
        let mut words_left = half_words;
        for batch in self.held.chunks(BATCH_WORDS) {
            let mut end = 0;
            // The zeros at the end of a half's last word are written over by the next word.
            for word in batch {
                bytes[end..end + 8].copy_from_slice(&word.to_le_bytes());
                words_left -= 1;
                if words_left > 0 {
                    end += 8;
                } else {
                    end += last_word_bytes;
                    words_left = half_words;
                }
            }
            file.write_all(&bytes[..end])?;
        }
        self.held.clear();
        self.held.shrink_to(2 * BATCH_WORDS);
        self.most_held = BATCH_WORDS;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Vectors> {
        if self.file.is_some() {
            self.spill()?;
        }
        let Some(mut file) = self.file else { return Ok(Vectors::from_words(self.width, self.len, self.held)) };
        file.rewind()?;
        let store = RowFile { width: self.width, reader: Mutex::new((BufReader::new(file), 0)) };
        Ok(Vectors::stored(self.width, self.len, Arc::new(store)))
    }
}

/// Rows in a file that has no name, so that it goes when the process does.
#[derive(Debug)]
struct RowFile {
    width: usize,
    /// The file, and the place in it. The buffer spares a caller that takes one row at a time a system call for each.
    reader: Mutex<(BufReader<File>, u64)>,
}

impl RowStore for RowFile {
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        let half_bytes = self.width.div_ceil(8);
        let start = 2 * half_bytes as u64 * rows.start as u64;
        let mut bytes = vec![0; 2 * half_bytes * rows.len()];
        {
            let (reader, place) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
            let read = reader.seek_relative(start as i64 - *place as i64).and_then(|()| reader.read_exact(&mut bytes));
            read.expect("the temporary file that holds the test cannot be read back");
            *place = start + bytes.len() as u64;
        }
        for (half, bytes) in words.chunks_exact_mut(self.width.div_ceil(64)).zip(bytes.chunks_exact(half_bytes)) {
            for (word, bytes) in half.iter_mut().zip(bytes.chunks(8)) {
                *word = match bytes.try_into() {
                    Ok(all_eight) => u64::from_le_bytes(all_eight),
                    Err(_) => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
                };
            }
        }
    }
}
