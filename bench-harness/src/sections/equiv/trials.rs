//! Runs the checkers on mutants and on optimised circuits.

use anyhow::{Context as _, Result, ensure};
use serde::{Deserialize, Serialize};

use super::checkers::{Checker, Checkers, Run, Verdict};
use super::mutants::{self, Mutant};
use crate::context::Context;
use crate::workload::{Workload, bench_text};

/// A search that cannot prove gets only this long on a pair that has been proved equivalent.
pub(super) const HOPELESS_SECONDS: f64 = 0.1;
/// For `auto` and ABC alike, on the paper's circuits.
const MUTANT_SECONDS: f64 = 10.0;
pub(super) const PROOF_SECONDS: f64 = 20.0;
const HARD_CIRCUITS: [&str; 6] = ["s526", "s9234.1", "s13207.1", "s15850.1", "b12", "b13"];
const OPTIMISED_CIRCUITS: [&str; 4] = ["s1423", "s5378", "s9234", "s38417"];

/// What each checker made of one pair.
#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) circuit: String,
    /// The gate that was changed, if the pair is a circuit and its mutant.
    gate: Option<String>,
    /// The verdict in the list of mutants, if there is one.
    pub(super) listed: Option<Verdict>,
    pub(super) runs: Vec<Run>,
}

impl Trial {
    pub(super) fn run_of(&self, checker: Checker) -> Option<&Run> {
        self.runs.iter().find(|run| run.checker == checker)
    }

    /// Adds a run. Two verdicts that contradict each other are an error.
    fn add(&mut self, run: Run) -> Result<()> {
        let mut earlier = self.runs.iter().map(|run| run.verdict).chain(self.listed);
        let (checker, verdict, Self { circuit, gate, .. }) = (run.checker, run.verdict, &*self);
        ensure!(
            !earlier.any(|earlier| earlier.contradicts(verdict)),
            "{circuit} {}: {checker:?} says {verdict:?}, against an earlier verdict",
            gate.as_deref().unwrap_or_default()
        );
        self.runs.push(run);
        Ok(())
    }
}

pub(super) struct Trials<'a> {
    pub(super) context: &'a Context,
    pub(super) checkers: Checkers,
    /// What a search gets for one mutant.
    pub(super) search_seconds: f64,
}

impl Trials<'_> {
    /// Runs each checker, for as long as `limit` says, on each mutant of a circuit.
    fn try_each(
        &self,
        (kind, workload, mutants): (&str, &Workload, &[Mutant]),
        wanted: &[Checker],
        limit: impl Fn(&Trial, Checker) -> f64,
    ) -> Result<Vec<Trial>> {
        let original = bench_text(workload.circuit())?;
        let try_one = |mutant: &Mutant| {
            self.checkers.set_pair(&original, &mutant.apply(&original).with_context(|| workload.name.clone())?)?;
            let (circuit, gate) = (workload.name.clone(), Some(mutant.gate.clone()));
            let mut trial = Trial { circuit, gate, listed: mutant.listed, runs: Vec::new() };
            for &checker in wanted.iter().filter(|&&checker| self.checkers.has(checker)) {
                trial.add(self.checkers.run(checker, limit(&trial, checker))?)?;
            }
            Ok(trial)
        };
        let step =
            |(number, mutant)| self.context.step(&format!("{}, {kind} {number}", workload.name), || try_one(mutant));
        (1..).zip(mutants).map(step).collect()
    }

    /// The paper's first experiment.
    pub(super) fn mutants(&self, workloads: &[Workload]) -> Result<Vec<Trial>> {
        let options = &self.context.options;
        let limit = |trial: &Trial, checker| match checker {
            Checker::Auto | Checker::Abc => options.quick_or(1.0, MUTANT_SECONDS),
            _ if trial.runs.iter().any(|run| run.verdict == Verdict::Equivalent) => HOPELESS_SECONDS,
            _ => self.search_seconds,
        };
        let mut trials = Vec::new();
        for workload in workloads {
            let mutants = mutants::listed_or_drawn(workload, options.quick_or(4, 25), options.seed())?;
            trials.extend(self.try_each(("mutant", workload, &mutants), &Checker::ALL, limit)?);
        }
        Ok(trials)
    }

    pub(super) fn hard_mutants(&self) -> Result<Vec<Trial>> {
        let is_open = |trial: &Trial| trial.listed == Some(Verdict::Undecided);
        let limit = |trial: &Trial, _| if is_open(trial) { self.search_seconds } else { PROOF_SECONDS };
        let mut trials = Vec::new();
        for workload in self.workloads(&HARD_CIRCUITS)? {
            let mutants = mutants::listed("mutants-hard.tsv", &workload)?;
            trials.extend(self.try_each(("hard mutant", &workload, &mutants), &[Checker::Auto], limit)?);
        }
        Ok(trials)
    }

    /// There are none without ABC.
    pub(super) fn optimised(&self) -> Result<Vec<Trial>> {
        let try_one = |workload: &Workload| {
            if !self.checkers.set_optimised_pair(&bench_text(workload.circuit())?)? {
                return Ok(None);
            }
            let (circuit, listed) = (workload.name.clone(), Some(Verdict::Equivalent));
            let mut trial = Trial { circuit, gate: None, listed, runs: Vec::new() };
            trial.add(self.checkers.run(Checker::Auto, self.context.options.quick_or(2.0, PROOF_SECONDS))?)?;
            Ok(Some(trial))
        };
        let step =
            |workload: &Workload| self.context.step(&format!("{}, optimised", workload.name), || try_one(workload));
        self.workloads(&OPTIMISED_CIRCUITS)?.iter().map(step).filter_map(Result::transpose).collect()
    }

    fn workloads(&self, names: &[&str]) -> Result<Vec<Workload>> {
        self.context.catalogue.workloads(self.context.options.quick_or(&names[..1], names))
    }
}
