//! The sections for alarms, upsets, samples and several tests.

use std::io::{self, Write};

use stuckat_netlist::Counts;
use stuckat_reasons::{Class, Classes};

use super::Page;
use super::escape::Text;
use crate::findings::{Latencies, weakest_storage};
use crate::numbers::{Thousands, counted, percent, share};

const MOST_FLIP_FLOPS: usize = 20;

fn number(count: impl std::fmt::Display) -> String {
    format!(r#"<td class="number">{count}</td>"#)
}

fn bar(part: usize, whole: usize) -> String {
    format!(r#"<td class="bar" style="--share:{}">{}</td>"#, percent(part, whole), share(part, whole))
}

/// Writes a section with a table. Each row has its heading and its other cells.
fn write_table(
    (id, title, note): (&str, &str, &str),
    (first, numbers, last): (&str, &[&str], Option<&str>),
    rows: impl Iterator<Item = (String, String)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let numbers: String = numbers.iter().map(|title| format!(r#"<th class="number">{title}</th>"#)).collect();
    let last = last.map(|title| format!("<th>{title}</th>")).unwrap_or_default();
    writeln!(out, "<h2>{title}</h2>\n<p>{note}</p>\n<table id=\"{id}\">\n<tr><th>{first}</th>{numbers}{last}</tr>")?;
    for (heading, cells) in rows {
        writeln!(out, r#"<tr><th scope="row">{heading}</th>{cells}</tr>"#)?;
    }
    writeln!(out, "</table>")
}

/// What a sample says of the whole list, and how many faults have all their detections.
pub(super) fn write_notes(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (findings, faults) = (page.findings, page.findings.statuses.len());
    if let Some(sample) = findings.sample {
        let [low, high] = sample.interval(Counts::of(&findings.statuses).detected, faults).map(|end| 100.0 * end);
        let all = counted(sample.population, "fault");
        let interval = format!("between <b>{low:.2}% and {high:.2}%</b>, with 95% confidence");
        writeln!(out, r#"<p id="sample">These are a sample of {all}, whose coverage lies {interval}.</p>"#)?;
    }
    if let Some(wanted) = findings.detections {
        let (part, times) = (share(findings.fully_detected(wanted), faults), counted(wanted as usize, "vector"));
        writeln!(out, r#"<p id="detections"><b>{part}</b> of the faults are detected at {times} or more.</p>"#)?;
    }
    Ok(())
}

pub(super) fn write_sections(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    page.findings.classes().map_or(Ok(()), |classes| write_classes(&classes, page.findings.statuses.len(), out))?;
    write_weakest(page, out)?;
    Latencies::of(page.findings).map_or(Ok(()), |latencies| write_latencies(&latencies, out))?;
    write_tests(page, out)
}

fn write_classes(classes: &Classes, faults: usize, out: &mut dyn Write) -> io::Result<()> {
    let rows = Class::ALL.iter().map(|&class| {
        let meaning = match class {
            Class::DangerousDetected => "Reaches an observed output, and rings an alarm in time.",
            Class::DangerousUndetected => "Reaches an observed output, with no alarm in time.",
            Class::AlarmOnly => "Rings an alarm, and reaches no observed output.",
            Class::Safe => "Proved never to reach an observed output.",
            _ => "This test shows nothing of it. Another may.",
        };
        let (name, count) = (class.name(), classes.count(class));
        let link = format!(r##"<a href="#show={name}" data-show="{name}">{}</a>"##, name.replace('_', " "));
        (link, format!("{}{}<td>{meaning}</td>", number(Thousands(count)), bar(count, faults)))
    });
    let note = "Diagnostic coverage is the share of the dangerous faults that ring an alarm in time.";
    write_table(("classes", "Safety classes", note), ("Class", &["Faults", "Share"], Some("Meaning")), rows, out)
}

fn write_weakest(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    let storage = weakest_storage(page.findings);
    if storage.is_empty() {
        return Ok(());
    }
    let rows = storage.iter().take(MOST_FLIP_FLOPS).map(|row| {
        let upsets = row.totals.faults();
        let latency = row.mean_latency().map(|mean| format!("{mean:.1}")).unwrap_or_default();
        let cells =
            number(Thousands(upsets)) + &row.fates().map(|count| bar(count, upsets)).concat() + &number(latency);
        (format!(r#"<span class="name">{}</span>"#, Text(page.circuit.net_name(row.net))), cells)
    });
    let (shown, all) = (storage.len().min(MOST_FLIP_FLOPS), Thousands(storage.len()));
    let note = format!("The {shown} of {all} whose upsets most often reach an output. The JSON has them all.");
    let columns = ["Upsets", "Fail", "Latent", "Masked", "Mean latency"];
    write_table(("weakest", "The weakest flip-flops", &note), ("Flip-flop", &columns, None), rows, out)
}

fn write_latencies(latencies: &Latencies, out: &mut dyn Write) -> io::Result<()> {
    let (all, mut so_far) = (latencies.count(), 0);
    let rows = latencies.histogram().into_iter().map(|(low, high, count)| {
        so_far += count;
        let range = if low == high { low.to_string() } else { format!("{} to {}", Thousands(low), Thousands(high)) };
        (range, number(Thousands(count)) + &bar(count, all) + &bar(so_far, all))
    });
    let note = format!("The vectors from an upset to its first detection: {:.1} on average.", latencies.mean());
    write_table(("latency", "Latency", &note), ("Vectors", &["Upsets", "Share", "So far"], None), rows, out)
}

fn write_tests(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut gains: Vec<_> = (1..).zip(page.findings.gains()).collect();
    if gains.is_empty() {
        return Ok(());
    }
    gains.sort_by_key(|&(_, (_, adds))| std::cmp::Reverse(adds));
    let rows = gains.into_iter().map(|(turn, (test, adds))| {
        let vectors = if test.is_earlier_run { "earlier run".to_owned() } else { Thousands(test.vectors).to_string() };
        let cells =
            number(turn) + &number(vectors) + &number(Thousands(adds)) + &bar(adds, page.findings.statuses.len());
        (format!(r#"<span class="name">{}</span>"#, Text(&test.name)), cells)
    });
    let note = "The faults that each test detects and none before it did. The plot has the tests one after another.";
    write_table(("tests", "Tests", note), ("Test", &["Turn", "Vectors", "Adds", "Share"], None), rows, out)
}
