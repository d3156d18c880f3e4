//! Test generation, as `stuckat atpg` does it.
//!
//! The campaign gives the device, the start, the faults to aim at and the threads. Its test, which may be empty, is
//! the beginning of the new one.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::atpg::{self, Control, Options};
//! use stuckat::{Dut, Logic, ReadOptions, Simulation};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! let nothing = dut.random_test(0, 1);
//! let campaign = Simulation::on(&dut, &nothing).init(Logic::Zero).campaign()?;
//! let mut options = Options::default();
//! options.generations = Some(10);
//! let generated = atpg::generate(&campaign, &options, &Control::new())?;
//!
//! let grade = Simulation::on(&dut, generated.test()).init(Logic::Zero).run()?;
//! assert_eq!(grade.counts().detected, generated.search().detected);
//! generated.write_patterns(&mut std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod stil;

use std::fmt;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde_json::json;
/// The search alone, on a bare job. Among [`Peers`], every process calls this, and one may then [`report`].
pub use stuckat_atpg::generate as search;
pub use stuckat_atpg::{Algorithm, Control, Generated, Milestone, Options, Peers, PopulationModel, Stop};
use stuckat_core::RunError;
use stuckat_formats::{Source, parse_patterns};
use stuckat_netlist::{Circuit, FaultModel, Test};
use stuckat_reasons::Reason;
use stuckat_report::{JSON_FORMAT, SearchEnd, Thousands, percent};

pub use self::checkpoint::Checkpoint;
pub use self::stil::Stil;
use crate::error::Error;
use crate::sim::proofs::ProofReply;
use crate::sim::{Campaign, Grade, Report, START_ADVICE};

/// Where the search took something about the design for granted, its proofs are made again without that. They get
/// the time that is left, and at least this share of the limit.
const LEAST_SHARE_FOR_SECOND_PROOFS: f64 = 0.1;

/// Extends the campaign's test so that it detects as many of its faults as the search can. Another thread may watch or
/// interrupt that through `control`.
pub fn generate<'a>(campaign: &'a Campaign<'a>, options: &Options, control: &Control) -> Result<NewTest<'a>, RunError> {
    check(campaign)?;
    let began = Instant::now();
    let generated = search(&campaign.job(), options, campaign.executor(), None, control)?;
    report(campaign, options, generated, began)
}

/// Fails if the campaign asks for something that no search can aim at. [`generate`] calls it, and [`search`] cannot.
pub fn check(campaign: &Campaign<'_>) -> Result<(), RunError> {
    let (choices, watch) = (&campaign.choices, &campaign.choices.watch);
    let refused = [
        (choices.model() == FaultModel::Upset, "upsets, each of which belongs to one test"),
        (!watch.alarms.is_empty(), "--alarm"),
        (watch.detections.is_some(), "--detections"),
        (watch.observe_when.is_some() || watch.observe_from > 0, "--observe-when or --observe-from"),
        (choices.earlier.is_some(), "--previous"),
        (choices.test.steps().is_some() && !campaign.is_plain(), "transition faults or --observe after a waveform"),
    ];
    match refused.into_iter().find(|&(applies, _)| applies) {
        Some((_, what)) => Err(RunError::InvalidJob(format!("atpg does not work with {what}"))),
        None => Ok(()),
    }
}

/// Makes ready the files of a [`search`] on the campaign's job. The total time counts from `began`.
pub fn report<'a>(
    campaign: &'a Campaign<'a>,
    options: &Options,
    mut search: Generated,
    began: Instant,
) -> Result<NewTest<'a>, RunError> {
    // Which faults are untestable does not depend on the test.
    let (job, dut) = (campaign.job(), campaign.dut());
    let reasons = campaign.reasons(&(0..job.faults().len()).collect::<Vec<_>>(), None);
    let by_structure: Vec<bool> = reasons.into_iter().map(Reason::is_untestable).collect();
    let mut redundant: Vec<usize> = search.undetectable.iter().copied().filter(|&row| !by_structure[row]).collect();
    if !search.proves_about_design || dut.circuit_for_proofs().outputs() != dut.tested_circuit().outputs() {
        let mut options = options.clone();
        options.time_limit = options.time_limit.map(|limit| match search.stop {
            Stop::Interrupted => Duration::ZERO,
            _ => limit.saturating_sub(began.elapsed()).max(limit.mul_f64(LEAST_SHARE_FOR_SECOND_PROOFS)),
        });
        redundant = campaign.prove(&redundant, &options, &Control::new())?;
    }
    let untestable = by_structure.iter().filter(|&&is_untestable| is_untestable).count() + redundant.len();
    search.stop = match (search.stop, search.detected + untestable == job.faults().len()) {
        (Stop::Complete, false) => Stop::Stalled,
        (Stop::Stalled | Stop::Generations, true) if options.prove => Stop::Complete,
        (stop, _) => stop,
    };
    let (test, grade) = (search.test(), OnceLock::new());
    Ok(NewTest { campaign, options: options.clone(), test, search, untestable, redundant, grade, began })
}

