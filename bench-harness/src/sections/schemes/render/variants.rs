//! The same scheme run in other ways: private tables, the good circuit ahead, and the executors.

use anyhow::Result;

use super::super::data::Row;
use super::{View, distinct, time_and_spread};
use crate::{BarPlot, LinePlot, Page, Scale, Series, Table, fixed, percent};

/// Each circuit that both `dynamic` and the other scheme ran on, with the rows of each.
fn pairs<'a>(view: View<'a>, other: &'a str) -> Vec<(&'a str, Vec<&'a Row>, Vec<&'a Row>)> {
    let rows = |circuit, scheme| view.data.series(circuit, scheme).collect::<Vec<_>>();
    let all = view.circuits().map(|circuit| (circuit, rows(circuit, "dynamic"), rows(circuit, other)));
    all.filter(|(_, plain, others)| !plain.is_empty() && !others.is_empty()).collect()
}

fn at<'a>(rows: &[&'a Row], threads: usize) -> Option<&'a Row> {
    rows.iter().copied().find(|row| row.threads == threads)
}

/// The other row's time, its spread, and how much faster it is.
fn against(plain: &Row, other: Option<&Row>) -> [String; 3] {
    other.map_or_else(Default::default, |other| {
        let [time, spread] = time_and_spread(other);
        [time, spread, percent(plain.times.median() / other.times.median() - 1.0)]
    })
}

fn time_plot(view: View<'_>, title: String, lines: [(&str, &[&Row]); 2]) -> LinePlot {
    let axis = view.threads_axis(lines.iter().flat_map(|(_, rows)| rows.iter().copied()));
    let mut plot = LinePlot::new(title, &axis, "T (s)");
    for (name, rows) in lines {
        plot.add(Series::new(name, rows.iter().map(|row| (row.threads as f64, row.times.median()))));
    }
    plot.scales(Scale::Log2, Scale::Linear)
}

fn render_private_tables(view: View<'_>, page: &mut Page) -> Result<()> {
    let pairs = pairs(view, "dynamic-private");
    if pairs.is_empty() {
        return Ok(());
    }
    page.heading("Shared against private tables");
    page.text(
        "Paper 1 claims that a copy of the circuit tables for each thread makes no difference on s9234 (its Figure 1, \
         which has no numbers). A gain that is smaller than the spreads is no difference.",
    );
    let mut table = Table::new(["Circuit", "Threads", "Shared (s)", "Spread", "Private (s)", "Spread", "Gain"]);
    for (circuit, shared, private) in &pairs {
        for row in shared {
            let names = [circuit.to_string(), view.threads(row.threads)];
            table.row(names.into_iter().chain(time_and_spread(row)).chain(against(row, at(private, row.threads))));
        }
    }
    page.table("private-tables", &table);
    pairs.iter().try_for_each(|(circuit, shared, private)| {
        let plot = time_plot(view, format!("{circuit}: circuit tables"), [("shared", shared), ("private", private)]);
        page.line_plot(&format!("private-tables-{circuit}"), &plot)
    })
}

fn render_good_ahead(view: View<'_>, page: &mut Page) -> Result<()> {
    let pairs = pairs(view, "dynamic-ahead");
    if pairs.is_empty() {
        return Ok(());
    }
    page.heading("The good circuit on its own thread");
    page.text(
        "Paper 1 claims a gain of 2 to 4% from one more thread, which simulates the good circuit a vector ahead. The \
         rows with one more thread follow its count, and the others keep the threads equal. Our thread for the good \
         circuit also helps with the groups once it is ahead, so one more can gain more than the paper's does.",
    );
    let mut table =
        Table::new(["Circuit", "Threads", "Rounds (s)", "Spread", "Threads when ahead", "Ahead (s)", "Spread", "Gain"]);
    for (circuit, rounds, ahead) in &pairs {
        for row in rounds {
            for other in row.threads.max(2)..=row.threads + 1 {
                let Some(other) = at(ahead, other) else { continue };
                let first = [circuit.to_string(), view.threads(row.threads)].into_iter().chain(time_and_spread(row));
                table.row(first.chain([view.threads(other.threads)]).chain(against(row, Some(other))));
            }
        }
    }
    page.table("good-ahead", &table);
    pairs.iter().try_for_each(|(circuit, rounds, ahead)| {
        let plot = time_plot(view, format!("{circuit}: the good circuit"), [("in rounds", rounds), ("ahead", ahead)]);
        page.line_plot(&format!("good-ahead-{circuit}"), &plot)
    })
}

fn render_executors(view: View<'_>, page: &mut Page) -> Result<()> {
    let data = view.data;
    let others = || data.rows.iter().filter(|row| row.executor != data.main_executor);
    let cases = distinct(others().map(|row| (row.circuit.as_str(), row.threads)));
    if !cases.is_empty() {
        page.heading("Schemes against executors");
        page.text("The papers have no such table. The times are in seconds.");
    }
    let executors = distinct(data.rows.iter().map(|row| row.executor.as_str()));
    for (circuit, threads) in cases {
        let is_case = |row: &&Row| row.circuit == circuit && row.threads == threads && !row.restarts;
        let schemes = distinct(others().filter(is_case).map(|row| row.scheme.as_str()));
        let find = |scheme: &str, executor: &str| {
            data.rows.iter().filter(is_case).find(|row| row.scheme == scheme && row.executor == executor)
        };
        let time = |scheme: &str, executor: &str| find(scheme, executor).map_or(f64::NAN, |row| row.times.median());

        let columns = executors.iter().flat_map(|&executor| [executor, "Spread"]);
        let mut table =
            Table::new(["Circuit", "Threads", "Scheme"].into_iter().chain(columns).chain(["Slowest / fastest"]));
        for scheme in &schemes {
            let cells = executors.iter().flat_map(|name| find(scheme, name).map(time_and_spread).unwrap_or_default());
            let extreme =
                |pick: fn(f64, f64) -> f64| executors.iter().map(|name| time(scheme, name)).fold(f64::NAN, pick);
            let names = [circuit.to_owned(), view.threads(threads), scheme.to_string()];
            table.row(names.into_iter().chain(cells).chain([fixed(extreme(f64::max) / extreme(f64::min), 2)]));
        }
        let mut plot = BarPlot::new(format!("{circuit}: executors at {threads} threads"), "T (s)", &schemes);
        executors.iter().for_each(|&name| plot.add(name, schemes.iter().map(|scheme| time(scheme, name))));
        page.table(&format!("executors-{circuit}"), &table);
        page.bar_plot(&format!("executors-{circuit}"), &plot)?;
    }
    Ok(())
}

pub(super) fn render(view: View<'_>, page: &mut Page) -> Result<()> {
    render_private_tables(view, page)?;
    render_good_ahead(view, page)?;
    render_executors(view, page)
}
