//! Gathers the rows of a test as they are read: in memory while they are few, and then in a temporary file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use stuckat_netlist::{Circuit, PackedRow, RowStore, Vectors};

/// The memory that the vectors may take, and the responses too.
const HELD_BYTES: usize = 16 << 20;
/// Once there is a file, rows go to it when they take this much.
const BATCH_BYTES: usize = 256 << 10;

pub(crate) struct TestSink {
    vectors: RowSink,
    /// It has no rows until some vector has a response.
    responses: RowSink,
    /// A response of nothing but X.
    unknown: Vec<u64>,
}

impl TestSink {
    pub fn new(circuit: &Circuit) -> Self {
        let outputs = circuit.outputs().len();
        Self {
            vectors: RowSink::new(circuit.inputs().len()),
            responses: RowSink::new(outputs),
            unknown: vec![u64::MAX; outputs.div_ceil(64)],
        }
    }

    pub fn len(&self) -> usize {
        self.vectors.len()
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
        let unknown = PackedRow { ones: &self.unknown, unknowns: &self.unknown };
        (self.responses.len()..self.vectors.len()).try_for_each(|_| self.responses.push(unknown))
    }

    /// The vectors, and their responses if any had one.
    pub fn finish(mut self) -> Result<(Vectors, Option<Vectors>), String> {
        let mut responses = None;
        if self.responses.len() > 0 {
            responses = Some(self.fill_responses().and_then(|()| self.responses.finish()).map_err(cannot_store)?);
        }
        Ok((self.vectors.finish().map_err(cannot_store)?, responses))
    }
}

fn cannot_store(error: io::Error) -> String {
    let folder = tempfile::env::temp_dir();
    format!("a test this long needs a temporary file in {}: {error}; TMPDIR may name another folder", folder.display())
}

struct RowSink {
    /// The rows that are not in the file yet, and how many of them there may be.
    held: Vectors,
    most_held: usize,
    file: Option<File>,
    rows_in_file: usize,
}

impl RowSink {
    fn new(width: usize) -> Self {
        Self { held: Vectors::new(width), most_held: rows_in(HELD_BYTES, width), file: None, rows_in_file: 0 }
    }

    fn len(&self) -> usize {
        self.rows_in_file + self.held.len()
    }

    #[inline]
    fn push(&mut self, row: PackedRow<'_>) -> io::Result<()> {
        if self.held.len() == self.most_held {
            self.spill()?;
        }
        let words = self.held.width().div_ceil(64);
        self.held.push_packed(&row.ones[..words], &row.unknowns[..words]);
        Ok(())
    }

    /// Moves the held rows to the file. There the ones and the unknowns of a row each take whole bytes, not words.
    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let width = self.held.width();
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let mut bytes = Vec::new();
        for piece in self.held.packed_pieces() {
            bytes.clear();
            for half in piece.words().chunks_exact(width.div_ceil(64)) {
                let end = bytes.len() + width.div_ceil(8);
                half.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
                bytes.truncate(end);
            }
            file.write_all(&bytes)?;
        }
        self.rows_in_file += self.held.len();
        self.held = Vectors::new(width);
        self.most_held = rows_in(BATCH_BYTES, width);
        Ok(())
    }

    fn finish(mut self) -> io::Result<Vectors> {
        if self.file.is_some() {
            self.spill()?;
        }
        let Some(mut file) = self.file else { return Ok(self.held) };
        file.rewind()?;
        let width = self.held.width();
        let store = RowFile { width, reader: Mutex::new((BufReader::new(file), 0)) };
        Ok(Vectors::stored(width, self.rows_in_file, Arc::new(store)))
    }
}

/// How many rows fit in that much memory. Rows with no columns take none.
fn rows_in(bytes: usize, width: usize) -> usize {
    if width == 0 { usize::MAX } else { bytes.div_ceil(16 * width.div_ceil(64)) }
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
