//! Our speed-ups beside those of papers 1 and 2, and the verdicts on them.

use anyhow::Result;

use super::super::plan::PAPER_1_CORES;
use super::super::replay::Replay;
use super::losses::Losses;
use super::view::View;
use crate::published::Published;
use crate::report::{Cell, Finding, Mark, Page, Plot, Series, Table, Verdict, distinct};
use crate::statistics::{Estimate, Scaling};

/// Paper 1's table is of the form that has the good circuit ahead.
const PAPER_1_SCHEME: &str = "dynamic-ahead";
const PAPER_2_SCHEME: &str = "fault-list";
const PAPER_2_THREADS: usize = 4;
const PAPERS_COLUMNS: [&str; 3] = ["Paper's S", "Paper's E", "Paper's f"];

fn published_cells(speed_up: f64, threads: usize) -> [Cell; 3] {
    Scaling::new(Estimate::exact(speed_up), threads).figures().map(|figure| Cell::fixed(figure.value(), 2))
}

/// Paper 1's S on each of its circuits.
fn paper_1_at(threads: usize) -> Vec<(&'static str, f64)> {
    let rows = Published::DYNAMIC_GROUPING.rows(["threads", "S"]).into_iter();
    rows.filter(|(_, row)| row[0] == threads as f64).map(|(circuit, [_, speed_up])| (circuit, speed_up)).collect()
}

/// The plain mean, which is what the papers give.
fn mean_speed_up(view: &View<'_>, scheme: &str, threads: usize) -> Estimate {
    Estimate::mean(view.by_case(scheme, threads, |figure| figure.speed_up.clone()))
}

/// The paper's mean on the circuits that were measured here, or on all if none of them was.
fn published_mean(rows: &[(&str, f64)], view: &View<'_>) -> f64 {
    let (shared, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| view.cases().contains(&row.0));
    Estimate::mean(if shared.is_empty() { others } else { shared }.iter().map(|row: &&(_, f64)| Estimate::exact(row.1)))
        .value()
}

/// Says so if the circuits are not the paper's.
fn circuits_note(view: &View<'_>, published: Published) -> String {
    let (ours, theirs) = (view.cases(), published.circuits());
    let shared = ours.iter().filter(|case| theirs.contains(case)).count();
    match shared {
        0 => "These are not the paper's circuits. ".to_owned(),
        _ if shared < theirs.len() => format!("Both figures are on {shared} of its {} circuits. ", theirs.len()),
        _ => String::new(),
    }
}

fn paper_1_table(view: &View<'_>) -> Table {
    let mut table = Table::new(["Circuit", "Threads"]).and(Scaling::COLUMNS).and(PAPERS_COLUMNS);
    for figure in view.figures().filter(|figure| figure.row.scheme == PAPER_1_SCHEME && figure.row.threads > 1) {
        let (case, threads) = (&figure.block.case, figure.row.threads);
        let published = paper_1_at(threads).into_iter().find(|row| row.0 == case).map_or(f64::NAN, |row| row.1);
        let row = table.row().cell(case).cell(view.threads(threads));
        row.cells(Scaling::new(figure.speed_up.clone(), threads).figures()).cells(published_cells(published, threads));
    }
    table
}

/// The paper's Figure 2.
fn best_mean_worst(view: &View<'_>) -> Plot {
    let extreme = |place: usize, mut speed_ups: Vec<Estimate>| {
        speed_ups.sort_by(|a, b| b.value().total_cmp(&a.value()));
        let picks = [speed_ups.first().cloned(), Some(Estimate::mean(speed_ups.clone())), speed_ups.last().cloned()];
        picks[place].clone().unwrap_or(Estimate::MISSING)
    };
    let published_counts =
        distinct(Published::DYNAMIC_GROUPING.rows(["threads"]).into_iter().map(|(_, [count])| count));
    let mut plot = Plot::of_speed_up(format!("{PAPER_1_SCHEME} beside paper 1"), "Threads", "Speed-up S");
    for (place, name) in ["best", "mean", "worst"].into_iter().enumerate() {
        let published = |&count: &f64| {
            (count, extreme(place, paper_1_at(count as usize).iter().map(|row| Estimate::exact(row.1)).collect()))
        };
        let name_in_paper = format!("paper's {name}, {PAPER_1_CORES} cores");
        plot.add(Series::line(&name_in_paper, Mark::numbered(place), published_counts.iter().map(published)).hollow());
        let ours =
            view.curve(|threads| extreme(place, view.by_case(PAPER_1_SCHEME, threads, |it| it.speed_up.clone())));
        plot.add(Series::line(&format!("our {name}"), Mark::numbered(place), ours));
    }
    plot
}

