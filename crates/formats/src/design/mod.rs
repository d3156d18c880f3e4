//! What Verilog and BLIF have in common: modules of single-bit connections, and the way from them to a circuit.

mod clock;
mod emit;
mod flat;
mod flatten;
mod hierarchy;
mod module;

pub(crate) use module::{Bit, Connection, Direction, Item, Kind, Module, ONE, OPEN, Refusal, Seat, UNKNOWN, ZERO};

use crate::library::Library;
use crate::{LoadedCircuit, ReadError, ReadOptions, Source};

/// Flattens the top module, takes out clock and power, and lowers the rest to gates.
pub(crate) fn elaborate(
    source: &Source,
    modules: &[Module<'_>],
    library: &Library,
    options: &ReadOptions,
) -> Result<LoadedCircuit, ReadError> {
    let hierarchy = hierarchy::Hierarchy::new(source, modules, library, options.top.as_deref())?;
    let flat = flatten::flatten(&hierarchy)?;
    let clock = clock::ClockTree::find(&flat, options.clock.as_deref())?;
    emit::emit(&flat, &clock)
}

/// The level of a supply, if the name is a usual one for a supply, such as `VDD`, `VGND` or `vccd1`.
pub(crate) fn supply_level(name: &str) -> Option<bool> {
    let has = |prefix: &&str| {
        name.split_at_checked(prefix.len())
            .is_some_and(|(head, tail)| head.eq_ignore_ascii_case(prefix) && tail.len() < 3)
    };
    let is_high = ["vdd", "vcc", "vpwr", "vpb", "vnw"].iter().any(has);
    (is_high || ["gnd", "vss", "vgnd", "vnb", "vpw"].iter().any(has)).then_some(is_high)
}
