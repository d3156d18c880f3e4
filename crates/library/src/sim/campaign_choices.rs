//! The choices of a campaign beyond a plain grade: fault models, globs, samples, observers and earlier tests.

use stuckat_netlist::{AnyFault, FaultModel, FaultTable};

use super::choices::FaultChoice;
use super::history::History;
use super::simulation::Simulation;

fn owned(globs: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    globs.into_iter().map(Into::into).collect()
}

/// In a glob only `*` and `?` are special, and a bus's name stands for its bits. One that matches nothing is an error.
///
/// ```
/// # use stuckat_library as stuckat;
/// use stuckat::{Class, Dut, FaultModel, Logic, ReadOptions, Simulation};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
/// let test = dut.random_test(200, 1);
/// let upsets = Simulation::on(&dut, &test).init(Logic::Zero).fault_model(FaultModel::Upset).sample(100, 1);
/// let campaign = upsets.alarms(["count_7"]).alarm_within(10).campaign()?;
/// let grade = campaign.run()?;
///
/// let classes = campaign.report(&grade)?.classes().expect("there is an alarm");
/// assert_eq!(Class::ALL.iter().map(|&class| classes.count(class)).sum::<usize>(), 100);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl<'a> Simulation<'a> {
    /// Simulates the faults of that model. For upsets that is every flip-flop and latch at every vector.
    pub fn fault_model(mut self, model: impl Into<Option<FaultModel>>) -> Self {
        self.0.fault_model = model.into();
        self
    }

    /// Simulates these faults.
    ///
    /// # Panics
    /// If they are not all of one model.
    pub fn any_faults(mut self, faults: &[AnyFault]) -> Self {
        let model = faults.first().map(|fault| fault.model()).unwrap_or_default();
        self.0.faults = FaultChoice::Listed(FaultTable::new(model, faults.iter().copied()));
        self
    }

    /// Keeps only the faults whose names, or whose lines' names, match one of the globs.
    pub fn only(mut self, globs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.narrowing.only = owned(globs);
        self
    }

    /// Leaves out the faults that match one of the globs.
    pub fn except(mut self, globs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.narrowing.except = owned(globs);
        self
    }

    /// Draws so many of the faults that are left, each as likely as any other.
    pub fn sample(mut self, faults: usize, seed: u64) -> Self {
        self.0.narrowing.sample = Some((faults, seed));
        self
    }

    /// Counts the vectors that detect each fault, up to so many.
    pub fn detections(mut self, most: impl Into<Option<u32>>) -> Self {
        self.0.watch.detections = most.into();
        self
    }

    /// Observes these outputs, and no others. A glob that matches no output stands for inner nets.
    pub fn observe(mut self, globs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.watch.observe = owned(globs);
        self
    }

    /// Observes only at the vectors where that net is 1 in the good circuit.
    pub fn observe_when(mut self, net: impl Into<String>) -> Self {
        self.0.watch.observe_when = Some(net.into());
        self
    }

    /// Observes nothing before that vector, counted from 0.
    pub fn observe_from(mut self, vector: usize) -> Self {
        self.0.watch.observe_from = vector;
        self
    }

    /// Takes these outputs or nets as alarms, which gives each fault a [`Class`](crate::Class).
    pub fn alarms(mut self, globs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.watch.alarms = owned(globs);
        self
    }

    /// Counts an alarm as too late if it comes more than so many vectors after the first detection.
    pub fn alarm_within(mut self, vectors: impl Into<Option<u32>>) -> Self {
        self.0.watch.alarm_within = vectors.into();
        self
    }

    /// Leaves out the faults that earlier tests detected. The report is then of all the tests together.
    pub fn after(mut self, earlier: impl Into<Option<&'a History>>) -> Self {
        self.0.earlier = earlier.into();
        self
    }

    /// Names the test, for a report of several.
    pub fn test_name(mut self, name: &'a str) -> Self {
        self.0.test_name = Some(name);
        self
    }
}
