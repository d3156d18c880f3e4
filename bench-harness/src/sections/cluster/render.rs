//! The section's page.

use anyhow::Result;

use super::launch::{Run, Setting};
use super::projection::{BYTES_PER_SECOND, LATENCY_SECONDS};
use super::{Case, Data, Row};
use crate::report::{Cell, Finding, Mark, Page, Plot, Series, Table, Verdict, distinct, escape};
use crate::statistics::{Estimate, Scaling};

/// Paper 2's cluster.
const PAPER_HOSTS: usize = 8;
const PAPER_SPEED_UP: f64 = 7.92;

fn measured(case: &Case) -> impl Iterator<Item = &Row> {
    case.rows.iter().filter(|row| !row.setting.is_projected())
}

fn speed_table(cases: &[Case]) -> Table {
    let mut table =
        Table::new(["Circuit", "Setting", "Workers", "Samples", "Command", "T"]).and(Scaling::COLUMNS).and(["Gain"]);
    for case in cases {
        for row @ &Row { setting, workers, .. } in measured(case) {
            let cells = table.row().cells([&case.job.circuit, setting.name()]).cells([workers, row.runs.len()]);
            cells.cells([case.time(row, |run| run.command_seconds), case.seconds(setting, workers)]);
            cells
                .cells(Scaling::new(case.speed_up(setting, workers), workers).figures())
                .cell(case.gain(setting, workers));
        }
    }
    table
}

fn rank_table(run: &Run) -> Table {
    let mut table = Table::new(["Rank", "Simulation (s)", "Exchange (s)", "Tasks", "Bytes in", "Bytes out"]);
    for (number, rank) in run.workers.iter().enumerate() {
        let row = table.row().cell(number).cells([rank.simulation_seconds, rank.exchange_seconds].map(Estimate::rough));
        row.cells([rank.tasks, rank.bytes_in, rank.bytes_out]);
    }
    table
}

fn one_run(long: &Case, page: &mut Page) {
    let widest = measured(long).filter(|row| row.setting != Setting::Threads).max_by_key(|row| row.workers);
    let Some((row, run)) = widest.and_then(|row| Some((row, row.runs.first()?))) else { return };
    page.text(format!(
        "The report that paper 3 asks of a distributed run, for the first one of the {}. It took {} s, for a coverage of \
         {:.1}% and a potential coverage of {:.1}%.",
        row.setting.name(),
        Estimate::rough(run.seconds),
        100.0 * run.coverage,
        100.0 * run.potential_coverage,
    ));
    page.table("ranks", &rank_table(run));
}

fn projection(long: &Case, page: &mut Page) {
    let mut table = Table::new(["Ranks", "Samples", "Projected T", "Projected gain", "Measured gain", "Error"]);
    let rows = || long.rows.iter().filter(|row| row.setting.is_projected());
    let Some(setting) = rows().next().map(|row| row.setting) else { return };
    let (method, real) = match setting {
        Setting::Projected => (
            "The real dispatcher handed out shares on demand to imaginary ranks. Their tasks were run and timed one at \
             a time, and each rank is charged for a good simulation of its own",
            [Setting::HostsOnDemand, Setting::TcpOnDemand],
        ),
        _ => ("The time is that of the slowest of some static shares", [Setting::Hosts, Setting::Tcp]),
    };
    for &Row { workers, ref runs, .. } in rows() {
        let projected = long.gain(setting, workers);
        let measured = real.iter().map(|&real| long.gain(real, workers)).find(|gain| !gain.is_missing());
        let error = measured.as_ref().map(|measured| Cell::percent(&(&projected / measured).map(|ratio| ratio - 1.0)));
        table
            .row()
            .cells([workers, runs.len()])
            .cells([long.seconds(setting, workers), projected])
            .cell(measured)
            .cell(error);
    }
    page.heading("Projection to many ranks");
    page.text(format!(
        "**This is a projection, not a measurement.** {method}. Messages pass rank 0 over a link of {} MB/s and {} µs. \
         Starting MPI and writing files are left out. The error is given wherever as many real ranks ran.",
        BYTES_PER_SECOND / 1e6,
        (LATENCY_SECONDS * 1e6).round(),
    ));
    page.table("projection", &table);
}

