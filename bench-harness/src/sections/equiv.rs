//! Equivalence by annealing: the tables and the plot of Ivanov and Zouaoui (2009), and what proofs add to them.

mod checkers;
mod mutants;
mod render;
mod two_threads;

use anyhow::{Context as _, ensure};
use serde::{Deserialize, Serialize};

use self::checkers::{Checker, Checkers, Run, Verdict};
use self::mutants::Mutant;
use crate::{Context, Page, Provenance, Published, Result, Samples, Section, Workload, seconds};

/// A search that cannot prove gets only this long on a pair that has been proved equivalent.
const HOPELESS_SECONDS: f64 = 0.1;
/// For `auto` and ABC alike, on the paper's circuits.
const MUTANT_SECONDS: f64 = 10.0;
const PROOF_SECONDS: f64 = 20.0;
const HARD_CIRCUITS: [&str; 6] = ["s526", "s9234.1", "s13207.1", "s15850.1", "b12", "b13"];
const OPTIMISED_CIRCUITS: [&str; 4] = ["s1423", "s5378", "s9234", "s38417"];

pub(super) struct Equiv;

/// What each checker made of one pair.
#[derive(Serialize, Deserialize)]
struct Trial {
    circuit: String,
    /// The gate that was changed, if the pair is a circuit and its mutant.
    gate: Option<String>,
    /// The verdict in the list of mutants, if there is one.
    listed: Option<Verdict>,
    runs: Vec<Run>,
}

impl Trial {
    fn run_of(&self, checker: Checker) -> Option<&Run> {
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

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Data {
    search_seconds: f64,
    mutants: Vec<Trial>,
    hard_mutants: Vec<Trial>,
    optimised: Vec<Trial>,
    two_threads: Vec<two_threads::Row>,
}

/// Runs each checker, for as long as `limit` says, on each mutant of a circuit.
fn try_mutants(
    context: &Context,
    checkers: &Checkers,
    (workload, mutants): (&Workload, &[Mutant]),
    wanted: &[Checker],
    limit: impl Fn(&Trial, Checker) -> f64,
) -> Result<Vec<Trial>> {
    let (original, mut trials) = (mutants::bench_text(&workload.circuit)?, Vec::new());
    for mutant in mutants {
        checkers.set_pair(&original, &mutant.apply(&original).with_context(|| workload.name.clone())?)?;
        let (circuit, gate) = (workload.name.clone(), Some(mutant.gate.clone()));
        let mut trial = Trial { circuit, gate, listed: mutant.listed, runs: Vec::new() };
        for &checker in wanted.iter().filter(|&&checker| checkers.has(checker)) {
            trial.add(checkers.run(checker, limit(&trial, checker))?)?;
        }
        trials.push(trial);
    }
    let counts = wanted.iter().filter(|&&checker| checkers.has(checker)).map(|&checker| {
        let runs: Vec<&Run> = trials.iter().filter_map(|trial| trial.run_of(checker)).collect();
        let decided = runs.iter().filter(|run| run.verdict != Verdict::Undecided).count();
        format!("{checker:?} {decided} in {} s", seconds(runs.iter().map(|run| run.seconds).sum()))
    });
    let counts = counts.collect::<Vec<_>>().join(", ");
    context.say(format_args!("equiv: {}, decided of {} mutants: {counts}", workload.name, trials.len()));
    Ok(trials)
}

fn try_hard_mutants(context: &Context, checkers: &Checkers, search_seconds: f64) -> Result<Vec<Trial>> {
    let limit =
        |trial: &Trial, _| if trial.listed == Some(Verdict::Undecided) { search_seconds } else { PROOF_SECONDS };
    let mut trials = Vec::new();
    for workload in context.workloads(context.quick_or(&HARD_CIRCUITS[..1], &HARD_CIRCUITS))? {
        let mutants = mutants::listed(context, "mutants-hard.tsv", &workload)?;
        if !mutants.is_empty() {
            trials.extend(try_mutants(context, checkers, (&workload, &mutants), &[Checker::Auto], limit)?);
        }
    }
    Ok(trials)
}

fn try_optimised(context: &Context, checkers: &Checkers) -> Result<Vec<Trial>> {
    let mut trials = Vec::new();
    for workload in context.workloads(context.quick_or(&OPTIMISED_CIRCUITS[..1], &OPTIMISED_CIRCUITS))? {
        if checkers.set_optimised_pair(&mutants::bench_text(&workload.circuit)?)? {
            let run = checkers.run(Checker::Auto, context.quick_or(2.0, PROOF_SECONDS))?;
            context.say(format_args!(
                "equiv: {} optimised: {:?} in {} s",
                workload.name,
                run.verdict,
                seconds(run.seconds)
            ));
            let listed = Some(Verdict::Equivalent);
            let mut trial = Trial { circuit: workload.name, gate: None, listed, runs: Vec::new() };
            trial.add(run)?;
            trials.push(trial);
        }
    }
    Ok(trials)
}

impl Section for Equiv {
    const NAME: &'static str = "equiv";
    const TITLE: &'static str = "Equivalence by annealing";
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        let papers: Vec<&str> = Published::ANNEALING.rows([]).into_iter().map(|(name, _)| name).collect();
        let workloads = context.workloads(context.quick_or(&["s298", "s1196", "s1423"], &papers))?;
        let search_seconds = context.quick_or(0.2, 2.0);
        let mut data = Data { search_seconds, ..Data::default() };
        if let Some(checkers) = Checkers::find(context)? {
            let limit = |trial: &Trial, checker| match checker {
                Checker::Auto | Checker::Abc => context.quick_or(1.0, MUTANT_SECONDS),
                _ if trial.runs.iter().any(|run| run.verdict == Verdict::Equivalent) => HOPELESS_SECONDS,
                _ => search_seconds,
            };
            for workload in &workloads {
                let mutants = mutants::listed_or_drawn(context, workload, context.quick_or(4, 25))?;
                data.mutants.extend(try_mutants(context, &checkers, (workload, &mutants), &Checker::ALL, limit)?);
            }
            data.hard_mutants = try_hard_mutants(context, &checkers, search_seconds)?;
            data.optimised = try_optimised(context, &checkers)?;
        }
        data.two_threads =
            workloads.iter().map(|workload| two_threads::measure(context, workload)).collect::<Result<_>>()?;
        Ok(data)
    }

    fn render(&self, data: &Data, _: &Provenance, page: &mut Page) -> Result<()> {
        render::outcomes(data, page);
        render::two_threads(&data.two_threads, page)?;
        render::proofs(data, page);
        Ok(())
    }

    fn timings(&self, data: &Data) -> Vec<(String, Samples)> {
        let labelled = |row: &two_threads::Row| {
            [1, 2].map(|threads| (format!("{}, annealing on {threads}", row.circuit), row.seconds[threads - 1].clone()))
        };
        data.two_threads.iter().flat_map(labelled).collect()
    }
}
