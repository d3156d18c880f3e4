//! Test generation.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use pyo3::prelude::*;
use stuckat_cli::atpg::search_args::{GeneticArgs, SearchArgs};
use stuckat_cli::test_args::held_input;
use stuckat_library::PatternFile;
use stuckat_library::atpg::{self, Options, Stil};
use stuckat_library::cluster::ProofReply;
use stuckat_library::sim::Campaign;

use crate::design::Design;
use crate::failure::{Failure, Fallible};
use crate::graded::Graded;
use crate::keywords::{Words, parse};
use crate::question::Question;
use crate::test::Test;
use crate::texts::{Texts, check_file, each_as_text, text_of, write_file};
use crate::waiting::{Callback, Watch, wait_with_progress};

#[derive(Args)]
pub struct SearchChoices {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    genetics: GeneticArgs,
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
    #[arg(long, value_parser = held_input)]
    hold: Vec<(String, bool)>,
    #[arg(long)]
    stil: Option<PathBuf>,
}

#[pyclass(frozen, module = "stuckat._native")]
pub struct Generated {
    /// The search's question, with the new test.
    question: Question,
    proofs: ProofReply,
    #[pyo3(get)]
    texts: Texts,
    #[pyo3(get)]
    pattern_file: String,
}

#[pymethods]
impl Generated {
    fn test(&self) -> Test {
        self.question.test.clone()
    }

    fn grade(&self, py: Python<'_>, progress: Callback<'_>) -> PyResult<Graded> {
        let (question, proofs) = (self.question.clone(), vec![self.proofs.clone()]);
        let work = move |watch: &Watch| Graded::of_run(&question, watch, proofs);
        wait_with_progress(py, progress, |watch| watch.progress.fraction(), work)
    }
}

fn search(question: &Question, campaign: &Campaign<'_>, choices: &SearchChoices, watch: &Watch) -> Fallible<Generated> {
    let (mut options, circuit) =
        (choices.search.options(&choices.genetics, choices.seed), campaign.dut().tested_circuit());
    choices.hold.iter().try_for_each(|(input, value)| options.hold(circuit, input, *value))?;
    let stil = choices
        .stil
        .as_ref()
        .map(|path| check_file(path).and_then(|()| Ok((path, Stil::new(campaign)?))))
        .transpose()?;
    options.time_limit.inspect(|&limit| watch.start_timer(limit));

    let found = atpg::generate(campaign, &options, &watch.control)?;
    watch.check_wanted()?;
    stil.iter().try_for_each(|(path, stil)| write_file(path, watch, |out| Ok(stil.write(&found, out)?)))?;

    let of_stil = stil.iter().flat_map(|(_, stil)| stil.warnings());
    let mut warnings = each_as_text(campaign.warnings());
    warnings.extend(each_as_text(atpg::warnings_about(campaign).into_iter().chain(of_stil).chain(found.warnings())));
    let mut patterns = PatternFile::from(found.test().clone());
    patterns.state.clone_from(&question.test.patterns.state);
    Ok(Generated {
        question: question.with_test(Test { dut: campaign.dut().clone(), patterns: Arc::new(patterns) }),
        proofs: found.proofs(),
        texts: Texts { summary: found.summary(), json: text_of(|out| found.write_json(out))?, warnings },
        pattern_file: text_of(|out| found.write_patterns(out))?,
    })
}

#[pyfunction]
pub fn generate(
    py: Python<'_>,
    design: &Design,
    question: &Question,
    words: Words,
    progress: Callback<'_>,
) -> PyResult<Generated> {
    let (choices, question) = (parse::<SearchChoices>(words)?, question.clone());
    choices.search.check().map_err(Failure::from)?;
    if question.test.dut.circuit().inputs().len() != design.dut.circuit().inputs().len() {
        return Err(
            Failure::usage("a new test cannot drive black boxes, as this one does: give its file's path").into()
        );
    }
    let generations = choices.search.options(&choices.genetics, choices.seed).generations;
    let share_done = move |watch: &Watch| {
        let by_generations =
            generations.map_or(0.0, |most| watch.control.latest().generation as f64 / most.max(1) as f64);
        watch.time_used().max(by_generations).min(1.0)
    };
    let work =
        move |watch: &Watch| question.with_campaign(watch, |campaign| search(&question, campaign, &choices, watch));
    wait_with_progress(py, progress, share_done, work)
}