fn plot(long: &Case) -> Plot {
    let mut plot =
        Plot::of_speed_up(format!("The long job, on {}", long.job.circuit), "Workers", "Gain over one thread");
    for setting in distinct(long.rows.iter().map(|row| row.setting)) {
        let rows = long.rows.iter().filter(|row| row.setting == setting);
        let points = rows.map(|row| (row.workers as f64, long.gain(setting, row.workers)));
        let series = Series::line(setting.name(), Mark::numbered(setting as usize), points);
        plot.add(if setting.is_projected() { series.hollow() } else { series });
    }
    plot
}

fn cluster_verdict(data: &Data) -> Verdict {
    let claim = format!("Static shares over TCP give an S of up to {PAPER_SPEED_UP} on {PAPER_HOSTS} machines.");
    let on_hosts = |case| {
        [Setting::Hosts, Setting::HostsOnDemand]
            .map(|setting| (case, setting, Case::speed_up(case, setting, PAPER_HOSTS)))
    };
    let found = data.paper.iter().chain(&data.long).flat_map(on_hosts).filter(|(.., speed_up)| !speed_up.is_missing());
    if let Some((case, setting, ours)) = found.max_by(|a, b| a.2.value().total_cmp(&b.2.value())) {
        let why = format!("Our best is on {}, with {}.", case.job.circuit, setting.name());
        return Verdict {
            paper: 2,
            claim,
            ours: format!("S = {ours}"),
            finding: Finding::reaches(&ours, PAPER_SPEED_UP),
            why,
        };
    }
    let mut why = format!("It needs {PAPER_HOSTS} machines, named with --host-file.");
    for (long, setting) in
        data.long.iter().flat_map(|long| [(long, Setting::Projected), (long, Setting::ProjectedStatic)])
    {
        let gain = long.gain(setting, PAPER_HOSTS);
        why.extend((!gain.is_missing()).then(|| format!(" The projected gain on {} is {gain}.", long.job.circuit)));
    }
    Verdict::not_measured(2, claim, why)
}

fn one_machine_verdict(data: &Data, cores: usize) -> Verdict {
    let claim = "The same processes over TCP also gain on the cores of one machine.";
    let is_fair = |row: &&Row| row.setting == Setting::Tcp && (2..=cores).contains(&row.workers);
    let widest = data.long.as_ref().and_then(|long| Some((long, long.rows.iter().rfind(is_fair)?.workers)));
    let Some((long, workers)) = widest else { return Verdict::not_measured(2, claim, "It needs MPI and two cores.") };
    let ours = long.speed_up(Setting::Tcp, workers);
    let why = format!(
        "The range is above 1. On {} threads give {}, and shares on demand {}.",
        long.job.circuit,
        long.speed_up(Setting::Threads, workers),
        long.speed_up(Setting::TcpOnDemand, workers),
    );
    let finding = Finding::within(&ours, 1.0, f64::INFINITY);
    Verdict { paper: 2, claim: claim.to_owned(), ours: format!("S = {ours} on {workers} processes"), finding, why }
}

pub(super) fn render(data: &Data, cores: usize, page: &mut Page) -> Result<()> {
    page.summary.verdicts.extend([cluster_verdict(data), one_machine_verdict(data, cores)]);
    if let Some(why) = &data.absent {
        page.text(format!("**No processes were measured.** The reason: {why}."));
    }
    let (Some(first), Some(long)) = (data.paper.first(), &data.long) else { return Ok(()) };
    page.text(
        "The fault list is divided among workers of one thread, which the system places. Shares are static unless a row \
         says otherwise. T runs from when the processes have found each other until the files are written. *Command* \
         includes starting MPI. Every run wrote the same status file.",
    );
    if !long.rows.iter().any(|row| row.setting.is_on_hosts()) {
        page.text(format!(
            "All ran on one machine with {cores} cores. `--host-file FILE` adds rows for a real cluster."
        ));
    }
    page.heading("The paper's settings");
    page.text(format!(
        "Each job has {}. The paper's took minutes. Reading, the good circuit and the screens, which shares do not \
         divide, weigh more in a short one.",
        escape(&first.job.conditions.to_string())
    ));
    page.table("settings", &speed_table(&data.paper));
    page.heading("A long job");
    page.text(escape(&format!("{}.", long.job)));
    page.table("long-job", &speed_table(std::slice::from_ref(long)));
    one_run(long, page);
    projection(long, page);
    page.plot("long-job", &plot(long))
}
