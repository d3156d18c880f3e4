//! Our figures beside those of papers 1 and 2.

use anyhow::Result;

use super::{View, distinct};
use crate::{LinePlot, Page, Published, Scale, Scaling, Series, Table, fixed, seconds};

const PAPER_1_CORES: usize = 12;
const PAPER_2_THREADS: usize = 4;

/// Speed-ups, each with its circuit and threads.
type SpeedUps<'a> = [(&'a str, usize, f64)];

/// The best, mean and worst S at that many threads, and the number of circuits behind them.
fn extremes(speed_ups: &SpeedUps<'_>, threads: usize) -> ([f64; 3], usize) {
    let values = || speed_ups.iter().filter(|row| row.1 == threads).map(|row| row.2);
    let (count, sum) = (values().count(), values().sum::<f64>());
    ([values().fold(f64::NAN, f64::max), sum / count as f64, values().fold(f64::NAN, f64::min)], count)
}

fn cells(speed_up: f64, workers: usize) -> [String; 3] {
    let scaling = Scaling::new(speed_up, workers);
    [fixed(speed_up, 2), fixed(scaling.efficiency, 2), fixed(scaling.serial_fraction, 3)]
}

fn render_side_by_side(view: View<'_>, ours: &SpeedUps<'_>, theirs: &SpeedUps<'_>, page: &mut Page) {
    let mut table =
        Table::new(["Circuit", "Threads", "S", "E", "f", "Paper's S", "Paper's E (p = 12)", "Paper's f (p = 12)"]);
    for &(circuit, threads, speed_up) in ours.iter().filter(|row| row.1 > 1) {
        let published = theirs.iter().find(|row| (row.0, row.1) == (circuit, threads)).map_or(f64::NAN, |row| row.2);
        let names = [circuit.to_owned(), view.threads(threads)];
        table.row(names.into_iter().chain(cells(speed_up, threads)).chain(cells(published, PAPER_1_CORES)));
    }
    page.heading("Dynamic grouping beside paper 1");
    page.text(
        "Paper 1 ran on 12 cores and takes p = 12 in every row, whatever the thread count, so its E and f (worked out \
         here from its S) cannot be compared with ours, where p is the threads. Compare S. The paper's count also \
         leaves out a thread for the good circuit, so its 2 is three threads; ours counts every thread.",
    );
    page.table("paper-1", &table);
}

fn render_extremes(view: View<'_>, ours: &SpeedUps<'_>, theirs: &SpeedUps<'_>, page: &mut Page) -> Result<()> {
    let counts = |speed_ups: &SpeedUps<'_>| distinct(speed_ups.iter().map(|row| row.1));
    let columns = ["Threads", "Circuits", "Best", "Mean", "Worst", "Paper's best", "Paper's mean", "Paper's worst"];
    let mut table = Table::new(columns);
    for threads in counts(ours).into_iter().filter(|&threads| threads > 1) {
        let ((own, circuits), (published, _)) = (extremes(ours, threads), extremes(theirs, threads));
        let figures = own.into_iter().chain(published).map(|speed_up| fixed(speed_up, 2));
        table.row([view.threads(threads), circuits.to_string()].into_iter().chain(figures));
    }
    let title = format!("Dynamic grouping: best, mean and worst S on {} cores", view.cores);
    let mut plot = LinePlot::new(title, "Threads", "S").scales(Scale::Log2, Scale::Linear);
    let within_cores: Vec<_> = ours.iter().copied().filter(|row| row.1 <= view.cores).collect();
    for (place, name) in ["best", "mean", "worst"].into_iter().enumerate() {
        let points = |speed_ups: &SpeedUps<'_>| -> Vec<_> {
            counts(speed_ups)
                .into_iter()
                .map(|threads| (threads as f64, extremes(speed_ups, threads).0[place]))
                .collect()
        };
        plot.add(Series::new(name, points(&within_cores)).colour(place));
        plot.add(Series::new(format!("paper 1: {name}, 12 cores"), points(theirs)).dashed().colour(place));
    }
    page.heading("Best, mean and worst speed-up");
    page.text(
        "Dynamic grouping over the circuits, as in Figure 2 of paper 1, which has five. The plot leaves out \
         the rows over the cores.",
    );
    page.table("best-mean-worst", &table);
    page.line_plot("best-mean-worst", &plot)
}

fn render_fault_list(view: View<'_>, page: &mut Page) {
    let mut table = Table::new([
        "Circuit",
        "Threads",
        "T1 (s)",
        "S",
        "E",
        "f",
        "Paper's T1 (s)",
        "Paper's S (p = 4)",
        "Paper's E",
        "Paper's f",
    ]);
    for (circuit, [one_thread, speed_up]) in Published::FAULT_LIST.rows(["one_thread_seconds", "S"]) {
        let rows = || view.data.series(circuit, "fault-list");
        let row = rows().find(|row| Some(row.threads) == view.widest(rows(), PAPER_2_THREADS));
        let ours = row.map_or_else(Default::default, |row| {
            let own_speed_up = view.data.speed_up(row);
            let [s, e, f] = cells(own_speed_up, row.threads);
            [view.threads(row.threads), seconds(own_speed_up * row.times.median()), s, e, f]
        });
        let theirs = [seconds(one_thread)].into_iter().chain(cells(speed_up, PAPER_2_THREADS));
        table.row([circuit.to_owned()].into_iter().chain(ours).chain(theirs));
    }
    page.heading("The fault list beside paper 2");
    page.text(
        "Paper 2 ran four threads on four cores, with 1,000 random vectors. Where the thread counts differ, f is the \
         figure to compare. The two times on one thread come from different machines and programs. Our cells are \
         empty for a circuit that was not measured.",
    );
    page.table("paper-2", &table);
}

pub(super) fn render(view: View<'_>, page: &mut Page) -> Result<()> {
    let rows = view.circuits().flat_map(|circuit| view.data.series(circuit, "dynamic"));
    let ours: Vec<_> = rows.map(|row| (row.circuit.as_str(), row.threads, view.data.speed_up(row))).collect();
    let published = Published::DYNAMIC_GROUPING.rows(["threads", "S"]).into_iter();
    let theirs: Vec<_> =
        published.map(|(circuit, [threads, speed_up])| (circuit, threads as usize, speed_up)).collect();
    if ours.iter().any(|row| row.1 > 1) {
        render_side_by_side(view, &ours, &theirs, page);
        render_extremes(view, &ours, &theirs, page)?;
    }
    render_fault_list(view, page);
    Ok(())
}
