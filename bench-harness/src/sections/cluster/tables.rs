//! The tables of what was measured.

use super::launch::{Run, Setting};
use super::{Case, Data, Row};
use crate::{Page, Provenance, Published, Result, Scaling, Table, escape, fixed, percent, seconds};

pub(super) fn render(data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
    if let Some(why) = &data.absent {
        page.text(format!("**No processes were measured, and nothing is projected.** The reason: {why}."));
    }
    let Some(long) = &data.long else { return Ok(()) };
    page.text(
        "The fault list is divided among single-threaded workers, with random vectors from the zero state. *Seconds* \
         runs from when the processes have found each other until the files are written, and gives S, E and f against \
         one worker in the same setting. *Command* includes starting MPI. Every run wrote the same status file.",
    );
    if !long.rows.iter().any(|row| row.setting.is_on_hosts()) {
        page.text(format!(
            "Everything ran on one machine with {} cores. `--host-file FILE` adds rows for a real cluster.",
            provenance.machine.cores
        ));
    }

    page.heading("The paper's settings");
    page.text(
        "Static shares and 1,000 vectors, as in the paper, which reports up to 7.92 on 8 machines. Its jobs took \
         minutes. Here most of so short a job is reading, the good circuit and the screen, which shares do not divide.",
    );
    page.table("settings", &speed_table(&data.paper));
    let mut published = Table::new(["Circuit", "Paper: 1 thread, s", "Paper: 4 threads, s", "Paper: S"]);
    for (circuit, [one, four, speed_up]) in
        Published::FAULT_LIST.rows(["one_thread_seconds", "four_thread_seconds", "S"])
    {
        published.row([circuit.to_owned(), fixed(one, 0), fixed(four, 0), fixed(speed_up, 2)]);
    }
    page.table("published", &published);

    page.heading("A long job");
    page.table("long-job", &speed_table(std::slice::from_ref(long)));
    let widest = long.rows.iter().filter(|row| row.setting != Setting::Threads).max_by_key(|row| row.workers);
    if let Some((row, run)) = widest.and_then(|row| Some((row, row.runs.first()?))) {
        page.text(format!(
            "One run of {} ({}) took {} s, for a coverage of {} and a potential coverage of {}:",
            escape(&long.circuit),
            row.setting.name(),
            seconds(run.seconds),
            percent(run.coverage),
            percent(run.potential_coverage),
        ));
        page.table("ranks", &rank_table(run));
    }
    Ok(())
}

fn speed_table(cases: &[Case]) -> Table {
    let mut table = Table::new(["Circuit", "Vectors", "Setting", "Workers", "Command", "Seconds", "S", "E", "f"]);
    let time = |row: &Row| row.samples(|run| run.seconds).median();
    for case in cases {
        for row in &case.rows {
            let alone = case.rows.iter().find(|other| other.setting == row.setting && other.workers == 1);
            let scaling = Scaling::new(alone.map_or(f64::NAN, time) / time(row), row.workers);
            let labels =
                [case.circuit.clone(), case.vectors.to_string(), row.setting.name().into(), row.workers.to_string()];
            let times = [row.samples(|run| run.command_seconds).median(), time(row)].map(seconds);
            let ratios = [scaling.speed_up, scaling.efficiency, scaling.serial_fraction].map(|ratio| fixed(ratio, 2));
            table.row(labels.into_iter().chain(times).chain(ratios));
        }
    }
    table
}

fn rank_table(run: &Run) -> Table {
    let mut table = Table::new(["Rank", "Simulation, s", "Exchange, s", "Tasks", "Bytes in", "Bytes out"]);
    for (number, rank) in run.workers.iter().enumerate() {
        let times = [rank.simulation_seconds, rank.exchange_seconds].map(seconds);
        let counts = [rank.tasks, rank.bytes_in, rank.bytes_out].map(|count| count.to_string());
        table.row([number.to_string()].into_iter().chain(times).chain(counts));
    }
    table
}
