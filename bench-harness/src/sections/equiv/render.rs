//! The tables of what each checker made of the pairs.

use super::Data;
use super::checkers::{Checker, Run, Verdict};
use super::trials::{HOPELESS_SECONDS, PROOF_SECONDS, Trial};
use crate::published::Published;
use crate::report::{self, Cell, Finding, Page, Table};
use crate::statistics::{Estimate, Samples};

fn runs(trials: &[Trial], checker: Checker) -> Option<Vec<&Run>> {
    trials.iter().map(|trial| trial.run_of(checker)).collect()
}

/// How many of a checker's runs are of some kind, if it was run.
fn count(trials: &[Trial], checker: Checker, is_wanted: impl Fn(&Run) -> bool) -> Option<usize> {
    Some(runs(trials, checker)?.into_iter().filter(|run| is_wanted(run)).count())
}

fn with_verdict(trials: &[Trial], checker: Checker, verdict: Verdict) -> Option<usize> {
    count(trials, checker, |run| run.verdict == verdict)
}

fn total_seconds(trials: &[Trial], checker: Checker) -> Option<Estimate> {
    Some(Estimate::rough(runs(trials, checker)?.iter().map(|run| run.seconds).sum()))
}

fn circuits(trials: &[Trial]) -> impl Iterator<Item = (&str, &[Trial])> {
    trials.chunk_by(|a, b| a.circuit == b.circuit).map(|trials| (trials[0].circuit.as_str(), trials))
}

fn circuits_and_total(trials: &[Trial]) -> impl Iterator<Item = (&str, &[Trial])> {
    circuits(trials).chain([("Total", trials)])
}

fn verdict(trials: &[Trial]) -> report::Verdict {
    let total = |column| Published::ANNEALING.rows([column]).iter().map(|(_, [count])| count).sum::<f64>();
    let published = total("distinguished") / total("mutants");
    let claim = format!("Annealing tells {:.1}% of one-gate mutants from their circuits.", 100.0 * published);
    let Some(annealed) = runs(trials, Checker::Anneal).filter(|runs| !runs.is_empty()) else {
        return report::Verdict::not_measured(4, claim, "It needs the stuckat program, which cargo xtask builds.");
    };
    let ours =
        annealed.iter().map(|run| f64::from(run.verdict == Verdict::Different)).collect::<Samples>().mean("mutants");
    let [found, equivalent, at_random] = [
        (Checker::Anneal, Verdict::Different),
        (Checker::Auto, Verdict::Equivalent),
        (Checker::Random, Verdict::Different),
    ]
    .map(|(checker, verdict)| with_verdict(trials, checker, verdict).unwrap_or(0));
    let why = format!(
        "It tells {found} of {} mutants, and {equivalent} are proved equivalent. Random search tells {at_random}.",
        trials.len()
    );
    report::Verdict { paper: 4, claim, ours: ours.as_percent(), finding: Finding::reaches(&ours, published), why }
}

pub(super) fn outcomes(data: &Data, page: &mut Page) {
    page.summary.verdicts.push(verdict(&data.mutants));
    if data.mutants.is_empty() {
        return;
    }
    page.heading("Mutants with one gate changed");
    page.text(format!(
        "Each circuit starts at 0 and is set against its mutants in `data/mutants.tsv`, or against seeded ones if it has \
         none there. Annealing and uniformly random search get {} s for each, or {HOPELESS_SECONDS} s once it has been \
         proved equivalent. *Doubtful* means that only inner nets differed. The paper drew mutants of its own, so its \
         counts compare in kind only. ABC runs `sim3` on the miter, then `dprove`. Times are totals over whole \
         processes, from one run each.",
        data.search_seconds
    ));
    let mut table = Table::new(["Circuit", "Mutants", "Distinguished", "Not distinguished", "Doubtful"])
        .and(["Paper: distinguished", "Paper: not", "Paper: doubtful", "Random: distinguished"])
        .and(["Auto: different", "Auto: equivalent", "Auto (s)", "ABC: different", "ABC: equivalent", "ABC (s)"]);
    for (circuit, trials) in circuits_and_total(&data.mutants) {
        let missed = |inner| {
            count(trials, Checker::Anneal, |run| run.verdict == Verdict::Undecided && run.inner_difference == inner)
        };
        let paper =
            |column| Cell::fixed(circuits(trials).map(|(name, _)| Published::ANNEALING.value(name, column)).sum(), 0);
        let different = |checker| with_verdict(trials, checker, Verdict::Different);
        let row = table.row().cell(circuit).cell(trials.len()).cells([
            different(Checker::Anneal),
            missed(false),
            missed(true),
        ]);
        row.cells(["distinguished", "not_distinguished", "doubtful"].map(paper)).cell(different(Checker::Random));
        for checker in [Checker::Auto, Checker::Abc] {
            row.cells([different(checker), with_verdict(trials, checker, Verdict::Equivalent)]);
            row.cell(total_seconds(trials, checker));
        }
    }
    page.table("outcomes", &table);
}

pub(super) fn proofs(data: &Data, page: &mut Page) {
    if !data.hard_mutants.is_empty() {
        page.heading("Harder mutants");
        page.text(format!(
            "`auto` gets {PROOF_SECONDS} s for each mutant of `data/mutants-hard.tsv` that has a listed verdict, and {} s \
             for each that has none.",
            data.search_seconds
        ));
        let mut table = Table::new(["Circuit", "With a verdict", "Decided", "Without", "Settled here", "Time (s)"]);
        for (circuit, trials) in circuits_and_total(&data.hard_mutants) {
            let row = table.row().cell(circuit);
            for is_open in [false, true] {
                let listed = trials.iter().filter(|trial| (trial.listed == Some(Verdict::Undecided)) == is_open);
                let decided =
                    listed.clone().flat_map(|trial| &trial.runs).filter(|run| run.verdict != Verdict::Undecided);
                row.cells([listed.count(), decided.count()]);
            }
            row.cell(total_seconds(trials, Checker::Auto));
        }
        page.table("hard-mutants", &table);
    }
    if !data.optimised.is_empty() {
        page.heading("Optimised circuits");
        page.text("Each circuit is set against what ABC's `strash; dc2` makes of it.");
        let mut table = Table::new(["Circuit", "Verdict", "Time (s)"]);
        for (trial, run) in data.optimised.iter().flat_map(|trial| trial.runs.iter().map(move |run| (trial, run))) {
            table
                .row()
                .cell(&trial.circuit)
                .cell(format!("{:?}", run.verdict).to_lowercase())
                .cell(Estimate::rough(run.seconds));
        }
        page.table("optimised", &table);
    }
}
