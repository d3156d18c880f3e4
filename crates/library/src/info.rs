//! Describes a circuit: its size, its clock and its faults. This is what `stuckat info` prints.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::ReadOptions;
//! use stuckat::info::Info;
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let info = Info::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! for warning in &info.netlist.warnings {
//!     eprintln!("{warning}");
//! }
//! println!("{} faults, and {} gates on the longest path", info.census.collapsed_faults, info.census.depth);
//! print!("{}", info.summary());
//! assert_eq!(info.json()["flip_flops"], info.netlist.circuit.flip_flops().len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

use serde_json::{Map, Value, json};
use stuckat_formats::{LoadedCircuit, ReadError, ReadOptions};
use stuckat_netlist::NetId;
pub use stuckat_report::Census;
use stuckat_report::{JSON_FORMAT, Thousands};

use crate::text::{clock_line, edge_name};

/// What there is to say of a netlist before any test is run on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The circuit, with its clock, its cells and the reader's warnings.
    pub netlist: LoadedCircuit,
    /// Its gates, nets and faults, counted.
    pub census: Census,
}

impl Info {
    /// Reads a netlist and describes it. If it is refused, the error lists every kind of obstacle in it.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let netlist = stuckat_formats::read_circuit_with(path.as_ref(), options)?;
        netlist.check_clock_name().map(|()| Self::new(netlist))
    }

    /// Describes a netlist that has been read.
    pub fn new(netlist: LoadedCircuit) -> Self {
        Self { census: Census::of(&netlist.circuit), netlist }
    }

    /// A few lines for a person to read.
    pub fn summary(&self) -> String {
        let mut summary = self.census.summary(&self.netlist.circuit);
        if self.netlist.cells > 0 {
            summary += &format!("Cells       {}\n", Thousands(self.netlist.cells));
        }
        summary + &clock_line(&self.netlist)
    }

    /// The object that `info --json` writes. docs/formats.md lists its keys.
    pub fn json(&self) -> Value {
        let (circuit, census, clock) = (&self.netlist.circuit, &self.census, self.netlist.clock.as_ref());
        let names = |nets: &[NetId]| nets.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>();
        let kinds: Map<_, _> = census.gates.iter().map(|&(kind, count)| (kind.name().into(), count.into())).collect();
        json!({
            "format": JSON_FORMAT,
            "circuit": circuit.name(),
            "inputs": circuit.inputs().len(),
            "outputs": circuit.outputs().len(),
            "flip_flops": circuit.flip_flops().len(),
            "gates": circuit.gate_count(),
            "gate_kinds": kinds,
            "cells": self.netlist.cells,
            "depth": census.depth,
            "nets": census.nets,
            "undriven_nets": census.undriven_nets,
            "unread_nets": census.unread_nets,
            "most_readers": census.most_readers,
            "faults": census.collapsed_faults,
            "uncollapsed_faults": census.uncollapsed_faults,
            "clock": clock.map(|clock| &clock.name),
            "clock_edge": clock.map(|clock| edge_name(clock.rising)),
            "clock_faults": clock.map_or(0, |clock| clock.faults),
            "input_names": names(circuit.inputs()),
            "output_names": names(circuit.outputs()),
            "flip_flop_names": names(circuit.flip_flops()),
            "start": circuit.start_state(None).into_iter().map(|value| value.to_char()).collect::<String>(),
            "warnings": self.netlist.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        })
    }
}
