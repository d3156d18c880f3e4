//! `reproduce-tables`: measures the chosen sections one after another, and renders the folder.

use std::cell::Cell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, Result, ensure};
use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};
use stuckat::OutputFile;

use crate::context::{Context, Slot};
use crate::machine::{LoadMeter, Machine, Placement};
use crate::options::Options;
use crate::record::{FORMAT, Provenance, Record};
use crate::registry::Registry;
use crate::sampling::{Journal, Progress};
use crate::section::AnySection;
use crate::sections::SECTIONS;
use crate::workload::{Catalogue, HOW_TO_FETCH};
use crate::{report, source_tree};

/// How long the machine is watched before the first sample.
const FIRST_LOOK: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder to write [default: reports, or target/quick-reports with --quick]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Measure only these, and keep the folder's other records
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.name())))]
    sections: Vec<String>,
    /// Measure nothing: render the folder's records again
    #[arg(long, conflicts_with_all = ["sections", "Options", "fetch"])]
    render_only: bool,
    /// Download the benchmarks first
    // `cargo xtask` has done so by the time that this program starts.
    #[arg(long)]
    fetch: bool,
    #[command(flatten)]
    options: Options,
}

pub(crate) fn run(arguments: Arguments, registry: Registry) -> Result<()> {
    // Another crate's program must not write into the source tree that it depends on.
    let home = if registry.is_extended() { Path::new("") } else { source_tree::workspace() };
    let out = arguments.out.unwrap_or_else(|| home.join(arguments.options.quick_or("target/quick-reports", "reports")));
    let mut failed = Vec::new();
    if !arguments.render_only {
        let is_chosen = |name: &str| arguments.sections.is_empty() || arguments.sections.iter().any(|it| it == name);
        let sections: Vec<_> = SECTIONS.iter().copied().filter(|section| is_chosen(section.name())).collect();
        failed = measure_all(&sections, arguments.options, registry, &out)?;
    }
    let summary = report::render(&out);
    if let Ok(summary) = &summary {
        _ = writeln!(std::io::stdout(), "{summary}\nwrote {}", out.join(report::INDEX).display());
    }
    ensure!(failed.is_empty(), "no new record of: {}", failed.join(", "));
    summary.map(drop)
}

/// Each section's seconds: its usual budget, or its share of `--minutes`.
fn budgets(sections: &[&dyn AnySection], options: &Options) -> Vec<f64> {
    let usual = || sections.iter().map(|section| section.budgets()[options.quick_or(0, 1)]);
    let scale = options.minutes.map_or(1.0, |minutes| 60.0 * minutes / usual().sum::<f64>());
    usual().map(|seconds| scale * seconds).collect()
}

/// What must be the same for two runs' samples to belong together.
fn identity(options: &Options, machine: &Machine, catalogue: &Catalogue) -> Value {
    let stamp = |path: &PathBuf| {
        let file = std::fs::metadata(path).ok()?;
        Some((file.len(), file.modified().ok()?))
    };
    let files: Vec<_> = std::env::current_exe().iter().chain(&catalogue.sources()).map(stamp).collect();
    json!({ "options": options, "machine": machine, "files": files })
}

/// Gives the names of the sections that failed.
fn measure_all(
    sections: &[&dyn AnySection],
    options: Options,
    registry: Registry,
    out: &Path,
) -> Result<Vec<&'static str>> {
    OutputFile::discard_on_signals();
    let (registry, catalogue) = (registry.chosen_by(&options)?, Catalogue::new(&options)?);
    if let Some(file) = &options.host_file {
        ensure!(file.is_file(), "--host-file: there is no file {}", file.display());
    }
    let (machine, budgets) = (Machine::detect(), budgets(sections, &options));
    let open = || {
        std::fs::create_dir_all(out)?;
        OutputFile::check(&out.join(report::INDEX))?;
        Journal::open(out, &identity(&options, &machine, &catalogue))
    };
    let journal = open().with_context(|| format!("cannot write in {}", out.display()))?;
    let context = Context {
        placement: if options.no_pin { Placement::default() } else { Placement::detect() },
        progress: Progress::new(budgets.iter().sum()),
        slot: Cell::new(Slot::new("", &journal, 0.0, 0.0)),
        options,
        machine,
        registry,
        catalogue,
        journal,
    };
    let mut failed = Vec::new();
    context.progress.shown_during(|| {
        say_first_notes(&context);
        for (place, &section) in sections.iter().enumerate() {
            let later = budgets[place + 1..].iter().sum();
            context.slot.set(Slot::new(section.name(), &context.journal, budgets[place], later));
            // One section's failure must not cost the minutes that the others took.
            if let Err(error) = measure(section, &context, out) {
                context.say(format_args!("error: {}: {error:#}", section.name()));
                failed.push(section.name());
            }
        }
    });
    if failed.is_empty() {
        context.journal.remove();
    }
    Ok(failed)
}

fn say_first_notes(context: &Context) {
    context.journal.note.iter().for_each(|note| context.say(format_args!("note: {note}")));
    if !context.catalogue.has_benchmarks() {
        context.say(format_args!("note: generated circuits stand in for the benchmarks; {HOW_TO_FETCH}"));
    }
    let meter = LoadMeter::start();
    std::thread::sleep(FIRST_LOOK);
    if let Some(load) = meter.and_then(LoadMeter::read).filter(|load| load.is_busy()) {
        context.say(format_args!("warning: the machine is busy, so speed-ups will be too low: {load}"));
    }
}

fn measure(section: &dyn AnySection, context: &Context, out: &Path) -> Result<()> {
    let name = section.name();
    if context.journal.take_saved::<()>(name).is_some() && Record::find(out, name).is_ok_and(|found| found.is_some()) {
        return Ok(());
    }
    context.catalogue.take_stand_ins();
    let (commit, meter) = (source_tree::commit(), LoadMeter::start());
    let data = section.measure_json(context)?;
    let provenance = Provenance {
        commit,
        machine: context.machine.clone(),
        quick: context.options.quick,
        stand_ins: context.catalogue.take_stand_ins(),
        seconds: context.seconds_spent(),
        pinned: context.placement.pins(),
        load: meter.and_then(LoadMeter::read),
        target_width: context.options.samples.is_none().then(|| context.options.target_width()),
    };
    context.say(format_args!("measured: {name} in {:.0} s", provenance.seconds));
    if let Some(load) = provenance.load.filter(|load| load.is_busy()) {
        context.say(format_args!("warning: the machine was busy meanwhile: {load}"));
    }
    Record { format: FORMAT, section: name.to_owned(), provenance, data }.write(out)?;
    context.journal.save(name.to_owned(), &(), 0.0)
}
