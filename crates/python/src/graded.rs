//! A question with its answer, from which any report can be made.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use pyo3::prelude::*;
use stuckat_cli::options::proof_time;
use stuckat_cli::test_args::held_input;
use stuckat_library::atpg::Options;
use stuckat_library::cluster::ProofReply;
use stuckat_library::sim::{Campaign, History, Report};
use stuckat_library::{Grade, dictionary};

use crate::failure::{Failure, Fallible};
use crate::keywords::{Words, parse};
use crate::question::Question;
use crate::texts::{Texts, each_as_text, text_of, write_file};
use crate::waiting::{Callback, Watch, wait_for, wait_with_progress};

#[derive(Args)]
struct ProofChoices {
    #[arg(long, value_parser = proof_time)]
    prove_seconds: Duration,
    #[arg(long, value_parser = held_input)]
    hold: Vec<(String, bool)>,
}

#[pyclass(frozen, module = "stuckat._native")]
#[derive(Clone)]
pub struct Graded {
    question: Question,
    grade: Arc<Grade>,
    proofs: Vec<ProofReply>,
    #[pyo3(get)]
    warnings: Vec<String>,
    /// Where the good circuit contradicts an expected response, if it does.
    #[pyo3(get)]
    contradiction: Option<String>,
}

impl Graded {
    /// The campaign is the question's.
    pub fn new(question: &Question, campaign: &Campaign<'_>, grade: Grade, proofs: Vec<ProofReply>) -> Self {
        let check = campaign.check_responses();
        let mut warnings = each_as_text(campaign.warnings().into_iter().chain(campaign.warnings_about(&grade)));
        warnings.extend(each_as_text(check.unknown.iter().chain(&check.contradicted)));
        let contradiction = check.contradicted.map(|wrong| wrong.to_string());
        Self { question: question.clone(), grade: Arc::new(grade), proofs, warnings, contradiction }
    }

    pub fn of_run(question: &Question, watch: &Watch, proofs: Vec<ProofReply>) -> Fallible<Self> {
        question.with_campaign(watch, |campaign| Ok(Self::new(question, campaign, campaign.run()?, proofs)))
    }

    fn with_report<T>(
        &self,
        watch: &Watch,
        work: impl FnOnce(&Campaign<'_>, Report<'_>) -> Fallible<T>,
    ) -> Fallible<T> {
        self.question.with_campaign(watch, |campaign| {
            work(campaign, campaign.report(&self.grade)?.with_proof_replies(self.proofs.clone()))
        })
    }

    pub fn history(&self, watch: &Watch) -> Fallible<History> {
        self.with_report(watch, |_, report| Ok(report.history()))
    }

    fn with_proofs(self, watch: &Watch, choices: &ProofChoices) -> Fallible<Self> {
        let proved = self.with_report(watch, |campaign, report| {
            let (mut options, circuit) = (Options::default(), campaign.dut().tested_circuit());
            options.time_limit = Some(choices.prove_seconds);
            choices.hold.iter().try_for_each(|(input, value)| options.hold(circuit, input, *value))?;
            watch.start_timer(choices.prove_seconds);
            Ok(report.prove(&options, &watch.control)?)
        })?;
        Ok(Self { proofs: [self.proofs, vec![proved]].concat(), warnings: Vec::new(), ..self })
    }
}

#[pymethods]
impl Graded {
    #[new]
    fn simulate(py: Python<'_>, question: &Question, progress: Callback<'_>) -> PyResult<Self> {
        let question = question.clone();
        let work = move |watch: &Watch| Self::of_run(&question, watch, Vec::new());
        wait_with_progress(py, progress, |watch| watch.progress.fraction(), work)
    }

    fn prove(&self, py: Python<'_>, words: Words, progress: Callback<'_>) -> PyResult<Self> {
        let graded = self.clone();
        wait_with_progress(py, progress, Watch::time_used, move |watch| graded.with_proofs(watch, &parse(words)?))
    }

    /// The faults that are detected, potential and undetected.
    fn counts(&self, py: Python<'_>) -> PyResult<(usize, usize, usize)> {
        let graded = self.clone();
        // A report takes as long as a short test, and only adds the earlier tests to these counts.
        let counts = if self.question.follows_earlier_tests() {
            wait_for(py, move |watch| graded.with_report(watch, |_, report| Ok(report.counts())))?
        } else {
            self.grade.counts()
        };
        Ok((counts.detected, counts.potential, counts.undetected))
    }

    fn texts(&self, py: Python<'_>) -> PyResult<Texts> {
        let graded = self.clone();
        wait_for(py, move |watch| {
            graded.with_report(watch, |_, report| {
                Ok(Texts { summary: report.summary(), json: report.json().to_string(), warnings: Vec::new() })
            })
        })
    }

    fn status(&self, py: Python<'_>) -> PyResult<String> {
        let graded = self.clone();
        wait_for(py, move |watch| graded.with_report(watch, |_, report| text_of(|out| report.write_status(out))))
    }

    fn plot(&self, py: Python<'_>) -> PyResult<String> {
        let graded = self.clone();
        wait_for(py, move |watch| graded.with_report(watch, |_, report| text_of(|out| report.write_plot(out))))
    }

    /// Writes the file that the command's flag of that name does.
    fn write(&self, py: Python<'_>, flag: String, path: PathBuf) -> PyResult<()> {
        let graded = self.clone();
        wait_for(py, move |watch| {
            graded.with_report(watch, |campaign, report| match flag.as_str() {
                "status" => write_file(&path, watch, |out| Ok(report.write_status(out)?)),
                "html" => write_file(&path, watch, |out| Ok(report.write_html(out)?)),
                "sff" => write_file(&path, watch, |out| Ok(report.write_sff(out)?)),
                "responses" => write_file(&path, watch, |out| Ok(campaign.write_responses(out)?)),
                "dictionary" => write_file(&path, watch, |out| dictionary::write(campaign, out).map(drop)),
                _ => Err(Failure::usage(format!("there is no report `{flag}`"))),
            })
        })
    }
}
