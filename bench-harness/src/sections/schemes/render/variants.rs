//! One scheme run in other ways: the good circuit ahead, private tables, other executors. And what the schemes count.

use anyhow::Result;

use super::view::View;
use crate::report::{Cell, Finding, Mark, Page, Plot, Scale, Series, Table, Verdict, distinct};
use crate::statistics::Estimate;

/// A change of less than this counts as no difference.
const NO_DIFFERENCE: f64 = 0.05;
/// The least that paper 1 gains with the good circuit ahead.
const AHEAD_GAIN: f64 = 0.02;

/// How much faster a form is than plain `dynamic`, on each case. The two were sampled in pairs.
fn advantages(view: &View<'_>, form: &str, threads: usize) -> Vec<Estimate> {
    let [plain, other] = ["dynamic", form].map(|scheme| view.by_case(scheme, threads, |figure| figure.seconds.clone()));
    plain.iter().zip(&other).map(|(plain, other)| plain / other).collect()
}

fn mean_advantage(view: &View<'_>, form: &str) -> Estimate {
    let mean =
        view.widest().map_or(Estimate::MISSING, |threads| Estimate::geometric_mean(advantages(view, form, threads)));
    mean.map(|ratio| ratio - 1.0)
}

fn verdict(view: &View<'_>, form: &str, claim: &str, [least, most]: [f64; 2], range: &str) -> Verdict {
    let ours = mean_advantage(view, form);
    let Some(threads) = view.widest().filter(|_| !ours.is_missing()) else {
        return Verdict::not_measured(1, claim, format!("It needs dynamic and {form} on the same circuits."));
    };
    let circuits = match &view.cases()[..] {
        [case] => format!("on {case}"),
        cases => format!("over {} circuits", cases.len()),
    };
    let why = format!("{form} against dynamic {circuits}, both on {threads} threads. {range}");
    let finding = Finding::within(&ours, least, most);
    Verdict { paper: 1, claim: claim.to_owned(), ours: format!("{} faster", ours.as_percent()), finding, why }
}

fn forms(view: &View<'_>, page: &mut Page) -> Result<()> {
    const FORMS: [&str; 2] = ["dynamic-ahead", "dynamic-private"];
    let claim = "A thread that keeps the good circuit ahead of the faults gains 2 to 4%.";
    let range = "The range is 2% or more. The paper adds the thread; ours is one of them, and also simulates faults.";
    page.summary.verdicts.push(verdict(view, FORMS[0], claim, [AHEAD_GAIN, f64::INFINITY], range));
    let claim = "A copy of the circuit's tables for each thread makes no difference on s9234.";
    let (on_s9234, range) = (view.preferring(&["s9234"]), "The range is 5% either way.");
    page.summary.verdicts.push(verdict(&on_s9234, FORMS[1], claim, [-NO_DIFFERENCE, NO_DIFFERENCE], range));

    let mut table = Table::new(["Circuit", "Threads"]).and(FORMS);
    for threads in view.counts() {
        let [ahead, private] = FORMS.map(|form| advantages(view, form, threads));
        for ((case, ahead), private) in view.cases().into_iter().zip(ahead).zip(private) {
            if !ahead.is_missing() || !private.is_missing() {
                table.row().cell(case).cell(view.threads(threads)).cells([ahead, private]);
            }
        }
    }
    let Some(threads) = view.widest().filter(|_| !table.is_empty()) else { return Ok(()) };
    page.heading("The forms of dynamic grouping");
    page.text("The time of `dynamic` over that of each form on as many threads. Above 1, the form is faster.");
    page.table("forms", &table);
    let (title, cases) =
        (format!("Against dynamic, on {threads} threads"), view.cases().into_iter().map(str::to_owned));
    let mut plot =
        Plot::of_categories(title, cases.collect(), ("Times as fast", Scale::Close)).with_level("no change", 1.0);
    FORMS
        .iter()
        .for_each(|form| plot.add(Series::by_category(form, Mark::of_scheme(form), advantages(view, form, threads))));
    page.plot("forms", &plot)
}

fn executors(view: &View<'_>, page: &mut Page) {
    let executors = distinct(view.on_any_executor().map(|figure| figure.row.executor.as_str()));
    let (Some(threads), [main, others @ ..]) = (view.widest(), &executors[..]) else { return };
    let others: Vec<_> = others.iter().map(|&executor| (executor, view.on_executor(executor))).collect();
    let mut table = Table::new(["Circuit", "Scheme", &format!("T on {main}")]).and(others.iter().map(|other| other.0));
    for figure in view.figures().filter(|figure| figure.row.threads == threads) {
        let (case, method) = (&figure.block.case, figure.method());
        let ratio = |(_, other): &(_, View<'_>)| Some(&figure.seconds / &other.find(case, &method, threads)?.seconds);
        let ratios: Vec<_> = others.iter().map(ratio).collect();
        if ratios.iter().any(Option::is_some) {
            table.row().cells([case, &method]).cell(&figure.seconds).cells(ratios);
        }
    }
    if !table.is_empty() {
        page.heading("Executors");
        page.text(format!("How many times as fast each other executor is, on {threads} threads."));
        page.table("executors", &table);
    }
}

fn counts(view: &View<'_>, page: &mut Page) {
    let mut cuts = Table::new(["Circuit", "Threads", "Cut nets", "Memory for each worker (MB)"]);
    let mut redone = Table::new(["Circuit", "Scheme", "Threads", "Faults simulated again"]);
    for figure in view.figures() {
        let count = |name: &str| figure.row.statistics.get(name).copied();
        let (case, threads) = (&figure.block.case, view.threads(figure.row.threads));
        if let Some(cut) = count("cut_nets") {
            let megabytes = count("worker_bytes").map(|bytes| Cell::fixed(bytes as f64 / 1e6, 1));
            cuts.row().cells([case, &threads]).cell(cut).cell(megabytes);
        }
        if let Some(faults) = count("redone_faults").filter(|_| figure.row.threads > 1) {
            redone.row().cells([case, &figure.method(), &threads]).cell(faults);
        }
    }
    page.linked_table("cut", "The circuit scheme's cut", &cuts);
    page.linked_table("redone", "The wrong guesses of test-sequence", &redone);
}

pub(super) fn render(view: &View<'_>, page: &mut Page) -> Result<()> {
    forms(view, page)?;
    executors(view, page);
    counts(view, page);
    Ok(())
}