/// Something that whoever uses the test should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The campaign's own test is a waveform, and the new one has only its samples.
    StepsLeftOut,
    /// No scan chains were found that hold all the storage, so the [`Stil`] file drives the flip-flops as if they
    /// were ports.
    NoScanChains,
    /// Some of the undetected faults change what the clocks do, so the search did not aim at them.
    #[non_exhaustive]
    ClockFaultsMissed {
        /// How many.
        count: usize,
    },
    /// No sequence that was tried made some flip-flops known.
    #[non_exhaustive]
    FlipFlopsStayUnknown {
        /// How many.
        unknown: usize,
        /// All flip-flops.
        all: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::StepsLeftOut => f.write_str(
                "the new test is a pattern file, so it keeps one sample of each cycle of the waveform and pulses the \
                 main clock once in each; it may lose faults that the waveform detects",
            ),
            Self::NoScanChains => f.write_str(
                "found no scan chains on one clock that hold all the storage, so the STIL file has a signal for each \
                 flip-flop; grade it with --full-scan",
            ),
            Self::ClockFaultsMissed { count } => write!(
                f,
                "the search does not aim at faults that change what the clocks do, and the test misses {} of them",
                Thousands(count)
            ),
            Self::FlipFlopsStayUnknown { unknown, all } => {
                let [unknown, all] = [unknown, all].map(Thousands);
                write!(f, "no sequence that was tried brought {unknown} of {all} flip-flops out of X. {START_ADVICE}")
            }
        }
    }
}

/// What can be said before the search begins.
pub fn warnings_about(campaign: &Campaign<'_>) -> Vec<Warning> {
    campaign.choices.test.steps().map(|_| Warning::StepsLeftOut).into_iter().collect()
}

/// A generated test, with its reports.
pub struct NewTest<'a> {
    campaign: &'a Campaign<'a>,
    options: Options,
    search: Generated,
    test: Test,
    untestable: usize,
    /// The places of the faults that are untestable by a prover's word, and not by their structure.
    redundant: Vec<usize>,
    grade: OnceLock<Grade>,
    began: Instant,
}

