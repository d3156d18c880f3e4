//! Pattern files: one vector a line, with optional column names, start values and expected responses.

mod atalanta;
mod cells;
mod columns;
mod file;
mod inouts;
mod near_miss;
mod ports;
mod reader;
mod row;
mod start_values;
mod title;
mod write;

use stuckat_netlist::Circuit;

pub use self::file::PatternFile;
use self::reader::PatternReader;
pub(crate) use self::title::is_failed_cell;
pub use self::write::{PatternWriter, write_patterns};
use crate::{Input, ReadError, Source, foreign_tests};

/// Reads a pattern file that is in memory.
pub fn parse_patterns(source: &Source, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    let mut reader = PatternReader::new(source.name(), circuit);
    reader.read(1, source.text())?;
    reader.finish()
}

/// Reads a pattern file of any length.
pub(crate) fn stream_patterns(input: Input, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    let name = input.name().to_owned();
    let mut reader = PatternReader::new(&name, circuit);
    let head = input.text_head().to_vec();
    let read = input.read_pieces(|first_line, text| reader.read(first_line, text));
    let has_vectors = reader.has_vectors();
    let file = read.and_then(|()| reader.finish());
    file.map_err(|error| if has_vectors { error } else { foreign_tests::explain(error, &head) })
}
