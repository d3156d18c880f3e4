//! Structural Verilog.

mod constant;
mod declarations;
mod expression;
mod lexer;
mod lower;
mod parser;
mod statements;

use crate::design::elaborate;
use crate::{Library, LoadedCircuit, ReadError, ReadOptions, Source};

/// Reads a gate-level Verilog netlist, whose cells are in `library` or are those of Yosys.
pub fn parse_verilog(source: &Source, library: &Library, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    elaborate(source, &parser::parse_modules(source)?, library, options)
}
