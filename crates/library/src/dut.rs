//! The device under test.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use stuckat_formats::{
    AnyFaultList, FaultList, Input, LoadedCircuit, PatternFile, ReadError, ReadOptions, Sampling, Source,
    parse_any_faults,
};
use stuckat_netlist::{AnyFault, Circuit, Fault, FaultNameError, FullScan, Test};
use stuckat_run::Model;

use crate::files::{load_circuit, read_faults, read_test};

/// How vectors are taken from a waveform. By default that is just before each active edge of the clock, in the one
/// scope that fits the circuit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaveOptions {
    /// The scope that holds the circuit's ports, such as `tb.dut`.
    pub scope: Option<String>,
    /// Take a vector once in each such time, and not at clock edges. It is `10ns`, or a number of the file's units.
    pub period: Option<String>,
    /// With a period, take the first vector just before this time. The default is one period.
    pub offset: Option<String>,
}

/// The device under test: a circuit, all that its file says of it, and its compiled [`Model`].
///
/// It is compiled once, when that is first needed. Clones share everything, so any number of tests can be graded on
/// it, from any number of threads.
///
/// ```
/// # use stuckat_library as stuckat;
/// use stuckat::{Dut, Logic, ReadOptions, Simulation};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// let dut = Dut::read("data/circuits/uart.bench", &ReadOptions::default())?;
/// assert!(dut.warnings().is_empty());
/// for seed in 0..20 {
///     let grade = Simulation::on(&dut, &dut.random_test(100, seed)).init(Logic::Zero).run()?;
///     println!("seed {seed} detects {} faults", grade.counts().detected);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dut(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    circuit: Circuit,
    file: Option<Arc<LoadedCircuit>>,
    scan: Option<FullScan>,
    model: OnceLock<Model>,
    collapsed_faults: OnceLock<Arc<Vec<Fault>>>,
    with_clock_faults: OnceLock<Dut>,
}

