//! The search with its provers: how many faults are settled without scan, and with full scan.

use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use stuckat::atpg::{self, Control, Options};
use stuckat::{Dut, Logic, Simulation};

use super::measure::{CIRCUITS, check_claim, settings};
use crate::context::Context;
use crate::published::Published;
use crate::report::{Cell, Page, Table};
use crate::statistics::Estimate;

const FULL_SCAN: [&str; 11] =
    ["s1238", "c6288", "c7552", "s5378", "s9234", "s15850", "s35932", "s38417", "s38584", "b14", "b15"];
/// The seconds for one circuit, in a quick run and in a full one.
const TIME_LIMITS: [f64; 2] = [1.0, 12.0];

#[derive(Serialize, Deserialize)]
pub(super) struct Settled {
    name: String,
    is_scanned: bool,
    time_limit: f64,
    faults: usize,
    detected: usize,
    untestable: usize,
    vectors: usize,
    seconds: f64,
}

pub(super) fn measure(context: &Context) -> Result<Vec<Settled>> {
    let mut rows = Vec::new();
    for (circuits, is_scanned) in [(&CIRCUITS[..], false), (&FULL_SCAN[..], true)] {
        for workload in context.catalogue.workloads(context.options.quick_or(&circuits[..1], circuits))? {
            let dut = if is_scanned { workload.dut.with_full_scan() } else { workload.dut.clone() };
            let step = format!("{}, {}", workload.name, if is_scanned { "full scan" } else { "proofs" });
            rows.push(context.step(&step, || settle(context, &workload.name, &dut))?);
        }
    }
    Ok(rows)
}

/// Generates a test as `stuckat atpg` does, and checks its coverage with the simulator.
fn settle(context: &Context, name: &str, dut: &Dut) -> Result<Settled> {
    let (threads, time_limit) = (context.most_threads(), context.options.quick_or(TIME_LIMITS[0], TIME_LIMITS[1]));
    let (executor, init) = (context.main_executor(threads)?, context.options.init.and_then(Logic::from_char));
    let mut options = Options::default();
    options.prove = true;
    options.seed = context.options.seed();
    options.time_limit = Some(Duration::from_secs_f64(time_limit));

    let nothing = dut.random_test(0, 1);
    let campaign =
        Simulation::on(dut, &nothing).init(init).settings(settings(context)).executor(&executor).campaign()?;
    let generated = context.placement.lead(threads, || atpg::generate(&campaign, &options, &Control::new()))?;
    let (search, test) = (generated.search(), generated.test());
    check_claim(name, search.detected, &Simulation::on(dut, test).init(init).executor(&executor).run()?)?;
    Ok(Settled {
        name: name.to_owned(),
        is_scanned: dut.full_scan().is_some(),
        time_limit,
        faults: campaign.faults().len(),
        detected: search.detected,
        untestable: generated.untestable(),
        vectors: test.len(),
        seconds: (search.search_time + search.compaction_time).as_secs_f64(),
    })
}

fn table(rows: &[Settled], is_scanned: bool) -> Table {
    let columns = ["Circuit", "Faults", "Detected", "Proved untestable", "Unresolved", "Time (s)", "Vectors"];
    let mut table = Table::new(columns).and(is_scanned.then_some("FAN_ATPG's vectors"));
    for settled in rows.iter().filter(|row| row.is_scanned == is_scanned) {
        let Settled { faults, detected, untestable, .. } = *settled;
        let unresolved = faults.saturating_sub(detected).saturating_sub(untestable);
        let row = table.row().cell(&settled.name).cells([faults, detected, untestable, unresolved]);
        row.cell(Estimate::rough(settled.seconds)).cell(settled.vectors);
        row.cells(is_scanned.then(|| Cell::fixed(Published::FAN_ATPG.value(&settled.name, "vectors"), 0)));
    }
    table
}

pub(super) fn render(rows: &[Settled], page: &mut Page) {
    let Some(Settled { time_limit, .. }) = rows.first() else { return };
    page.heading("With the provers");
    page.text(format!(
        "One run of `stuckat atpg` on each circuit, with a limit of {time_limit} s. Tests start from X, unless `--init` \
         was given. A fault is unresolved if it is neither detected nor proved untestable."
    ));
    page.table("proofs", &table(rows, false));
    page.heading("Full scan");
    page.text(
        "The same with `--full-scan`. FAN_ATPG's lengths are those that its authors publish. They are for their own \
         mapping of each circuit to cells, which has other faults.",
    );
    page.table("full-scan", &table(rows, true));
}
