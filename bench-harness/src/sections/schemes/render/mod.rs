//! The section's page.

mod losses;
mod papers;
mod projection;
mod speed_up;
mod variants;

use anyhow::Result;

use super::data::{Data, Row};
use crate::{Page, Table, percent, seconds};

/// The record, and the cores of the machine that it comes from.
#[derive(Clone, Copy)]
struct View<'a> {
    data: &'a Data,
    cores: usize,
}

impl<'a> View<'a> {
    fn circuits(self) -> impl Iterator<Item = &'a str> {
        self.data.circuits.iter().map(|circuit| circuit.name.as_str())
    }

    /// A thread count for a table, marked if it is more than the cores.
    fn threads(self, threads: usize) -> String {
        if threads > self.cores { format!("{threads} (over cores)") } else { threads.to_string() }
    }

    /// The label of an axis that runs over these rows' threads.
    fn threads_axis<'r>(self, mut rows: impl Iterator<Item = &'r Row>) -> String {
        let is_over = rows.any(|row| row.threads > self.cores);
        if is_over { format!("Threads (ours are over the cores beyond {})", self.cores) } else { "Threads".to_owned() }
    }

    /// The most threads that any row has within that limit and within the cores.
    fn widest(self, rows: impl Iterator<Item = &'a Row>, limit: usize) -> Option<usize> {
        rows.map(|row| row.threads).filter(|&threads| threads <= limit.min(self.cores.max(2))).max()
    }
}

fn time_and_spread(row: &Row) -> [String; 2] {
    [seconds(row.times.median()), percent(row.times.seconds.spread())]
}

/// The items in the order in which each first comes.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

pub(super) fn render(data: &Data, cores: usize, page: &mut Page) -> Result<()> {
    page.text(format!(
        "Each run takes {} random vectors and the collapsed faults from the declared start (X in the benchmarks), \
         with `--no-screen` as in the papers, and every status is checked. T covers compiling the circuit and \
         simulating, not reading. A row marked \"over cores\" has more threads than this machine's {cores}, and shows \
         only what that costs.",
        data.vectors
    ));
    let mut table = Table::new(["Circuit", "Gates", "Flip-flops", "Faults", "Detected"]);
    for facts in &data.circuits {
        let counts = [facts.gates, facts.flip_flops, facts.faults, facts.detected];
        table.row([facts.name.clone()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    page.table("circuits", &table);

    let view = View { data, cores };
    speed_up::render(view, page)?;
    losses::render(view, page);
    papers::render(view, page)?;
    variants::render(view, page)?;
    data.projection.iter().try_for_each(|projection| projection::render(view, projection, page))
}
