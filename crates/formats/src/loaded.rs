use hashbrown::HashSet;
use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Driver, Fault, NetId, NetRole};

use crate::{ReadError, Source, Warning};

/// A circuit, and what else its file says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedCircuit {
    /// The circuit.
    pub circuit: Circuit,
    /// The warnings.
    pub warnings: Vec<Warning>,
    /// The clock, if the file or the user names one. It is not a net of the circuit.
    pub clock: Option<Clock>,
    /// The number of library cells, without fillers and clock buffers.
    pub cells: usize,
    /// The inputs that reach an asynchronous set or reset through nothing but buffers and inverters.
    pub asynchronous_inputs: Vec<NetId>,
}

/// The input that clocks every flip-flop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// Its name.
    pub name: String,
    /// Whether the flip-flops act when it rises.
    pub rising: bool,
    /// The uncollapsed faults on it, on its buffers and on the pins that it reaches. They are not simulated.
    pub faults: usize,
}

impl LoadedCircuit {
    /// Finishes a circuit. `lines` has a line for each net, and `output` is the format's word for an output.
    pub(crate) fn finish(
        builder: CircuitBuilder,
        lines: &[usize],
        source: &Source,
        output: &str,
    ) -> Result<Self, ReadError> {
        let circuit = builder.finish().map_err(|error| match &error {
            BuildError::Loop { nets, .. } => source.error(lines[nets[0].index()], error),
            _ => ReadError::new(source.name(), None, error),
        })?;
        if circuit.outputs().is_empty() {
            let cause = format!("the circuit has no {output}, so nothing can be observed");
            return Err(ReadError::new(source.name(), None, cause));
        }
        let is_undriven = |&net: &NetId| circuit.driver(net) == Driver::Undriven && circuit.role(net) != NetRole::Inner;
        let warn = |net: NetId| {
            source.error(lines[net.index()], format!("net `{}` is undriven, and is X", circuit.net_name(net)))
        };
        let mut warnings: Vec<_> = circuit.nets().filter(is_undriven).map(warn).collect();
        if source.text().contains('>') {
            warnings.extend(first_repeated_name(&circuit).map(|fault| {
                let cause =
                    format!("two faults have the name `{}`: rename the net with `->` in it", circuit.fault_name(fault));
                source.error(lines[circuit.net_of(fault.line).index()], cause)
            }));
        }
        Ok(Self { circuit, warnings, clock: None, cells: 0, asynchronous_inputs: Vec::new() })
    }

    pub(crate) fn with_clock(mut self, clock: Option<Clock>) -> Self {
        clock.iter().for_each(|clock| self.circuit.set_clock(&clock.name, clock.rising));
        Self { clock, ..self }
    }
}

/// A net with an arrow in its name may have the name of a branch.
fn first_repeated_name(circuit: &Circuit) -> Option<Fault> {
    circuit.nets().find(|&net| circuit.net_name(net).contains("->"))?;
    let mut names = HashSet::new();
    circuit.all_faults().into_iter().find(|&fault| !names.insert(circuit.fault_name(fault).to_string()))
}
