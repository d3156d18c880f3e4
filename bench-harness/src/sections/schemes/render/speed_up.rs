//! T, S, E and f of every row, and S against threads for each circuit.

use anyhow::Result;

use super::super::data::Row;
use super::super::plan::{NOT_DIVISIONS, VARIANTS};
use super::{View, distinct, time_and_spread};
use crate::{BarPlot, LinePlot, Page, Published, Scale, Scaling, Series, Table, fixed};

fn table<'a>(view: View<'_>, rows: impl Iterator<Item = &'a Row>, is_whole: bool) -> Table {
    let columns = ["Circuit", "Executor", "Scheme", "Threads", "T (s)", "Spread", "Samples", "S", "E", "f"];
    let skipped = if is_whole { 0 } else { 2 };
    let mut table = Table::new(columns.into_iter().chain(["S over fastest serial"]).skip(skipped));
    for row in rows {
        let Scaling { speed_up, efficiency, serial_fraction } = Scaling::new(view.data.speed_up(row), row.threads);
        let names = [row.circuit.clone(), row.executor.clone(), view.data.label(row), view.threads(row.threads)];
        let figures = [
            row.times.seconds.0.len().to_string(),
            fixed(speed_up, 2),
            fixed(efficiency, 2),
            fixed(serial_fraction, 3),
            fixed(view.data.speed_up_over_fastest(row), 2),
        ];
        table.row(names.into_iter().chain(time_and_spread(row)).chain(figures).skip(skipped));
    }
    table
}

fn plot(view: View<'_>, circuit: &str, rows: &[&Row]) -> LinePlot {
    let title = format!("{circuit}: speed-up on {} cores", view.cores);
    let mut plot =
        LinePlot::new(title, &view.threads_axis(rows.iter().copied()), "S, against the same scheme on one thread");
    // A scheme has one colour in every plot.
    let labels = distinct(view.data.main_rows().filter(|row| row.threads > 1).map(|row| view.data.label(row)));
    for (colour, label) in labels.iter().enumerate() {
        let of_scheme = rows.iter().filter(|row| view.data.label(row) == *label);
        plot.add(Series::new(label, of_scheme.map(|row| (row.threads as f64, view.data.speed_up(row)))).colour(colour));
    }
    let colour_of = |scheme: &str| labels.iter().position(|label| label == scheme).unwrap_or(labels.len());
    let most = rows.iter().map(|row| row.threads).fold(4, usize::max) as f64;
    let first = Published::DYNAMIC_GROUPING.rows(["threads", "S"]).into_iter();
    let first = first.filter(|(name, row)| *name == circuit && row[0] <= most).map(|(_, row)| row.into());
    plot.add(Series::new("paper 1: dynamic, 12 cores", first).dashed().colour(colour_of("dynamic")));
    let second = Published::FAULT_LIST.rows(["S"]).into_iter().filter(|(name, _)| *name == circuit);
    let second = Series::new("paper 2: fault-list, 4 cores", second.map(|(_, [speed_up])| (4.0, speed_up)));
    plot.add(second.points_only().colour(colour_of("fault-list")));
    plot.scales(Scale::Log2, Scale::Linear)
}

/// The times themselves, which show what S hides. A plot of fewer than three schemes would show nothing.
fn time_plot(view: View<'_>, circuit: &str, rows: &[&Row]) -> Option<BarPlot> {
    let is_shown = |row: &&&Row| {
        !row.restarts
            && row.threads <= view.cores
            && ![NOT_DIVISIONS, VARIANTS].as_flattened().contains(&row.scheme.as_str())
    };
    let rows = || rows.iter().filter(is_shown);
    let schemes = distinct(rows().map(|row| row.scheme.as_str()));
    let title = format!("{circuit}: {} vectors without screens", view.data.vectors);
    let mut plot = BarPlot::new(title, "T (s)", &schemes);
    for threads in distinct([1].into_iter().chain(rows().map(|row| row.threads).max())) {
        let find = |scheme: &&str| rows().find(|row| row.scheme == *scheme && row.threads == threads);
        let name = format!("{threads} thread{}", if threads == 1 { "" } else { "s" });
        plot.add(&name, schemes.iter().map(|scheme| find(scheme).map_or(f64::NAN, |row| row.times.median())));
    }
    (schemes.len() >= 3).then_some(plot)
}

pub(super) fn render(view: View<'_>, page: &mut Page) -> Result<()> {
    page.text(
        "S sets a scheme against itself on one thread, which flatters a slow scheme. The last column sets it against \
         the fastest one-thread run of any scheme on the same test.",
    );
    page.linked_table("all", "Every row in one table", &table(view, view.data.rows.iter(), true));
    for circuit in view.circuits() {
        let rows: Vec<&Row> = view.data.main_rows().filter(|row| row.circuit == circuit).collect();
        page.heading(&format!("Speed-up on {circuit}"));
        page.table(&format!("speed-up-{circuit}"), &table(view, rows.iter().copied(), false));
        page.line_plot(&format!("speed-up-{circuit}"), &plot(view, circuit, &rows))?;
        time_plot(view, circuit, &rows).iter().try_for_each(|plot| page.bar_plot(&format!("times-{circuit}"), plot))?;
    }
    Ok(())
}
