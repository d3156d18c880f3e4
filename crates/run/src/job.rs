//! The question that a run answers.

use stuckat_core::{Progress, RunError, Settings};
use stuckat_netlist::{Circuit, Driver, Fault, Goal, Line, Logic, Reader, Test, Vectors};

use crate::engine::{Engine, Parallel};
use crate::model::Model;

/// A question for a scheme: what does this test, from this state, do with each of these faults?
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    circuit: &'a Circuit,
    test: &'a Test,
    start: &'a [Logic],
    faults: &'a [Fault],
    /// If the faults are upsets, each one's vector.
    strikes: &'a [u32],
    goal: Goal,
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
        Ok(Self {
            circuit,
            test,
            start,
            faults: &[],
            strikes: &[],
            goal: Goal::STATUS,
            settings,
            progress: None,
            model: None,
            engine,
        })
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

    /// The same job on other stuck-at faults.
    pub fn with_faults(self, faults: &'a [Fault]) -> Result<Self, RunError> {
        Self::check_faults(self.circuit, faults)?;
        Self { faults, strikes: &[], ..self }.check_memories()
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

/// For the jobs that ask for more than the statuses of stuck-at faults. Only a scheme with a plan can take one.
#[doc(hidden)]
impl<'a> Job<'a> {
    /// The same job, with each fault the [carrier](stuckat_netlist::AnyFault::carrier) of an upset at that vector.
    /// An empty list leaves them stuck-at faults.
    pub fn with_strikes(self, strikes: &'a [u32]) -> Result<Self, RunError> {
        assert!(strikes.is_empty() || strikes.len() == self.faults.len(), "a vector for each upset");
        for (fault, &vector) in self.faults.iter().zip(strikes) {
            let (net, vectors) = (self.circuit.net_of(fault.line), self.test.len());
            let cause = match self.circuit.driver(net) {
                Driver::FlipFlop if (vector as usize) < vectors => continue,
                Driver::FlipFlop => format!("comes after the last vector, which is {vectors}"),
                _ => "is of no flip-flop or latch".to_owned(),
            };
            let (name, number) = (self.circuit.net_name(net), u64::from(vector) + 1);
            return Err(RunError::InvalidJob(format!("the upset `{name} @{number}` {cause}")));
        }
        if strikes.is_empty() { Ok(self) } else { Self { strikes, ..self }.check_memories() }
    }

    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    pub fn strikes(&self) -> &'a [u32] {
        self.strikes
    }

    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub fn has_upsets(&self) -> bool {
        !self.strikes.is_empty()
    }

    /// Whether its outcome has [sightings](crate::Outcome::sightings).
    pub fn has_sightings(&self) -> bool {
        self.has_upsets() || self.goal != Goal::STATUS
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
