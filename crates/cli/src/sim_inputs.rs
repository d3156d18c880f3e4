//! The question that `sim` is asked: a circuit, a test, a start state and faults.

use std::path::{Path, PathBuf};

use clap::Args;
use stuckat_core::Job;
use stuckat_formats::{LoadedCircuit, PatternFile, Source, parse_faults};
use stuckat_netlist::{Circuit, Fault, FullScan, Logic};

use super::circuit_args::{CircuitArgs, print_warnings};
use super::error::CliError;
use super::options::logic_value;
use super::test_args::TestArgs;
use stuckat_library::Simulation;

#[derive(Args, Clone, Debug)]
pub struct InputArgs {
    #[command(flatten)]
    pub circuit: CircuitArgs,
    #[command(flatten)]
    pub test: TestArgs,
    /// Start every flip-flop at this value [default: what the netlist declares, else x]
    #[arg(long, value_name = "x|0|1", value_parser = logic_value, help_heading = "Test")]
    pub init: Option<Logic>,
    /// Let each vector set the flip-flops too, and observe their data inputs
    #[arg(long, help_heading = "Test")]
    pub full_scan: bool,
    /// Simulate the faults named in a fault list or a status file
    #[arg(long, value_name = "FILE", help_heading = "Faults")]
    pub faults: Option<PathBuf>,
    /// Simulate every fault, and not one of each equivalent class
    #[arg(long, help_heading = "Faults")]
    pub no_collapse: bool,
}

pub struct SimInputs {
    /// The circuit as it was read, which gives the faults their names.
    pub loaded: LoadedCircuit,
    pub patterns: PatternFile,
    /// Faults of the circuit as it was read.
    pub faults: Vec<Fault>,
    pub fault_kind: &'static str,
    scan: Option<(FullScan, Vec<Fault>)>,
    start: Vec<Logic>,
}

impl InputArgs {
    /// The files that no output may replace. A fault list is not among them: a status file may follow itself.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(self.circuit.path.as_path()), self.test.patterns.as_deref()]
            .into_iter()
            .flatten()
            .chain(self.circuit.options.paths())
    }

    pub fn load(&self) -> Result<SimInputs, CliError> {
        let loaded = self.circuit.options.load(&self.circuit.path)?;
        let circuit = &loaded.circuit;
        let scan = self.full_scan.then(|| FullScan::new(circuit));
        let simulated = scan.as_ref().map_or(circuit, FullScan::circuit);
        let patterns = self.test.load(&loaded, simulated)?;
        let start = Simulation::new(simulated, &patterns.test).init(self.init).state(&patterns.state).start()?;
        let (faults, fault_kind) = match &self.faults {
            Some(path) => {
                let list = parse_faults(&Source::read(path)?, circuit)?;
                print_warnings(&list.warnings);
                (list.faults, "listed")
            }
            None if self.no_collapse => (circuit.all_faults(), "uncollapsed"),
            None => (circuit.collapsed_faults(), "collapsed"),
        };
        let scan = scan.map(|scan| {
            let moved = faults.iter().map(|&fault| scan.fault(fault)).collect();
            (scan, moved)
        });
        Ok(SimInputs { loaded, patterns, faults, fault_kind, scan, start })
    }
}

impl SimInputs {
    pub fn circuit(&self) -> &Circuit {
        &self.loaded.circuit
    }

    /// The job, with the default settings. Under full scan its circuit is the combinational one.
    pub fn job(&self) -> Result<Job<'_>, CliError> {
        let whole = (self.circuit(), &self.faults);
        let (circuit, faults) = self.scan.as_ref().map_or(whole, |(scan, faults)| (scan.circuit(), faults));
        Ok(Job::new(circuit, &self.patterns.test, &self.start, faults)?)
    }
}
