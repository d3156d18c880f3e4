//! The tables and plots of the comparison.

use anyhow::Result;

use super::measure::ABLATIONS;
use super::structure::SMALL_SET;
use super::{Data, Measured, OUR_POOL, PAPERS_POOL, PARALLEL, Setting, time_ratio};
use crate::report::{Cell, Mark, Page, Plot, Scale, Series, Table};
use crate::statistics::Estimate;

fn description(setting: Setting) -> &'static str {
    match setting {
        Setting::NoScreen => "With `--no-screen`, every fault is simulated until it is detected, as in the paper.",
        Setting::Default => "By default the screen first rules out faults that cannot show, so the sets are smaller.",
        Setting::NoDrop => "With `--no-drop`, the faults that pass the screen stay to the end, as for a dictionary.",
    }
}

/// A row for each contender, and a column for each job.
fn table(jobs: &[&Measured], contenders: &[&str], cell: impl Fn(&Measured, &str) -> Cell) -> Table {
    let mut table = Table::new([""]).and(jobs.iter().map(|job| &job.name));
    for &contender in contenders {
        table.row().cell(contender).cells(jobs.iter().map(|job| cell(job, contender)));
    }
    table
}

/// The first contender's time on each job, and the others' times over it.
fn times(jobs: &[Measured], setting: Setting, contenders: &[&str]) -> Table {
    let mut table = Table::new([""]).and(jobs.iter().map(|job| &job.name)).and(["Geometric mean"]);
    let [first, others @ ..] = contenders else { return table };
    table.row().cell(format!("T of {first}")).cells(jobs.iter().map(|job| job.time(setting, first))).cell(Cell::EMPTY);
    for &other in others {
        let row = table.row().cell(format!("{other} / {first}"));
        row.cells(jobs.iter().map(|job| time_ratio([job], setting, [other, first])));
        row.cell(time_ratio(jobs, setting, [other, first]));
    }
    table
}

fn plot(
    title: &str,
    y_label: &str,
    jobs: &[&Measured],
    names: &[&str],
    value: impl Fn(&Measured, &str) -> Estimate,
) -> Plot {
    let mut plot =
        Plot::of_categories(title, jobs.iter().map(|job| job.name.clone()).collect(), (y_label, Scale::Log2));
    for &name in names {
        plot.add(Series::by_category(name, Mark::of_sets(name), jobs.iter().map(|job| value(job, name))));
    }
    plot
}

fn time_tables(data: &Data, contenders: &[&str], page: &mut Page) -> Result<()> {
    let is_measured =
        |setting: &Setting| data.circuits.iter().flat_map(|job| &job.times).any(|time| time.0 == *setting);
    for setting in Setting::ALL.into_iter().filter(is_measured) {
        page.heading(&format!("Time: {}", setting.name()));
        page.text(description(setting));
        page.table(&format!("time-{}", setting.name()), &times(&data.circuits, setting, contenders));
    }
    let setting = data.first_setting();
    if !data.large.is_empty() {
        page.heading("Time: large jobs");
        page.text(format!("{} Beyond 32,768 faults a set of `{OUR_POOL}` is a list of pages.", description(setting)));
        page.table("time-large", &times(&data.large, setting, contenders));
    }
    let ([first, others @ .., _], jobs) = (contenders, data.jobs().collect::<Vec<_>>()) else { return Ok(()) };
    let ratio = |job: &Measured, name: &str| time_ratio([job], setting, [name, first]);
    let times = plot(
        &format!("Time of each structure: {}", setting.name()),
        &format!("Time over {first}'s"),
        &jobs,
        others,
        ratio,
    );
    page.plot("time", &times.with_level(first, 1.0))
}

pub(super) fn page(data: &Data, page: &mut Page) -> Result<()> {
    let structures: Vec<&str> = data.structures.iter().map(String::as_str).collect();
    let (contenders, jobs) = ([&structures[..], &[PARALLEL]].concat(), data.jobs().collect::<Vec<_>>());
    page.text(format!(
        "One deductive engine runs on each structure for its sets. `{PAPERS_POOL}` is paper 5's pool of sorted arrays. \
         `{OUR_POOL}` is stuckat's own pool of sparse bitmaps, and is not in the paper. Each run has one thread, and its \
         time leaves out reading the circuit."
    ));
    let mut facts = Table::new(["Job", "Conditions", "Gates", "Faults"]);
    for job in &jobs {
        facts.row().cell(&job.name).cell(job.conditions.to_string()).cells([job.gates, job.faults]);
    }
    page.table("jobs", &facts);
    time_tables(data, &contenders, page)?;

    let setting = data.first_setting();
    page.heading("Peak memory");
    page.text(format!(
        "Megabytes resident in a process of its own, with the circuit and the test ({}).",
        setting.name()
    ));
    page.table("memory", &table(&jobs, &contenders, |job, name| Cell::fixed(job.peak_bytes(name) / 1e6, 0)));
    let first = structures.first().copied().unwrap_or_default();
    let peak = |job: &Measured, name: &str| Estimate::rough(job.peak_bytes(name) / job.peak_bytes(first));
    let memory = plot(
        "Peak memory of each structure",
        &format!("Memory over {first}'s"),
        &jobs,
        structures.get(1..).unwrap_or_default(),
        peak,
    );
    page.plot("memory", &memory.with_level(first, 1.0))?;

    page.heading("Time in set operations");
    page.text(
        "A second thread samples a flag that each operation raises. Comparing a result with the net's last set counts \
         as part of the operation.",
    );
    let share = |job: &Measured, name: &str| Cell::percent(&Estimate::rough(job.share_in_sets(name)));
    page.table("set-share", &table(&jobs[..data.circuits.len()], &structures, share));

    if !data.small_sets.is_empty() {
        page.heading("Small sets");
        page.text(format!(
            "One union, intersection or difference of two sets that have {SMALL_SET} members each, close together."
        ));
        let mut small = Table::new(["Structure", "Nanoseconds"]);
        for &name in &structures {
            small.row().cell(name).cell(data.small_set_time(name).map(|seconds| 1e9 * seconds));
        }
        page.table("small-sets", &small);
    }
    if structures.contains(&OUR_POOL) {
        page.heading(&format!("What each of the pool's ideas is worth to {OUR_POOL}"));
        page.text(
            "With no reuse, every result gets a new block from the allocator. With no size bounds, every line of either \
             operand is visited, and a result grows when it runs out of room. With no fusion, a gate's own faults are \
             added in a second pass.",
        );
        let variants: Vec<&str> = [OUR_POOL].into_iter().chain(ABLATIONS.iter().map(|engine| engine.sets())).collect();
        page.table("pool-ideas", &times(&data.circuits, setting, &variants));
    }
    Ok(())
}
