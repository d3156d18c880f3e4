//! Hands what a reader parsed to the passes that lower it, and names the file in what comes back.

use stuckat_design::{Clock, ClockDomain, Design, Lowered, Module, Obstacles, UnknownConstant, lower};
use stuckat_netlist::{Circuit, NetId};

use crate::advice::Origin;
use crate::error::{ReadError, Warning};
use crate::library::Library;
use crate::options::ReadOptions;
use crate::source::Source;

/// A circuit, and what else its file says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedCircuit {
    /// The circuit.
    pub circuit: Circuit,
    /// The warnings.
    pub warnings: Vec<Warning>,
    /// The main clock, if the file or the user names one. It is not an input of the circuit.
    pub clock: Option<Clock>,
    /// Every clock, with what it drives. The main one comes first. A `.bench` file has none.
    pub clock_domains: Vec<ClockDomain>,
    /// The number of library cells, without fillers, and without the clock's buffers if there is only one clock.
    pub cells: usize,
    /// The inputs that reach an asynchronous set or reset through gates.
    pub asynchronous_inputs: Vec<NetId>,
    /// The constant X values that the circuit reads, in the order of their lines.
    pub unknown_constants: Vec<UnknownConstant>,
    /// The file, as the user named it.
    pub file: String,
}

impl LoadedCircuit {
    pub(crate) fn new(lowered: Lowered, source: &Source) -> Self {
        let Lowered { circuit, warnings, clock, clock_domains, cells, asynchronous_inputs, unknown_constants } =
            lowered;
        let warnings = warnings.into_iter().map(|warning| source.error(warning.line, warning.cause)).collect();
        let file = source.name().to_owned();
        Self { circuit, warnings, clock, clock_domains, cells, asynchronous_inputs, unknown_constants, file }
    }

    /// Fails if the clock that the user named is nothing in the netlist: no net, and not the implied clock of any
    /// flip-flop. Such a name is a mistake, unless it is that of a signal at whose edges a waveform is to be sampled.
    pub fn check_clock_name(&self) -> Result<(), ReadError> {
        let is_nothing = |clock: &&Clock| {
            clock.is_implied && self.circuit.flip_flops().is_empty() && self.circuit.find_net(&clock.name).is_none()
        };
        let Some(Clock { name, .. }) = self.clock.as_ref().filter(is_nothing) else { return Ok(()) };
        let cause = format!("--clock: there is no input `{name}`, and the circuit has no flip-flop to clock");
        Err(ReadError::new(&self.file, None, cause))
    }
}

/// `obstacles` are those that the reader met outside any module.
pub(crate) fn lower_modules(
    modules: Vec<Module<'_>>,
    obstacles: Obstacles,
    origin: Origin<'_>,
    library: &Library,
    options: &ReadOptions,
) -> Result<LoadedCircuit, ReadError> {
    let cells = library.cells_for(&modules);
    let (top, clock) = (options.top.as_deref(), options.clock.as_deref());
    let design = Design { modules, cells, obstacles, top, clock, needs_no_clock: options.needs_no_clock };
    let lowered = lower(&design).map_err(|refusal| origin.refused(refusal, !library.is_empty()))?;
    Ok(LoadedCircuit::new(lowered, origin.source()))
}
