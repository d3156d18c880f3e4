//! The section's page.

mod losses;
mod machine;
mod papers;
mod projection;
mod ranking;
mod variants;
mod view;
mod weak;

use anyhow::Result;

use self::view::View;
use super::data::{Data, Experiment};
use super::figures::figures;
use crate::report::{Page, Table};
use crate::statistics::Scaling;

const PAPERS: &str = "As in papers 1 and 2, unless a job's conditions say otherwise. These jobs are the same on every \
    machine, and may be too small for one with many cores.";
const PROCESSORS: &str = "Cell netlists that run programs, with the default settings. A test is the start of its \
    program, and grows with the machine's threads. Only the serial run has one thread, so there is a gain and no S.";
const SIZED: &str = "One copy of the circuit for each of the machine's threads, so that every thread has a whole \
    circuit's faults to work on, however many there are.";

pub(super) fn render(data: &Data, cores: usize, page: &mut Page) -> Result<()> {
    let figures = figures(data);
    let view = |experiment| View::new(&figures, experiment, &data.main_executor, cores);
    let (papers, ceiling) = (view(Experiment::Papers), view(Experiment::Ceiling));
    page.text(format!(
        "T covers compiling the circuit and simulating, not reading, and every status of every run is checked. A row \
         marked \"over cores\" has more threads than this machine's {cores}, and shows only what that costs."
    ));
    page.linked_table("all", "Every row in one table", &every_row(&Experiment::FIXED_JOBS.map(view)));
    machine::noise_floor(data, page);
    machine::ceiling(&ceiling, page);

    ranking::render(&papers, ("papers", "The papers' jobs", PAPERS), page)?;
    if view(Experiment::Processors).cases().is_empty() {
        page.text(
            "The processors were not measured. They need `cargo xtask fetch-data`, and a run without `--circuits`.",
        );
    }
    ranking::render(&view(Experiment::Processors), ("processors", "The processors", PROCESSORS), page)?;
    ranking::render(&view(Experiment::Sized), ("sized", "A job sized to the machine", SIZED), page)?;
    weak::render(&view(Experiment::Weak), page)?;
    losses::render(&papers, &ceiling, page);
    papers::paper_1(&papers, &ceiling, &view(Experiment::Projection), page)?;
    variants::render(&papers, page)?;
    papers::paper_2(&papers, &ceiling, page);
    projection::render(&view(Experiment::Projection), page)
}

fn every_row(views: &[View<'_>]) -> Table {
    let columns = ["Job", "Executor", "Scheme", "Threads", "Samples", "T"];
    let mut table = Table::new(columns).and(Scaling::COLUMNS).and(["Gain"]);
    for figure in views.iter().flat_map(View::on_any_executor) {
        let row = figure.row;
        let cells = table.row().cell(figure.block.job.to_string()).cells([&row.executor, &row.scheme]);
        cells.cells([row.threads, row.times.seconds.len()]).cell(&figure.seconds);
        cells.cells(Scaling::new(figure.speed_up.clone(), row.threads).figures()).cell(&figure.gain);
    }
    table
}