impl Dut {
    /// Reads a `.bench`, Verilog, BLIF or Yosys JSON file.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        load_circuit(path, options).map(Self::from)
    }

    fn new(circuit: Circuit, file: Option<Arc<LoadedCircuit>>, scan: Option<FullScan>) -> Self {
        let (model, collapsed_faults, with_clock_faults) = Default::default();
        Self(Arc::new(Shared { circuit, file, scan, model, collapsed_faults, with_clock_faults }))
    }

    /// The same device under full scan: each vector also sets the flip-flops, and their data inputs are observed.
    /// Its faults and their names stay those of the sequential circuit.
    #[must_use]
    pub fn with_full_scan(&self) -> Self {
        Self::new(self.0.circuit.clone(), self.0.file.clone(), Some(FullScan::new(&self.0.circuit)))
    }

    /// The same device with the faults of its clock tree in its lists, as with `--clock-faults`.
    #[must_use]
    pub fn with_clock_faults(&self) -> Self {
        let with_clock_faults = || {
            let circuit = self.circuit().with_clock_faults();
            let scan = self.full_scan().map(|_| FullScan::new(&circuit));
            Self::new(circuit, self.0.file.clone(), scan)
        };
        if self.circuit().lists_clock_faults() { self } else { self.0.with_clock_faults.get_or_init(with_clock_faults) }
            .clone()
    }

    /// The circuit as it was read, which names the faults.
    pub fn circuit(&self) -> &Circuit {
        &self.0.circuit
    }

    /// The circuit as a test sees it. Under full scan that is the combinational one, with more inputs and outputs.
    pub fn tested_circuit(&self) -> &Circuit {
        self.0.scan.as_ref().map_or(self.circuit(), FullScan::circuit)
    }

    /// The circuit about which faults are proved untestable.
    pub(crate) fn circuit_for_proofs(&self) -> Circuit {
        self.full_scan().map_or_else(|| self.circuit().clone(), FullScan::with_clocks_observed).with_black_boxes_open()
    }

    /// The cut through its flip-flops, if it is under full scan.
    pub fn full_scan(&self) -> Option<&FullScan> {
        self.0.scan.as_ref()
    }

    /// What its file says, such as its clock, if it came from one.
    pub fn file(&self) -> Option<&LoadedCircuit> {
        self.0.file.as_deref()
    }

    /// What was odd in its file.
    pub fn warnings(&self) -> &[ReadError] {
        self.file().map_or(&[], |file| &file.warnings)
    }

    /// The compiled form of the [tested circuit](Self::tested_circuit).
    pub fn model(&self) -> &Model {
        self.0.model.get_or_init(|| Model::new(self.tested_circuit()))
    }

    pub(crate) fn collapsed_faults(&self) -> Arc<Vec<Fault>> {
        Arc::clone(self.0.collapsed_faults.get_or_init(|| Arc::new(self.circuit().collapsed_faults())))
    }

    /// The test of `--random vectors --seed seed`.
    pub fn random_test(&self, vectors: usize, seed: u64) -> Test {
        self.tested_circuit().random_vectors(vectors, seed).into()
    }

    /// Reads a pattern file or a waveform for it. The result holds all of the reader's warnings.
    pub fn read_test(&self, path: impl AsRef<Path>, waves: &WaveOptions) -> Result<PatternFile, ReadError> {
        self.read_opened_test(Input::open(path.as_ref())?, waves)
    }

    /// The same, but the outputs of black boxes come from a waveform where it holds them. The test is then for the
    /// device that comes with it, in which those outputs are further inputs. Its faults and its nets are this one's.
    pub fn read_test_with_black_boxes(
        &self,
        path: impl AsRef<Path>,
        waves: &WaveOptions,
    ) -> Result<(Self, PatternFile), ReadError> {
        let input = Input::open(path.as_ref())?;
        let is_driven = input.is_vcd() && self.circuit().has_black_boxes() && self.full_scan().is_none();
        let driven = || Self::new(self.circuit().with_black_boxes_driven(), self.0.file.clone(), None);
        let dut = if is_driven { driven() } else { self.clone() };
        dut.read_opened_test(input, waves).map(|patterns| (dut, patterns))
    }

    fn read_opened_test(&self, input: Input, waves: &WaveOptions) -> Result<PatternFile, ReadError> {
        let needs_scan_signals = input.is_stil() && self.full_scan().is_some();
        // Only a waveform that is sampled at its edges can have a clock that the netlist lacks.
        if !input.is_vcd() || waves.period.is_some() {
            self.file().map_or(Ok(()), LoadedCircuit::check_clock_name)?;
        }
        let sampling = Sampling {
            scope: waves.scope.as_deref(),
            period: waves.period.as_deref(),
            offset: waves.offset.as_deref(),
            asynchronous_inputs: self.file().map_or(&[], |file| &file.asynchronous_inputs),
        };
        read_test(input, self.tested_circuit(), sampling).map_err(|mut error| {
            if needs_scan_signals {
                error.cause += "; --full-scan does not work with a STIL file that loads the scan chains itself";
            }
            error
        })
    }

    /// Reads a fault list or a status file for it. The list may name clock faults. Those are faults of
    /// [`with_clock_faults`](Self::with_clock_faults), which a simulation of them then takes as its device.
    pub fn read_faults(&self, path: impl AsRef<Path>) -> Result<FaultList, ReadError> {
        read_faults(path, self.circuit())
    }

    /// The same for a list of any one model, which its names tell.
    pub fn read_any_faults(&self, path: impl AsRef<Path>) -> Result<AnyFaultList, ReadError> {
        parse_any_faults(&Source::read(path.as_ref())?, self.circuit())
    }

    /// The fault of that name, of any model. It may be a clock fault, as one in a list may.
    pub fn find_fault(&self, name: &str) -> Result<AnyFault, FaultNameError> {
        self.circuit()
            .find_any_fault(name)
            .or_else(|cause| self.circuit().with_clock_tree().find_any_fault(name).map_err(|_| cause))
    }
}

impl From<Circuit> for Dut {
    fn from(circuit: Circuit) -> Self {
        Self::new(circuit, None, None)
    }
}

impl From<LoadedCircuit> for Dut {
    fn from(file: LoadedCircuit) -> Self {
        Self::new(file.circuit.clone(), Some(Arc::new(file)), None)
    }
}
