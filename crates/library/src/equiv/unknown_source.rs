use std::collections::HashMap;
use std::fmt;

use stuckat_formats::Printable;
use stuckat_netlist::{Circuit, Driver, NetId, NetRole, Reader};

use super::side::Side;

/// A place where an X enters a circuit, and from which there is a path to an output.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum UnknownSource {
    /// The file states the value X, as `1'bx` does.
    #[non_exhaustive]
    Constant {
        /// The circuit's label.
        label: String,
        /// The line, counted from 1.
        line: usize,
        /// The wire that is given the X, or else what reads it.
        name: String,
    },
    /// A net has no driver.
    #[non_exhaustive]
    Undriven {
        /// The circuit's label.
        label: String,
        /// The net.
        name: String,
    },
    /// A net with several drivers, or with a tri-state one, is X unless they agree on a value.
    #[non_exhaustive]
    Bus {
        /// The circuit's label.
        label: String,
    },
    /// An X with no name or line: a pin that is left open, or a constant of a circuit that came without its file.
    #[non_exhaustive]
    Unnamed {
        /// The circuit's label.
        label: String,
    },
}

/// For each net, whether it has a path to an output, through any number of flip-flops.
fn reaches_an_output(circuit: &Circuit) -> Vec<bool> {
    let mut reaches = vec![false; circuit.net_count()];
    let controls = circuit.clocking().map_or(&[][..], |clocking| &clocking.controls);
    let control_of: HashMap<_, _> = circuit.flip_flops().iter().zip(controls).collect();
    let mut pending = circuit.outputs().to_vec();
    while let Some(net) = pending.pop() {
        if !std::mem::replace(&mut reaches[net.index()], true) {
            pending.extend(circuit.pins(net));
            pending.extend(control_of.get(&net).into_iter().flat_map(|control| control.nets()));
        }
    }
    reaches
}

/// Whether an X only selects between the two sides of buses.
fn resolves_buses(circuit: &Circuit, unknown: NetId) -> bool {
    let is_select = |reader: &Reader| matches!(*reader, Reader::Pin { gate, pin: 0 } if (circuit.driver(gate), circuit.role(gate)) == (Driver::Mux, NetRole::Inner));
    circuit.readers(unknown).iter().all(is_select)
}

impl UnknownSource {
    pub(super) fn all_in(side: &Side<'_>) -> Vec<Self> {
        let circuit = side.circuit;
        let label = || side.label.clone();
        let reaches = reaches_an_output(circuit);
        let mut is_named = vec![false; circuit.net_count()];
        let mut sources = Vec::new();
        let constants = side.loaded.iter().flat_map(|loaded| &loaded.unknown_constants);
        for constant in constants.filter(|constant| reaches[constant.net.index()]) {
            is_named[constant.net.index()] = true;
            let is_in_own_file = side.loaded.is_some_and(|loaded| loaded.file == constant.file);
            let label = if is_in_own_file { label() } else { constant.file.clone() };
            sources.push(Self::Constant { label, line: constant.line, name: constant.name.clone() });
        }
        let is_left = |net: &NetId| reaches[net.index()] && !is_named[net.index()];
        for net in circuit.nets().filter(is_left).filter(|&net| circuit.driver(net) == Driver::Undriven) {
            sources.push(match circuit.role(net) {
                NetRole::Inner if resolves_buses(circuit, net) => Self::Bus { label: label() },
                NetRole::Inner => Self::Unnamed { label: label() },
                _ => Self::Undriven { label: label(), name: circuit.net_name(net).to_owned() },
            });
        }
        sources
    }
}

impl fmt::Display for UnknownSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant { label, line, name } => {
                write!(f, "the constant X at {}:{line} (`{}`)", Printable(label), Printable(name))
            }
            Self::Undriven { label, name } => {
                write!(f, "the undriven net `{}` in {}", Printable(name), Printable(label))
            }
            Self::Bus { label } => write!(f, "a bus that floats or whose drivers clash in {}", Printable(label)),
            Self::Unnamed { label } => write!(f, "an open pin or a constant X in {}", Printable(label)),
        }
    }
}
