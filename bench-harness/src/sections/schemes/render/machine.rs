//! What the machine itself does to the figures: its noise, and the speed-up that it allows.

use super::super::data::{Data, Experiment};
use super::super::figures::of_block;
use super::view::View;
use crate::report::{Page, Table};
use crate::statistics::Estimate;

pub(super) fn noise_floor(data: &Data, page: &mut Page) {
    let Some(block) = data.blocks.iter().find(|block| block.experiment == Experiment::NoiseFloor) else { return };
    let [_, first, second] = &of_block(block)[..] else { return };
    let (row, ratio) = (first.row, &first.seconds / &second.seconds);
    let mut table = Table::new(["Job", "Scheme", "Threads", "Samples", "First T", "Second T", "Ratio"]);
    let cells = table.row().cells([&block.case, &row.scheme]).cells([row.threads, row.times.seconds.len()]);
    cells.cells([&first.seconds, &second.seconds, &ratio]);
    page.heading("The noise floor");
    page.text("One row is sampled twice, as if it were two. The true ratio is 1, so its interval should hold 1.");
    page.table("noise-floor", &table);
    let judgement = match ratio.interval() {
        None => "One sample gives no interval",
        Some([low, high]) if (low..=high).contains(&1.0) => "The interval holds 1, as it should",
        Some(_) => "The interval misses 1. That happens in one run of twenty, or when the order of rows matters",
    };
    page.summary.checks.push(format!("Noise floor: {} against itself gives {ratio}. {judgement}.", row.scheme));
}

/// The S of a scheme that loses nothing, in geometric mean over the cases.
pub(super) fn ceiling_at(ceiling: &View<'_>, threads: usize) -> Estimate {
    ceiling.gain("copies", threads).map(|gain| threads as f64 * gain)
}

pub(super) fn ceiling(view: &View<'_>, page: &mut Page) {
    let Some(widest) = view.widest() else { return };
    let mut table = Table::new(["Job", "Threads", "T side by side", "Ceiling"]);
    for figure in view.figures().filter(|figure| figure.row.threads > 1) {
        let threads = figure.row.threads;
        let row = table.row().cell(&figure.block.case).cell(view.threads(threads));
        row.cell(&figure.seconds).cell(figure.gain.map(|gain| threads as f64 * gain));
    }
    page.heading("What the machine allows");
    page.text(
        "Each thread does the whole serial run, so nothing is divided and nothing waits. Any slowing comes from the \
         machine: shared caches and memory, a lower clock rate, or other tenants. A scheme passes this ceiling only if \
         its shares fit the caches better than the whole job does.",
    );
    page.table("ceiling", &table);
    page.summary.checks.push(format!("The ceiling on {widest} threads is {}.", ceiling_at(view, widest)));
}
