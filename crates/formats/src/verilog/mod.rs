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
mod outline;
mod parameters;
mod parser;
mod ports;
mod statements;
mod values;

pub(crate) use self::modules::parse_files;
pub(crate) use self::outline::{Outline, ParsedFiles};
use crate::advice::Origin;
use crate::error::ReadError;
use crate::library::Library;
use crate::loaded::{LoadedCircuit, Loader};
use crate::options::ReadOptions;
use crate::source::Source;

/// Reads a gate-level Verilog netlist, whose cells are in `library` or are those of Yosys. It runs no other program.
pub fn parse_verilog(source: &Source, library: &Library, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let (modules, obstacles) = parse_files(std::slice::from_ref(source)).into_modules();
    let loader = Loader::new(Origin::Verilog(source), library, options);
    let design = loader.design(modules, obstacles);
    loader.lower(design)
}