impl NewTest<'_> {
    /// The test.
    pub fn test(&self) -> &Test {
        &self.test
    }

    /// What it detects, and how the search went.
    pub fn search(&self) -> &Generated {
        &self.search
    }

    /// How many of the faults are proved to escape every test.
    pub fn untestable(&self) -> usize {
        self.untestable
    }

    /// The provers' results, for a [report](Report::with_proof_replies) of the same campaign with the new test.
    pub fn proofs(&self) -> ProofReply {
        ProofReply(self.redundant.clone())
    }

    /// How many are neither detected nor untestable.
    pub fn unresolved(&self) -> usize {
        self.campaign.faults().len() - self.search.detected - self.untestable
    }

    /// What is doubtful about the result. [`warnings_about`] has what was known beforehand.
    pub fn warnings(&self) -> Vec<Warning> {
        let (unknown, all) = (self.search.unknown_flip_flops, self.campaign.start.len());
        let matters = unknown > 0 && self.search.detected < self.campaign.faults().len();
        let count = self.search.missed_clock_faults;
        let missed = (count > 0).then_some(Warning::ClockFaultsMissed { count });
        matters.then_some(Warning::FlipFlopsStayUnknown { unknown, all }).into_iter().chain(missed).collect()
    }

    /// Writes the test as a pattern file, with the names of its columns and the good circuit's responses, under a
    /// comment that says how to grade it.
    pub fn write_patterns(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "* {}", self.title())?;
        column_names(self.campaign.dut().tested_circuit()).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        self.campaign.with_test(&self.test).map_err(io::Error::other)?.write_responses(out)
    }

    fn title(&self) -> String {
        let (choices, dut) = (&self.campaign.choices, self.campaign.dut());
        let options = [
            choices.init.map(|value| format!(" --init {value}")),
            choices.init_undeclared.map(|value| format!(" --init-undeclared {value}")),
            dut.full_scan().map(|_| " --full-scan".to_owned()),
            dut.circuit().lists_clock_faults().then(|| " --clock-faults".to_owned()),
            (choices.model() == FaultModel::Transition).then(|| " --fault-model transition".to_owned()),
        ];
        let (options, list): (String, _) = (options.into_iter().flatten().collect(), choices.faults.name());
        let (detected, faults) = (self.search.detected, self.campaign.faults().len());
        format!("From stuckat atpg{options}: detects {detected} of {faults} {list} faults")
    }

    /// Grades the test, and writes the page of [`sim`](crate::sim::Report::write_html) with why the search stopped.
    pub fn write_html(&self, out: &mut dyn Write) -> Result<(), Error> {
        self.write_report(|report| report.write_page(Some(self.ending().0), out))
    }

    /// Grades the test, and writes the status file of [`sim`](crate::sim::Report::write_status) with the proofs.
    pub fn write_status(&self, out: &mut dyn Write) -> Result<(), Error> {
        self.write_report(|report| report.write_status(out))
    }

    fn write_report(&self, write: impl FnOnce(&Report<'_>) -> io::Result<()>) -> Result<(), Error> {
        let campaign = self.campaign.with_test(&self.test)?;
        let grade = match self.grade.get() {
            Some(grade) => grade,
            None => campaign.run().map(|grade| self.grade.get_or_init(|| grade))?,
        };
        Ok(write(&campaign.report(grade)?.with_redundant(&self.redundant))?)
    }

    fn ending(&self) -> (SearchEnd, &'static str) {
        match self.search.stop {
            Stop::Complete => (SearchEnd::Complete, "every fault is detected or untestable"),
            Stop::Stalled => (SearchEnd::Stalled, "the search stalled"),
            Stop::Generations => (SearchEnd::Generations, "the limit on generations was reached"),
            Stop::TimeLimit => (SearchEnd::TimeLimit, "the time limit was reached"),
            _ => (SearchEnd::Interrupted, "interrupted; this is the best test so far"),
        }
    }

    /// Writes the counts and the times as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { campaign, options, search, untestable, .. } = self;
        let (detected, faults) = (search.detected, campaign.faults().len());
        let point = |at: &Milestone| json!({"seconds": at.time.as_secs_f64(), "generation": at.generation, "detected": at.detected});
        let json = json!({
            "format": JSON_FORMAT,
            "circuit": campaign.dut().circuit().name(),
            "vectors": self.test.len(),
            "faults": faults,
            "fault_list": campaign.choices.faults.name(),
            "fault_model": campaign.choices.model().name(),
            "detected": detected,
            "coverage": detected as f64 / faults.max(1) as f64,
            "untestable": untestable,
            "redundant": self.redundant.len(),
            "unresolved": self.unresolved(),
            "test_coverage": detected as f64 / (faults - untestable).max(1) as f64,
            "seed": options.seed,
            "seconds": self.began.elapsed().as_secs_f64(),
            "search_seconds": search.search_time.as_secs_f64(),
            "compaction_seconds": search.compaction_time.as_secs_f64(),
            "stopped": search.stop.name(),
            "algorithm": options.algorithm.name(),
            "model": options.model.name(),
            "threads": campaign.executor().threads(),
            "simd": campaign.choices.settings.simd.name(),
            "generations": search.generations,
            "individuals": search.individuals,
            "individuals_per_second": search.individuals as f64 / search.search_time.as_secs_f64().max(1e-9),
            "unknown_flip_flops": search.unknown_flip_flops,
            "history": search.history.iter().map(point).collect::<Vec<_>>(),
        });
        writeln!(out, "{json:#}")
    }

    /// What `stuckat atpg` prints.
    pub fn summary(&self) -> String {
        let (detected, faults) = (self.search.detected, self.campaign.faults().len());
        let [coverage, test_coverage] = [faults, faults - self.untestable].map(|whole| percent(detected, whole));
        let [vectors, detected, faults, untestable, generations] =
            [self.test.len(), detected, faults, self.untestable, self.search.generations as usize].map(Thousands);
        format!(
            "Vectors     {vectors}\n\
             Detected    {detected} of {faults} {} faults\n\
             Coverage    {coverage} fault coverage, {test_coverage} test coverage (without the {untestable} untestable)\n\
             Unresolved  {}\n\
             Stopped     {}\n\
             Time        {:.2} s, {generations} generations\n",
            self.campaign.choices.faults.name(),
            Thousands(self.unresolved()),
            self.ending().1,
            self.began.elapsed().as_secs_f64(),
        )
    }
}

/// The line that names a pattern file's columns, unless the names are too odd to be read back from it.
fn column_names(circuit: &Circuit) -> Option<String> {
    let inputs = circuit.inputs_with_columns();
    let outputs = circuit.outputs().iter().map(|&net| circuit.net_name(net));
    let names: Vec<&str> = inputs.iter().map(|&input| circuit.input_name(input)).chain(outputs).collect();
    let line = format!("* inputs: {}", names.join(" "));
    let sample = Source::new("names", format!("{line}\n1: {}\n", "0".repeat(names.len())));
    parse_patterns(&sample, circuit).is_ok_and(|file| file.warnings.is_empty()).then_some(line)
}
