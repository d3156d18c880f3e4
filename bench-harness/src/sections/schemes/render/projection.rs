//! The projection to more cores than the machine has, and its error where it can be checked.

use anyhow::Result;

use super::super::data::{ProjectedScheme, Projection};
use super::View;
use super::losses::Shares;
use crate::{LinePlot, Page, Published, Scale, Series, Table, escape, fixed, percent, seconds};

impl ProjectedScheme {
    fn one_thread(&self) -> f64 {
        self.measured[0].median()
    }

    fn speed_ups(&self) -> impl Iterator<Item = (f64, f64)> {
        self.replays.iter().map(|replayed| (replayed.threads as f64, self.one_thread() / replayed.times.median()))
    }
}

fn summary(view: View<'_>, projection: &Projection) -> Table {
    let threads = projection.schemes.iter().take(1).flat_map(|scheme| &scheme.replays);
    let known = ["Scheme".to_owned(), format!("Measured S at {}", view.threads(2)), "Error at 2".to_owned()];
    let mut table =
        Table::new(known.into_iter().chain(threads.map(|replayed| format!("Projected S at {}", replayed.threads))));
    for scheme in &projection.schemes {
        let measured = scheme.one_thread() / scheme.measured[1].median();
        let at_two = scheme.speed_ups().find(|&(threads, _)| threads == 2.0).map_or(f64::NAN, |point| point.1);
        let known = [scheme.scheme.clone(), fixed(measured, 2), percent(at_two / measured - 1.0)];
        table.row(known.into_iter().chain(scheme.speed_ups().map(|(_, speed_up)| fixed(speed_up, 2))));
    }
    table
}

fn details(projection: &Projection) -> Table {
    let columns =
        ["Scheme", "Threads", "Projected T (s)", "Samples", "Projected S over fastest serial", "Pieces timed"];
    let mut table = Table::new(columns.into_iter().chain(Shares::COLUMNS));
    let fastest = projection.schemes.iter().map(ProjectedScheme::one_thread).fold(f64::NAN, f64::min);
    for scheme in &projection.schemes {
        for replayed in &scheme.replays {
            let (time, samples) = (replayed.times.median(), replayed.times.seconds.0.len());
            let names = [scheme.scheme.clone(), replayed.threads.to_string()];
            let figures = [seconds(time), samples.to_string(), fixed(fastest / time, 2), replayed.pieces.to_string()];
            let shares = Shares::new(&replayed.times, replayed.threads, scheme.one_thread());
            table.row(names.into_iter().chain(figures).chain(shares.cells()));
        }
    }
    table
}

pub(super) fn render(view: View<'_>, projection: &Projection, page: &mut Page) -> Result<()> {
    let Projection { circuit, vectors, schemes } = projection;
    page.heading("Projection to 64 threads");
    page.text(format!(
        "**This is a projection, not a measurement.** Each scheme divided {} with {vectors} vectors as it would for \
         that many threads. Its tasks and its work between barriers were timed one at a time, and replayed on as many \
         imaginary cores. That leaves out the cost of barriers, of starting threads and of contention for memory, and \
         lets a task see at once all that earlier tasks found, which flatters. All the workers share one core's cache, \
         which does the opposite. The error at two threads is against real runs of the same job; expect more beyond.",
        escape(circuit)
    ));
    page.table("projection", &summary(view, projection));
    page.linked_table("projection-losses", "Where the projected time goes", &details(projection));

    let mut plot = LinePlot::new(format!("{circuit}: projected speed-up (not measured)"), "Threads", "Projected S");
    for scheme in schemes {
        plot.add(Series::new(&scheme.scheme, [(1.0, 1.0)].into_iter().chain(scheme.speed_ups())));
    }
    let published = Published::DYNAMIC_GROUPING.rows(["threads", "S"]).into_iter().filter(|(name, _)| name == circuit);
    plot.add(Series::new("paper 1: measured, 12 cores", published.map(|(_, row)| row.into())).dashed());
    page.line_plot("projection", &plot.scales(Scale::Log2, Scale::Log2))
}
