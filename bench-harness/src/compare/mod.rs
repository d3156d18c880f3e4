//! `compare`: two runs side by side, of two builds or two machines.

mod plot;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use stuckat_formats::Printable;

use crate::options::not_negative;
use crate::record::{Record, replace_file};
use crate::report::{Page, Table, describe, escape};
use crate::section::Timing;
use crate::sections::{SECTIONS, section_named};
use crate::statistics::{Estimate, Scaling};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A folder of records, or one record
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Also write the page there as compare.md, with its tables as CSV and plots of both runs
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Exit with status 1 if B surely takes this much longer than A on any case
    #[arg(long, value_name = "PERCENT", value_parser = not_negative)]
    fail_slower: Option<f64>,
}

/// A case that both runs have.
struct Pair<'a> {
    a: &'a Timing,
    b: &'a Timing,
    /// B's time over A's.
    slowdown: Estimate,
}

fn records_at(path: &Path) -> Result<Vec<Record>> {
    if !path.is_dir() {
        return Ok(vec![Record::read(path)?]);
    }
    let found = SECTIONS.iter().filter_map(|section| Record::find(path, section.name()).transpose());
    let records = found.collect::<Result<Vec<_>>>()?;
    ensure!(!records.is_empty(), "{} holds no records", path.display());
    Ok(records)
}

fn pairs<'a>(a: &'a [Timing], b: &'a [Timing]) -> Vec<Pair<'a>> {
    let pair = |a: &'a Timing| {
        let b = b.iter().find(|b| (&b.job, &b.method, b.workers) == (&a.job, &a.method, a.workers))?;
        Some(Pair { a, b, slowdown: &b.seconds.unpaired() / &a.seconds })
    };
    a.iter().filter_map(pair).collect()
}

/// Says so if the interval of B's figure over A's leaves out 1.
fn difference(ratio: &Estimate, [lower, higher]: [&'static str; 2]) -> &'static str {
    match ratio {
        _ if ratio.is_surely_below(1.0) => lower,
        _ if ratio.is_surely_above(1.0) => higher,
        _ => "",
    }
}

fn write_table(name: &str, pairs: &[Pair<'_>], page: &mut Page) {
    let columns = ["Job", "Method", "p", "T of A", "T of B", "B / A", "S of A", "S of B", "E of A", "E of B"];
    let mut table = Table::new(columns).and(["Significant"]);
    for Pair { a, b, slowdown } in pairs {
        let [scaling_a, scaling_b] = [a, b].map(|timing| Scaling::new(timing.speed_up.clone(), timing.workers));
        let in_time = difference(slowdown, ["B is faster", "B is slower"]);
        let in_scaling = difference(&(&b.speed_up.unpaired() / &a.speed_up), ["B's S is lower", "B's S is higher"]);
        let differences: Vec<_> = [in_time, in_scaling].into_iter().filter(|text| !text.is_empty()).collect();
        let row = table.row().cells([&a.job, &a.method]).cell(a.workers).cells([&a.seconds, &b.seconds, slowdown]);
        row.cells([&a.speed_up, &b.speed_up, &scaling_a.efficiency, &scaling_b.efficiency])
            .cell(differences.join(", "));
    }
    page.table(name, &table);
    let count = |is_so: fn(&Estimate, f64) -> bool| pairs.iter().filter(|pair| is_so(&pair.slowdown, 1.0)).count();
    page.text(format!(
        "B takes {} times as long as A, in geometric mean. Of {} cases it is significantly faster in {} and slower in {}. \
         Chance alone marks about one in twenty, and a machine may change more between two runs than within one.",
        Estimate::geometric_mean(pairs.iter().map(|pair| pair.slowdown.clone())),
        pairs.len(),
        count(Estimate::is_surely_below),
        count(Estimate::is_surely_above),
    ));
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (records_a, records_b) = (records_at(&arguments.a)?, records_at(&arguments.b)?);
    let limit = 1.0 + arguments.fail_slower.unwrap_or(f64::INFINITY) / 100.0;
    let (mut page, mut too_slow, mut can_fail) = (Page::new("compare"), Vec::new(), false);
    for a in &records_a {
        let Some(b) = records_b.iter().find(|b| b.section == a.section) else { continue };
        let section = section_named(&a.section)?;
        let (timings_a, timings_b) = (section.record_timings(a)?, section.record_timings(b)?);
        let pairs = pairs(&timings_a, &timings_b);
        page.heading(section.title());
        page.text(format!("- A: {}\n- B: {}", escape(&describe(&a.provenance)), escape(&describe(&b.provenance))));
        if !pairs.is_empty() {
            write_table(section.name(), &pairs, &mut page);
        }
        let [only_a, only_b] = [&timings_a, &timings_b].map(|timings| timings.len().saturating_sub(pairs.len()));
        page.text(format!("Cases in both: {}. In A alone: {only_a}. In B alone: {only_b}.", pairs.len()));
        page.plot(section.name(), &plot::speed_ups([(a, &timings_a), (b, &timings_b)]))?;
        can_fail |= pairs.iter().any(|pair| pair.slowdown.interval().is_some());
        for Pair { a, slowdown, .. } in pairs.iter().filter(|pair| pair.slowdown.is_surely_above(limit)) {
            too_slow.push(format!("{}, {}, p = {}: B takes {slowdown} times as long", a.job, a.method, a.workers));
        }
    }
    let (a, b) = (arguments.a.display(), arguments.b.display());
    ensure!(!page.text_alone.is_empty(), "{a} and {b} have no section in common");
    ensure!(
        can_fail || arguments.fail_slower.is_none(),
        "--fail-slower: {a} and {b} share no case that has two samples"
    );
    let text = std::mem::take(&mut page.text_alone);
    if let Some(folder) = &arguments.out {
        page.into_files().iter().try_for_each(|(name, text)| replace_file(&folder.join(name), text))?;
    }
    _ = std::io::stdout().write_all(text.as_bytes());
    too_slow.iter().for_each(|case| _ = writeln!(std::io::stderr(), "too slow: {}", Printable(case)));
    Ok(ExitCode::from(u8::from(!too_slow.is_empty())))
}
