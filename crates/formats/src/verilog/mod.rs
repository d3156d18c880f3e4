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
    let modules = parser::parse_modules(source)?;
    let mut loaded = elaborate(source, &modules, library, options)?;
    // A dump's buses are matched to the ports by position, which takes their declared ranges.
    let top = modules.iter().find(|module| module.name == loaded.circuit.name());
    for port in top.iter().flat_map(|top| &top.wires).filter(|wire| wire.direction.is_some()) {
        port.range.into_iter().for_each(|range| loaded.circuit.set_bus_range(port.name, range));
    }
    Ok(loaded)
}
