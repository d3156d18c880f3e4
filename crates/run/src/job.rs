//! The question that a run answers.

use stuckat_core::{Progress, RunError, Settings};
use stuckat_netlist::{Circuit, Fault, Line, Logic, Reader, Test, Vectors};

use crate::engine::{Engine, Parallel};
use crate::model::Model;

/// A question for a scheme: what does this test, from this state, do with each of these faults?
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    circuit: &'a Circuit,
    test: &'a Test,
    start: &'a [Logic],
    faults: &'a [Fault],
    settings: Settings,
    progress: Option<&'a Progress>,
    model: Option<&'a Model>,
    engine: &'a dyn Engine,
}

impl<'a> Job<'a> {
    /// A job with the default settings. `start` has a value for each flip-flop.
    pub fn new(
        circuit: &'a Circuit,
        test: &'a Test,
        start: &'a [Logic],
        faults: &'a [Fault],
    ) -> Result<Self, RunError> {
        Self::without_faults(circuit, test, start)?.with_faults(faults)
    }

    fn without_faults(circuit: &'a Circuit, test: &'a Test, start: &'a [Logic]) -> Result<Self, RunError> {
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
        if test.steps().is_some_and(|steps| steps.outputs() != circuit.outputs().len()) {
            return invalid("the test observes the outputs of another circuit".to_owned());
        }
        let (settings, engine) = (Settings::default(), &Parallel::DEFAULT);
        Ok(Self { circuit, test, start, faults: &[], settings, progress: None, model: None, engine })
    }

    /// Like [`new`](Self::new), on a circuit that has been compiled already.
    pub fn on(model: &'a Model, test: &'a Test, start: &'a [Logic], faults: &'a [Fault]) -> Result<Self, RunError> {
        Self { model: Some(model), ..Self::without_faults(model.circuit(), test, start)? }.with_faults(faults)
    }

    /// The same job on another test.
    pub fn with_test(self, test: &'a Test) -> Result<Self, RunError> {
        Self::without_faults(self.circuit, test, self.start)?;
        Self { test, ..self }.check_memories()
    }

    /// The same job on another engine.
    pub fn with_engine(self, engine: &'a dyn Engine) -> Self {
        Self { engine, ..self }
    }

    /// The same job on other faults.
    pub fn with_faults(self, faults: &'a [Fault]) -> Result<Self, RunError> {
        Self::check_faults(self.circuit, faults)?;
        Self { faults, ..self }.check_memories()
    }

    /// Fails if a fault is not one of the circuit.
    #[doc(hidden)]
    pub fn check_faults(circuit: &Circuit, faults: &[Fault]) -> Result<(), RunError> {
        match faults.iter().position(|fault| !has_line(circuit, fault.line)) {
            Some(index) => Err(RunError::InvalidJob(format!("fault {} is not in this circuit", index + 1))),
            None => Ok(()),
        }
    }

    /// The same job with other settings, if this processor can run them.
    pub fn with_settings(self, settings: Settings) -> Result<Self, RunError> {
        if !settings.simd.is_available() {
            return Err(RunError::SimdUnavailable(settings.simd));
        }
        Ok(Self { settings, ..self })
    }

    /// The same job, reporting its progress there. It can be cancelled through that too.
    pub fn with_progress(self, progress: &'a Progress) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// The circuit.
    pub fn circuit(&self) -> &'a Circuit {
        self.circuit
    }

    /// The compiled circuit. Unless the job was made [`on`](Self::on) a model, each call compiles it.
    pub fn model(&self) -> Model {
        self.model.cloned().unwrap_or_else(|| Model::new(self.circuit))
    }

    /// The engine.
    pub fn engine(&self) -> &'a dyn Engine {
        self.engine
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
