//! The projection to more cores than the machine has, and its error wherever it can be checked.

use anyhow::Result;

use super::super::replay::Replay;
use super::losses::Shares;
use super::view::View;
use crate::report::{Cell, Mark, Page, Plot, Series, Table, escape};
use crate::statistics::Estimate;

fn errors(real: &View<'_>, replayed: &View<'_>) -> Table {
    let mut table = Table::new(["Scheme", "Threads", "Measured gain", "Projected gain", "Error"]);
    for method in replayed.methods() {
        for threads in real.counts_within_cores() {
            let (measured, projected) = (real.gain(&method, threads), replayed.gain(&method, threads));
            let error = Cell::percent(&projected.zip(&measured, |projected, measured| projected / measured - 1.0));
            table.row().cell(&method).cell(real.threads(threads)).cells([measured, projected]).cell(error);
        }
    }
    table
}

fn details(replayed: &View<'_>) -> Table {
    let mut table = Table::new(["Scheme", "Threads", "Samples", "Pieces timed", "T", "S"]).and(Shares::COLUMNS);
    for figure in replayed.figures() {
        let row = table.row().cell(figure.method()).cells([figure.row.threads, figure.row.times.seconds.len()]);
        row.cell(figure.row.statistics.get(Replay::PIECES).copied()).cells([&figure.seconds, &figure.speed_up]);
        row.cells(Shares::of(figure).cells());
    }
    table
}

pub(super) fn render(real: &View<'_>, page: &mut Page) -> Result<()> {
    let replayed = real.on_executor(Replay::NAME);
    let Some(job) = replayed.figures().next().map(|figure| &figure.block.job) else { return Ok(()) };
    let counts = replayed.counts();
    let mut table = Table::new(["Scheme"]).and(counts.iter().map(|threads| format!("{threads} threads")));
    let title = format!("{}: a projection, not a measurement", job.circuit);
    let mut plot = Plot::of_speed_up(title, "Threads", "Projected gain over the fastest serial run");
    for method in replayed.methods() {
        let gains: Vec<Estimate> = counts.iter().map(|&threads| replayed.gain(&method, threads)).collect();
        table.row().cell(&method).cells(&gains);
        let points =
            [(1.0, real.gain(&method, 1))].into_iter().chain(counts.iter().map(|&count| count as f64).zip(gains));
        plot.add(Series::line(&method, Mark::of_scheme(&method), points).hollow());
    }
    page.heading("Projection to more cores");
    page.text(format!(
        "**This is a projection, not a measurement.** Each scheme divided one job ({}) as it would for that many \
         threads. Its pieces of work were timed one at a time, and laid out on as many imaginary cores. The table has \
         the gain over the fastest serial run. Its intervals hold the noise of the samples, not the model's error.",
        escape(&job.to_string())
    ));
    page.table("projection", &table);
    page.linked_table("projection-losses", "S, and where the projected time goes", &details(&replayed));
    page.plot("projection", &plot)?;
    page.text("The model's error, at every thread count that this machine has. Expect more beyond them.");
    page.table("projection-errors", &errors(real, &replayed));
    Ok(())
}
