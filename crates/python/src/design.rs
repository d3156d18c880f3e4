//! A netlist that has been read.

use std::path::PathBuf;

use clap::Args;
use pyo3::prelude::*;
use stuckat_cli::circuit_args::NetlistOptions;
use stuckat_library::info::Info;
use stuckat_library::{Dut, LoadedCircuit, ReadOptions};

use crate::keywords::{Words, parse};
use crate::texts::{Texts, each_as_text};
use crate::waiting::wait_for;

#[derive(Args)]
struct LoadChoices {
    #[command(flatten)]
    netlist: NetlistOptions,
    #[arg(long)]
    full_scan: bool,
    #[arg(long)]
    clock_faults: bool,
}

#[pyclass(frozen, module = "stuckat._native")]
pub struct Design {
    pub dut: Dut,
    pub path: PathBuf,
}

pub fn netlist_of(dut: &Dut) -> &LoadedCircuit {
    dut.file().expect("every design comes from a file")
}

#[pymethods]
impl Design {
    #[new]
    fn load(py: Python<'_>, path: PathBuf, words: Words) -> PyResult<Self> {
        wait_for(py, move |_| {
            let LoadChoices { netlist, full_scan, clock_faults } = parse(words)?;
            let dut = Dut::read(&path, &netlist.added_to(ReadOptions::default().for_full_scan(full_scan)))?;
            let dut = if full_scan { dut.with_full_scan() } else { dut };
            Ok(Self { dut: if clock_faults { dut.with_clock_faults() } else { dut }, path })
        })
    }

    fn name(&self) -> &str {
        self.dut.circuit().name()
    }

    fn warnings(&self) -> Vec<String> {
        each_as_text(self.dut.warnings())
    }

    /// The columns of a test.
    fn inputs(&self) -> Vec<&str> {
        let circuit = self.dut.tested_circuit();
        circuit.inputs_with_columns().into_iter().map(|input| circuit.input_name(input)).collect()
    }

    fn outputs(&self) -> Vec<&str> {
        let circuit = self.dut.tested_circuit();
        circuit.outputs().iter().map(|&net| circuit.net_name(net)).collect()
    }

    /// The main clock's name, and whether it idles low.
    fn clock(&self) -> Option<(&str, bool)> {
        let clock = netlist_of(&self.dut).clock.as_ref().filter(|_| self.dut.full_scan().is_none());
        clock.map(|clock| (clock.name.as_str(), clock.rising))
    }

    fn info(&self, py: Python<'_>) -> PyResult<Texts> {
        let dut = self.dut.clone();
        wait_for(py, move |_| {
            let info = Info::new(netlist_of(&dut).clone());
            Ok(Texts { summary: info.summary(), json: info.json().to_string(), warnings: Vec::new() })
        })
    }
}
