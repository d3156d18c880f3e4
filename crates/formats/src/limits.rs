//! The limits past which a file is refused. docs/formats.md states them.

pub use stuckat_design::limits::{CONNECTIONS, FUNCTION_NODES, GATES, MEMORY_BITS, NAME_BYTES, NESTING};

/// The bytes of a text file that is read whole.
pub const FILE_BYTES: u64 = 4 << 30;
/// The bytes of a file that fills a memory.
pub const IMAGE_BYTES: u64 = 64 << 20;
/// The bytes of a line.
pub const LINE_BYTES: usize = 64 << 20;
/// A gzip file may expand to this many bytes whatever its size.
pub const GZIP_BYTES: u64 = 128 << 20;
/// Beyond that, it may expand by this factor.
pub const GZIP_RATIO: u64 = 250;
/// The bits of a bus, a constant or a concatenation.
pub const BUS_WIDTH: usize = 1 << 20;
/// The bits that any Verilog file's buses and expressions may expand to.
pub const EXPANDED_BITS: usize = 1 << 23;
/// The further bits that each byte of the file allows.
pub const EXPANDED_BITS_PER_BYTE: usize = 16;
/// The macros of a Verilog file.
pub const MACROS: usize = 100_000;
/// The digits of a decimal number.
pub const DECIMAL_DIGITS: usize = 10_000;
/// The files that a Liberty file includes, at all levels.
pub const INCLUDED_FILES: usize = 10_000;
/// The inputs of a LUT.
pub const LUT_INPUTS: usize = 16;
/// The memory for the vectors and responses that are sampled from a VCD file.
pub const SAMPLED_BYTES: u64 = 4 << 30;
/// The bytes of a scope's path in a VCD file.
pub const SCOPE_BYTES: usize = 1 << 16;
/// The pins of a library cell, and the bits that it stores.
pub const CELL_PINS: usize = 1024;
/// The inputs and nodes of a state table.
pub const TABLE_COLUMNS: usize = 12;
/// The rows of a state table.
pub const TABLE_ROWS: usize = 256;
/// The signals, events and characters of data in a STIL file's definitions and one statement of its patterns.
pub const STIL_ITEMS: usize = 1 << 25;
/// The statements that a loop or a call in a STIL file may play for each vector.
pub const STIL_STATEMENTS: u64 = 1 << 16;
