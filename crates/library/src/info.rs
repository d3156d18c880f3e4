//! Describes a circuit: its size, its clocks and its faults. This is what `stuckat info` prints.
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
use stuckat_formats::{ClockDomain, ClockSource, LoadedCircuit, Printable, ReadError, ReadOptions};
use stuckat_netlist::NetId;
pub use stuckat_report::Census;
use stuckat_report::{JSON_FORMAT, Thousands, counted};

use crate::surroundings;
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
        summary += &surroundings::lines(&self.netlist.surroundings);
        summary + &clock_line(&self.netlist, false) + &domain_lines(&self.netlist.clock_domains)
    }

    /// The object that `info --json` writes. docs/formats.md lists its keys.
    pub fn json(&self) -> Value {
        let (circuit, census, clock) = (&self.netlist.circuit, &self.census, self.netlist.clock.as_ref());
        let names = |nets: &[NetId]| nets.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>();
        let inputs: Vec<&str> = circuit.inputs_with_columns().into_iter().map(|it| circuit.input_name(it)).collect();
        let kinds: Map<_, _> = census.gates.iter().map(|&(kind, count)| (kind.name().into(), count.into())).collect();
        let mut json = json!({
            "format": JSON_FORMAT,
            "circuit": circuit.name(),
            "inputs": inputs.len(),
            "outputs": circuit.outputs().len(),
            "flip_flops": circuit.design_storage().len() - circuit.latch_count(),
            "latches": circuit.latch_count(),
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
            "clocks": self.netlist.clock_domains.iter().map(domain_json).collect::<Vec<_>>(),
            "input_names": inputs,
            "output_names": names(circuit.outputs()),
            "inout_names": circuit.inouts().iter().map(|it| circuit.input_name(it.input)).collect::<Vec<_>>(),
            "flip_flop_names": names(circuit.design_storage()),
            "start": circuit.start_state(None)[..circuit.design_storage().len()].iter().map(|value| value.to_char()).collect::<String>(),
            "warnings": self.netlist.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        });
        surroundings::add_to_json(&self.netlist.surroundings, &mut json);
        json
    }
}

/// A line for each of the first clocks. A ripple counter has one for each bit.
fn domain_lines(domains: &[ClockDomain]) -> String {
    const SHOWN: usize = 20;
    let mut lines: Vec<String> = domains.iter().take(SHOWN).map(domain_line).collect();
    if domains.len() > SHOWN {
        lines.push(format!("and {} more, which --json lists", Thousands(domains.len() - SHOWN)));
    }
    let labels = std::iter::once("Clocked").chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:<12}{line}\n")).collect()
}

fn domain_line(domain: &ClockDomain) -> String {
    let loads = [
        (domain.rising_flip_flops, "flip-flop", " on the rising edge"),
        (domain.falling_flip_flops, "flip-flop", " on the falling edge"),
        (domain.latches, "latch", ""),
        (domain.clock_gates, "clock gate", ""),
    ];
    let loads = loads.into_iter().filter(|load| load.0 > 0).map(|(count, noun, edge)| counted(count, noun) + edge);
    let loads = loads.reduce(|list, load| list + ", " + &load).unwrap_or_else(|| "nothing".to_owned());
    let name = if domain.name.is_empty() { "an implied clock" } else { &domain.name };
    format!("by {} ({}): {loads}", Printable(name), source_name(domain.source))
}

fn domain_json(domain: &ClockDomain) -> Value {
    json!({
        "name": Some(&domain.name).filter(|name| !name.is_empty()),
        "source": source_name(domain.source),
        "rising_flip_flops": domain.rising_flip_flops,
        "falling_flip_flops": domain.falling_flip_flops,
        "latches": domain.latches,
        "clock_gates": domain.clock_gates,
    })
}

fn source_name(source: ClockSource) -> &'static str {
    match source {
        ClockSource::Main => "main",
        ClockSource::Input => "input",
        ClockSource::Constant => "constant",
        _ => "derived",
    }
}
