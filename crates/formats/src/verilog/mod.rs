//! Structural Verilog. Where simulators differ, the values are those of Icarus Verilog.

mod constant;
mod declarations;
mod directives;
mod drivers;
mod expression;
mod instances;
mod lexer;
mod modules;
mod operands;
mod operators;
mod parameters;
mod parser;
mod ports;
mod statements;
mod values;

use crate::advice::Origin;
use crate::error::ReadError;
use crate::library::Library;
use crate::loaded::{LoadedCircuit, lower_modules};
use crate::options::ReadOptions;
use crate::source::Source;

/// Reads a gate-level Verilog netlist, whose cells are in `library` or are those of Yosys.
pub fn parse_verilog(source: &Source, library: &Library, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let (modules, obstacles) = modules::parse_modules(source.text());
    lower_modules(modules, obstacles, Origin::Verilog(source), library, options)
}
