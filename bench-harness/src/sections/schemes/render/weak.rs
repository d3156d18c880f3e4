//! Weak scaling: the job grows with the threads.

use anyhow::Result;

use super::view::View;
use crate::report::{Mark, Page, Plot, Scale, Series, Table, escape};

pub(super) fn render(view: &View<'_>, page: &mut Page) -> Result<()> {
    let Some(&case) = view.cases().first() else { return Ok(()) };
    let mut table =
        Table::new(["Scheme"]).and(view.counts().iter().map(|&count| format!("W at {}", view.threads(count))));
    let axes = [("Threads, and copies of the circuit", Scale::Log2), ("W", Scale::Linear)];
    let mut plot = Plot::new(format!("Weak scaling on {case}"), axes[0], axes[1]).with_level("ideal", 1.0);
    for method in view.methods() {
        table.row().cell(&method).cells(view.counts().into_iter().map(|threads| view.speed_up(&method, threads)));
        plot.add(Series::line(
            &method,
            Mark::of_scheme(&method),
            view.curve(|threads| view.speed_up(&method, threads)),
        ));
    }
    page.heading("Weak scaling");
    page.text(format!(
        "p threads get p copies of {}, each with the same vectors. W is the time of one thread on one copy over that \
         time, and is 1 if nothing is lost. A scheme that takes every group of faults through the whole circuit does \
         more than p times the work.",
        escape(case)
    ));
    page.table("weak", &table);
    page.plot("weak", &plot)
}
