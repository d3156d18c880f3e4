//! A test with all that was chosen about it. Python cannot hold a borrow, so each use makes its campaign anew.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use pyo3::prelude::*;
use stuckat_cli::campaign_args::{FaultArgs, ObserverArgs};
use stuckat_cli::sim_inputs::never_ends;
use stuckat_cli::speed_args::SpeedArgs;
use stuckat_cli::start_args::StartArgs;
use stuckat_library::sim::{Campaign, History};
use stuckat_library::{AnyFault, Dut, PatternFile, Simulation, diagnose, explain};

use crate::failure::{Failure, Fallible};
use crate::graded::Graded;
use crate::keywords::{Words, parse};
use crate::test::{Test, all_bytes_of};
use crate::texts::{Texts, each_as_text, text_of, write_file};
use crate::waiting::{Callback, Watch, wait_for, wait_with_progress};

#[derive(Args, Clone)]
pub struct Choices {
    #[command(flatten)]
    start: StartArgs,
    #[arg(long)]
    until: Option<String>,
    #[arg(long)]
    faults: Option<PathBuf>,
    #[arg(long)]
    no_collapse: bool,
    #[command(flatten)]
    narrowing: FaultArgs,
    #[arg(long)]
    previous: Vec<PathBuf>,
    #[command(flatten)]
    observers: ObserverArgs,
    #[command(flatten)]
    speed: SpeedArgs,
}

#[pyclass(frozen, module = "stuckat._native")]
#[derive(Clone)]
pub struct Question {
    pub test: Test,
    test_name: String,
    choices: Arc<Choices>,
    listed: Option<Arc<[AnyFault]>>,
    earlier: Option<Arc<History>>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

fn faults_named(dut: &Dut, names: &[String]) -> Fallible<Arc<[AnyFault]>> {
    let faults: Arc<[AnyFault]> =
        names.iter().map(|name| dut.find_fault(name).map_err(Failure::usage)).collect::<Fallible<_>>()?;
    match faults.iter().position(|fault| fault.model() != faults[0].model()) {
        Some(other) => Err(Failure::usage(format!("`{}` and `{}` are of different models", names[0], names[other]))),
        None => Ok(faults),
    }
}

impl Question {
    fn on_good_circuit(&self) -> Simulation<'_> {
        self.choices.start.apply_to(Simulation::of_patterns(&self.test.dut, &self.test.patterns))
    }

    pub fn with_campaign<T>(&self, watch: &Watch, work: impl FnOnce(&Campaign<'_>) -> Fallible<T>) -> Fallible<T> {
        let (choices, simulation) = (&self.choices, self.on_good_circuit());
        let simulation = match &self.listed {
            Some(faults) => simulation.any_faults(faults),
            None if choices.no_collapse => simulation.uncollapsed(),
            None => simulation,
        };
        let simulation = choices.observers.apply_to(choices.narrowing.apply_to(simulation));
        let simulation = simulation.after(self.earlier.as_deref()).test_name(&self.test_name);
        let speed = choices.speed.choose()?;
        work(&speed.apply_to(simulation).progress(&watch.progress).campaign()?)
    }

    pub fn follows_earlier_tests(&self) -> bool {
        self.earlier.is_some()
    }

    pub fn with_test(&self, test: Test) -> Self {
        Self { test, ..self.clone() }
    }

    fn read_files(&mut self) -> Fallible<()> {
        let (dut, choices) = (&self.test.dut, &self.choices);
        if let Some(path) = &choices.faults {
            let list = dut.read_any_faults(path)?;
            self.warnings.extend(each_as_text(&list.warnings));
            self.listed = Some(list.faults.into());
        }
        if !choices.previous.is_empty() {
            self.earlier = Some(Arc::new(History::read(dut, &choices.previous)?));
        }
        Ok(())
    }

    fn cut_short(&mut self) -> Fallible<()> {
        let Some(net) = &self.choices.until else { return Ok(()) };
        match self.on_good_circuit().length_until(net)? {
            Some(length) => self.test.patterns = Arc::new(PatternFile::clone(&self.test.patterns).first(length)),
            None => self.warnings.push(never_ends(net)),
        }
        Ok(())
    }
}

#[pymethods]
impl Question {
    #[new]
    fn new(
        py: Python<'_>,
        test: &Test,
        test_name: String,
        words: Words,
        fault_names: Option<Vec<String>>,
        previous: Option<&Graded>,
    ) -> PyResult<Self> {
        let (test, previous) = (test.clone(), previous.cloned());
        wait_for(py, move |watch| {
            let listed = fault_names.map(|names| faults_named(&test.dut, &names)).transpose()?;
            let earlier = previous.map(|graded| graded.history(watch).map(Arc::new)).transpose()?;
            let mut question =
                Self { test, test_name, choices: Arc::new(parse(words)?), listed, earlier, warnings: Vec::new() };
            question.read_files()?;
            question.cut_short()?;
            Ok(question)
        })
    }

    fn __len__(&self) -> usize {
        self.test.patterns.test.len()
    }

    fn responses(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let question = self.clone();
        wait_for(py, move |_| Ok(all_bytes_of(&question.on_good_circuit().responses()?)))
    }

    fn explain(&self, py: Python<'_>, vcd: Option<PathBuf>) -> PyResult<Texts> {
        let question = self.clone();
        wait_for(py, move |watch| {
            question.with_campaign(watch, |campaign| {
                let story = explain::explain(campaign)?;
                vcd.iter().try_for_each(|path| write_file(path, watch, |out| story.write_vcd(out)))?;
                let json = text_of(|out| story.write_json(out))?;
                Ok(Texts { summary: story.summary(), json, warnings: each_as_text(campaign.warnings()) })
            })
        })
    }

    /// Takes the test's expected responses for those of a failing chip.
    fn diagnose(&self, py: Python<'_>, progress: Callback<'_>) -> PyResult<Texts> {
        let question = self.clone();
        let work = move |watch: &Watch| {
            question.with_campaign(watch, |campaign| {
                let diagnosis = diagnose::by_simulation(campaign, &question.test.patterns, &question.test_name)?;
                let json = text_of(|out| diagnosis.write_json(out))?;
                Ok(Texts { summary: diagnosis.summary(), json, warnings: each_as_text(campaign.warnings()) })
            })
        };
        wait_with_progress(py, progress, |watch| watch.progress.fraction(), work)
    }
}
