//! The section's text, tables and plot.

use super::checkers::{Checker, Run, Verdict};
use super::two_threads::{CANDIDATES, Row};
use super::{Data, HOPELESS_SECONDS, PROOF_SECONDS, Trial};
use crate::{LinePlot, Page, Published, Result, Scaling, Series, Table, fixed, seconds};

fn runs(trials: &[Trial], checker: Checker) -> Option<Vec<&Run>> {
    trials.iter().map(|trial| trial.run_of(checker)).collect()
}

/// How many of a checker's runs are of some kind. Empty if it was not run.
fn count(trials: &[Trial], checker: Checker, is_wanted: impl Fn(&Run) -> bool) -> String {
    runs(trials, checker)
        .map_or_else(String::new, |runs| runs.into_iter().filter(|run| is_wanted(run)).count().to_string())
}

fn with_verdict(trials: &[Trial], checker: Checker, verdict: Verdict) -> String {
    count(trials, checker, |run| run.verdict == verdict)
}

fn total_seconds(trials: &[Trial], checker: Checker) -> String {
    runs(trials, checker).map_or_else(String::new, |runs| seconds(runs.iter().map(|run| run.seconds).sum()))
}

/// Each circuit's trials, and then all of them.
fn by_circuit(trials: &[Trial]) -> impl Iterator<Item = (&str, &[Trial])> {
    let circuits = trials.chunk_by(|a, b| a.circuit == b.circuit);
    circuits.map(|trials| (trials[0].circuit.as_str(), trials)).chain([("Total", trials)])
}

/// A column of the paper's, for one circuit. NaN if it has no such circuit.
fn published(circuit: &str, column: &str) -> f64 {
    Published::ANNEALING.rows([column]).into_iter().find(|row| row.0 == circuit).map_or(f64::NAN, |row| row.1[0])
}

pub(super) fn outcomes(data: &Data, page: &mut Page) {
    page.heading("Mutants with one gate changed");
    if data.mutants.is_empty() {
        return page.text("None was run. They need the `stuckat` binary, which `cargo xtask` builds.");
    }
    page.text(format!(
        "Each circuit starts at 0 and is set against its mutants. Annealing and uniformly random search get {} s for \
         each, or {HOPELESS_SECONDS} s once it has been proved equivalent. *Doubtful* means that only inner nets \
         differed. The paper drew mutants of its own, so its counts compare in kind only. ABC runs `sim3` on the \
         miter, then `dprove`. Times are totals over whole processes, from one run each.",
        data.search_seconds
    ));
    let columns = "Circuit|Mutants|Distinguished|Not distinguished|Doubtful|Paper: distinguished|Paper: not|\
                   Paper: doubtful|Random: distinguished|Auto: different|Auto: equivalent|ABC: different|\
                   ABC: equivalent|Auto, s|ABC, s";
    let mut table = Table::new(columns.split('|'));
    for (circuit, trials) in by_circuit(&data.mutants) {
        let missed = |inner| {
            count(trials, Checker::Anneal, |run| run.verdict == Verdict::Undecided && run.inner_difference == inner)
        };
        let paper = |column| {
            let circuits = trials.chunk_by(|a, b| a.circuit == b.circuit);
            fixed(circuits.map(|trials| published(&trials[0].circuit, column)).sum(), 0)
        };
        let different = |checker| with_verdict(trials, checker, Verdict::Different);
        let mut cells = vec![circuit.to_owned(), trials.len().to_string()];
        cells.extend([different(Checker::Anneal), missed(false), missed(true)]);
        cells.extend(["distinguished", "not_distinguished", "doubtful"].map(paper));
        cells.push(different(Checker::Random));
        for checker in [Checker::Auto, Checker::Abc] {
            cells.extend([different(checker), with_verdict(trials, checker, Verdict::Equivalent)]);
        }
        cells.extend([Checker::Auto, Checker::Abc].map(|checker| total_seconds(trials, checker)));
        table.row(cells);
    }
    page.table("outcomes", &table);
}

pub(super) fn two_threads(rows: &[Row], page: &mut Page) -> Result<()> {
    page.heading("A thread for each circuit");
    page.text(format!(
        "Each circuit is set against itself for {CANDIDATES} candidates of about 64 vectors. One of the two threads \
         also makes the candidates and compares the circuits. That part is serial. Unlike the paper's, the \
         simulation takes 512 candidates at once."
    ));
    let columns = "Circuit|Gates|One thread, s|Two threads, s|S|E|f|Paper: S|Paper: E|Paper: f";
    let (mut table, mut points) = (Table::new(columns.split('|')), Vec::new());
    for Row { circuit, gates, seconds: samples } in rows {
        let [one, two] = samples.each_ref().map(|samples| samples.median());
        let Scaling { speed_up, efficiency, serial_fraction } = Scaling::new(one / two, 2);
        let mut cells = vec![circuit.clone(), gates.to_string(), seconds(one), seconds(two)];
        for [s, e, f] in [[speed_up, efficiency, serial_fraction], ["S", "E", "f"].map(|name| published(circuit, name))]
        {
            cells.extend([fixed(s, 2), fixed(e, 2), fixed(f, 3)]);
        }
        table.row(cells);
        points.push((*gates as f64, serial_fraction));
    }
    page.table("two-threads", &table);
    let mut plot = LinePlot::new("Serial fraction with a thread for each circuit", "Gates", "f");
    plot.add(Series::new("measured", points).points_only());
    let paper = Published::ANNEALING.rows(["gates", "f"]).into_iter().map(|(_, [gates, f])| (gates, f));
    plot.add(Series::new("paper", paper).points_only().dashed());
    page.line_plot("serial-fraction", &plot)
}

pub(super) fn proofs(data: &Data, page: &mut Page) {
    if !data.hard_mutants.is_empty() {
        page.heading("Harder mutants");
        page.text(format!(
            "`auto` gets {PROOF_SECONDS} s for each mutant of `mutants-hard.tsv` that has a listed verdict, and {} s \
             for each that has none.",
            data.search_seconds
        ));
        let mut table = Table::new(["Circuit", "With a verdict", "Decided", "Without", "Settled here", "Time, s"]);
        for (circuit, trials) in by_circuit(&data.hard_mutants) {
            let mut cells = vec![circuit.to_owned()];
            for is_open in [false, true] {
                let rows = trials.iter().filter(|trial| (trial.listed == Some(Verdict::Undecided)) == is_open);
                let decided =
                    rows.clone().flat_map(|trial| &trial.runs).filter(|run| run.verdict != Verdict::Undecided);
                cells.extend([rows.count(), decided.count()].map(|count| count.to_string()));
            }
            table.row(cells.into_iter().chain([total_seconds(trials, Checker::Auto)]));
        }
        page.table("hard-mutants", &table);
    }
    if !data.optimised.is_empty() {
        page.heading("Optimised circuits");
        page.text("Each circuit is set against what ABC's `strash; dc2` makes of it.");
        let mut table = Table::new(["Circuit", "Verdict", "Time, s"]);
        for (trial, run) in data.optimised.iter().flat_map(|trial| trial.runs.iter().map(move |run| (trial, run))) {
            table.row([trial.circuit.clone(), format!("{:?}", run.verdict).to_lowercase(), seconds(run.seconds)]);
        }
        page.table("optimised", &table);
    }
}