fn paper_1_verdict(view: &View<'_>, ceiling: &View<'_>, threads: usize) -> Verdict {
    let (published, ours) = (published_mean(&paper_1_at(threads), view), mean_speed_up(view, PAPER_1_SCHEME, threads));
    let claim = format!("Dynamic grouping gives a mean S of {published:.2} on {threads} threads.");
    if threads > view.cores {
        return Verdict::not_measured(
            1,
            claim,
            format!("It needs {threads} cores, and this machine has {}.", view.cores),
        );
    } else if ours.is_missing() {
        return Verdict::not_measured(1, claim, format!("{PAPER_1_SCHEME} was not run on {threads} threads."));
    }
    let losses = Losses::of(view, ceiling, PAPER_1_SCHEME, threads);
    let sentences: Vec<_> = [losses.sentence(2)].into_iter().chain(losses.on_one_thread()).collect();
    let why = circuits_note(view, Published::DYNAMIC_GROUPING) + &sentences.join(" ");
    Verdict { paper: 1, claim, ours: format!("S = {ours}"), finding: Finding::reaches(&ours, published), why }
}

pub(super) fn paper_1(view: &View<'_>, ceiling: &View<'_>, projection: &View<'_>, page: &mut Page) -> Result<()> {
    let view = view.preferring(&Published::DYNAMIC_GROUPING.circuits());
    let mut verdicts = [2, PAPER_1_CORES].map(|threads| paper_1_verdict(&view, ceiling, threads));
    let projected = projection.on_executor(Replay::NAME).speed_up(PAPER_1_SCHEME, PAPER_1_CORES);
    if let (Finding::NotMeasured, Some(case), false) =
        (verdicts[1].finding, projection.cases().first(), projected.is_missing())
    {
        verdicts[1].why += &format!(" The projection on {case} is {projected}.");
    }
    page.summary.verdicts.extend(verdicts);
    if view.counts().is_empty() || !view.methods().iter().any(|method| method == PAPER_1_SCHEME) {
        return Ok(());
    }
    page.heading("Dynamic grouping beside paper 1");
    page.text(format!(
        "The paper's table is of the form with the good circuit ahead, so ours is `{PAPER_1_SCHEME}`. It ran on \
         {PAPER_1_CORES} cores, and its count leaves out the good circuit's thread, so its 2 is three threads. Ours \
         counts every thread. The E and f that it prints take p = {PAPER_1_CORES} in every row, and are not used here."
    ));
    page.table("paper-1", &paper_1_table(&view));
    page.plot("best-mean-worst", &best_mean_worst(&view))
}

pub(super) fn paper_2(view: &View<'_>, ceiling: &View<'_>, page: &mut Page) {
    let view = view.preferring(&Published::FAULT_LIST.circuits());
    let rows: Vec<_> =
        Published::FAULT_LIST.rows(["S"]).into_iter().map(|(circuit, [speed_up])| (circuit, speed_up)).collect();
    let published = published_mean(&rows, &view);
    let claim =
        format!("Static shares of the fault list give a mean S of {published:.2} on {PAPER_2_THREADS} threads.");
    let threads = view.counts_within_cores().into_iter().rfind(|&count| count <= PAPER_2_THREADS).unwrap_or(2);
    let ours = mean_speed_up(&view, PAPER_2_SCHEME, threads);
    if ours.is_missing() {
        let why = format!("{PAPER_2_SCHEME} was not run on 2 to {PAPER_2_THREADS} threads.");
        return page.summary.verdicts.push(Verdict::not_measured(2, claim, why));
    }
    let target = Scaling::new(Estimate::exact(published), PAPER_2_THREADS).speed_up_on(threads).value();
    let mut why = circuits_note(&view, Published::FAULT_LIST);
    if threads != PAPER_2_THREADS {
        why += &format!("The paper's serial fraction would give {target:.2} on {threads} threads. ");
    }
    why += &Losses::of(&view, ceiling, PAPER_2_SCHEME, threads).sentence(2);
    let finding = Finding::reaches(&ours, target);
    page.summary.verdicts.push(Verdict {
        paper: 2,
        claim,
        ours: format!("S = {ours} on {threads} threads"),
        finding,
        why,
    });

    let mut table =
        Table::new(["Circuit", "Threads", "T1"]).and(Scaling::COLUMNS).and(["Paper's T1"]).and(PAPERS_COLUMNS);
    for figure in view.cases().iter().filter_map(|case| view.find(case, PAPER_2_SCHEME, threads)) {
        let published = |column| Published::FAULT_LIST.value(&figure.block.case, column);
        let row = table.row().cell(&figure.block.case).cell(view.threads(threads));
        row.cell(&figure.speed_up * &figure.seconds).cells(Scaling::new(figure.speed_up.clone(), threads).figures());
        row.cell(Cell::fixed(published("one_thread_seconds"), 0))
            .cells(published_cells(published("S"), PAPER_2_THREADS));
    }
    page.heading("The fault list beside paper 2");
    page.text(format!(
        "Paper 2 ran {PAPER_2_THREADS} threads on as many cores. Where the thread counts differ, f is the figure to \
         compare. The two times on one thread come from different machines and programs."
    ));
    page.table("paper-2", &table);
}
