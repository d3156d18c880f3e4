use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stuckat_netlist::{Circuit, Fault, Line, Logic, Reader, Test, Vectors};

use crate::{RunError, Simd};

/// Choices that change how fast a job runs, and never its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The instruction set.
    pub simd: Simd,
    /// Whether faults may be ruled out ahead of simulation.
    pub screen: bool,
    /// Whether a fault is left alone once it is detected.
    pub drop_detected: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { simd: Simd::widest(), screen: true, drop_detected: true }
    }
}

/// How far a job has come, counted in faults times vectors. Another thread may watch it.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// Announces work to come.
    pub fn expect(&self, fault_vectors: u64) {
        self.total.fetch_add(fault_vectors, Relaxed);
    }

    /// Records work that is done, or no longer needed.
    pub fn advance(&self, fault_vectors: u64) {
        self.done.fetch_add(fault_vectors, Relaxed);
    }

    /// The share that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }
}

/// A question for a scheme: what does this test, from this state, do with each of these faults?
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    circuit: &'a Circuit,
    test: &'a Test,
    start: &'a [Logic],
    faults: &'a [Fault],
    settings: Settings,
    progress: Option<&'a Progress>,
}

impl<'a> Job<'a> {
    /// A job with the default settings. `start` has a value for each flip-flop.
    pub fn new(
        circuit: &'a Circuit,
        test: &'a Test,
        start: &'a [Logic],
        faults: &'a [Fault],
    ) -> Result<Self, RunError> {
        let invalid = |message| Err(RunError::InvalidJob(message));
        let (width, inputs, flip_flops) = (test.vectors().width(), circuit.inputs().len(), circuit.flip_flops().len());
        if width != inputs {
            return invalid(format!("the vectors have {width} bits, but the circuit has {inputs} inputs"));
        }
        if test.len() > Vectors::MAX_LEN {
            return invalid(format!("a test may have at most {} vectors", Vectors::MAX_LEN));
        }
        if start.len() != flip_flops {
            return invalid(format!("{} start values were given for {flip_flops} flip-flops", start.len()));
        }
        Self { circuit, test, start, faults: &[], settings: Settings::default(), progress: None }.with_faults(faults)
    }

    /// The same job on other faults.
    pub fn with_faults(self, faults: &'a [Fault]) -> Result<Self, RunError> {
        match faults.iter().position(|fault| !has_line(self.circuit, fault.line)) {
            Some(index) => Err(RunError::InvalidJob(format!("fault {} is not in this circuit", index + 1))),
            None => Ok(Self { faults, ..self }),
        }
    }

    /// The same job with other settings, if this processor can run them.
    pub fn with_settings(self, settings: Settings) -> Result<Self, RunError> {
        if !settings.simd.is_available() {
            return Err(RunError::SimdUnavailable(settings.simd));
        }
        Ok(Self { settings, ..self })
    }

    /// The same job, reporting its progress.
    pub fn with_progress(self, progress: &'a Progress) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// The circuit.
    pub fn circuit(&self) -> &'a Circuit {
        self.circuit
    }

    /// The test.
    pub fn test(&self) -> &'a Test {
        self.test
    }

    /// Each flip-flop's value at the first vector and after each restart.
    pub fn start(&self) -> &'a [Logic] {
        self.start
    }

    /// The faults.
    pub fn faults(&self) -> &'a [Fault] {
        self.faults
    }

    /// The settings.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Where to report progress, if anyone watches.
    pub fn progress(&self) -> Option<&'a Progress> {
        self.progress
    }
}

fn has_line(circuit: &Circuit, line: Line) -> bool {
    match line {
        Line::Net(net) => net.index() < circuit.net_count(),
        Line::Branch(Reader::Output(column)) => (column as usize) < circuit.outputs().len(),
        Line::Branch(Reader::Pin { gate, pin }) => {
            gate.index() < circuit.net_count() && (pin as usize) < circuit.pins(gate).len()
        }
    }
}
