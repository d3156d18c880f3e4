//! The page that `--html` writes. Its figures and its plot are plain HTML; a script fills in the long tables.

mod campaign;
mod curve;
mod data;
mod escape;

mod scope;
mod unknown;

use std::io::{self, Write};

use stuckat_netlist::{Circuit, FaultModel, NetId, Status};
use stuckat_reasons::{Class, Reason, Totals};

use self::curve::Curve;
use self::escape::Text;

pub use self::scope::{ClockFaults, SearchEnd};
use crate::description::size;
use crate::modules::Modules;
use crate::numbers::{Thousands, counted, share};
use crate::summary::in_words;
use crate::{Findings, Tally};

/// The browser itself then refuses any request.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// The files share one scope, and each may use those before it.
const SCRIPT: &str = concat!(
    include_str!("script/text.js"),
    include_str!("script/address.js"),
    include_str!("script/rows.js"),
    include_str!("script/table.js"),
    include_str!("script/faults.js"),
    include_str!("script/modules.js"),
    include_str!("script/unknown.js"),
    include_str!("script/main.js"),
);

/// What the page shows.
#[derive(Clone, Copy, Debug)]
pub struct Page<'a> {
    /// The circuit that names the faults.
    pub circuit: &'a Circuit,
    /// The length of the test.
    pub vectors: usize,
    /// What is known of each fault.
    pub findings: &'a Findings,
    /// Their totals.
    pub tally: Tally<'a>,
    /// The flip-flops that were X at every vector.
    pub unknown_flip_flops: &'a [NetId],
    /// The clock, if the netlist has one whose faults are not among those.
    pub clock_faults: Option<ClockFaults<'a>>,
    /// Why the search stopped, if the test was generated.
    pub search_end: Option<SearchEnd>,
    /// How the run was set up, such as `full scan`.
    pub conditions: &'a [String],
}

/// Writes one page that needs no other file and no network. Its size follows the faults, not the vectors.
pub fn write_html(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (name, version) = (Text(page.circuit.name()), env!("CARGO_PKG_VERSION"));
    let facts = [&[size(page.circuit), counted(page.vectors, "vector")], page.conditions].concat().join(" · ");
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="stuckat {version}">
<link rel="icon" href="data:,">
<title>{name}: fault coverage</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>Fault coverage of {name}</h1>
<p class="quiet">{facts}</p>
"#,
        style = include_str!("page.css"),
        facts = Text(&facts),
    )?;
    let (statuses, vectors) = on_one_axis(page.findings);
    let (curve, modules) = (Curve::new(&statuses, vectors), Modules::new(page.circuit, page.findings));
    unknown::write_warning(page, out)?;
    write_figures(&page.tally.totals, page.findings, out)?;
    campaign::write_notes(page, out)?;
    for (id, note) in [("stopped", scope::search_note(page)), ("clock", scope::clock_note(page))] {
        note.map_or(Ok(()), |note| writeln!(out, r#"<p id="{id}">{note}</p>"#))?;
    }
    write_totals(&page.tally, out)?;
    campaign::write_sections(page, out)?;
    // Upsets strike all through a test, so their curve would only show the time going by.
    if page.findings.faults.model() != FaultModel::Upset {
        writeln!(out, "<h2>Coverage against vectors</h2>\n<p id=\"last\">{}</p>", curve.in_words())?;
        curve.write_svg(out)?;
    }
    write_reasons(page, out)?;
    let module_note = if modules.is_flat() {
        "The circuit's names have no hierarchy, so it is one module."
    } else {
        "A module's counts include the modules inside it. Choose one to list its faults; the arrow keys move \
         among them. One whose faults are all untestable has no coverage (n/a)."
    };
    writeln!(out, "<h2>Coverage by module</h2>\n<p>{module_note}</p>\n<div id=\"modules\"></div>")?;
    unknown::write_section(page, out)?;
    if data::listed(page.findings) < page.findings.statuses.len() {
        let first = counted(data::listed(page.findings), "upset");
        writeln!(out, "<p>The table below has only the first {first}. <code>--status</code> writes them all.</p>")?;
    }
    out.write_all(include_bytes!("faults.html"))?;
    out.write_all(br#"<script type="application/json" id="data">"#)?;
    data::write(page, &modules, out)?;
    write!(out, "</script>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n")
}

/// Writes the page's plot as an image of its own, which may also stand inside somebody else's page.
pub fn write_plot(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let (statuses, vectors) = on_one_axis(findings);
    writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" class="stuckat-plot" width="720" height="312">"#)?;
    writeln!(out, "<style>\n{}</style>", include_str!("plot.css"))?;
    writeln!(out, r#"<svg x="50" y="14" width="640" height="240">"#)?;
    Curve::new(&statuses, vectors).write_svg(out)?;
    writeln!(out, "</svg></svg>")
}

/// The statuses, with each test's vectors counted on from those of the tests before it.
fn on_one_axis(findings: &Findings) -> (Vec<Status>, usize) {
    let (mut firsts, mut vectors) = (Vec::new(), 0);
    for test in &findings.tests {
        firsts.push(vectors as u32);
        vectors += test.vectors;
    }
    let moved = |(row, &status): (usize, _)| match (status, findings.test_of.get(row)) {
        (Status::Detected { vector }, Some(&test)) => {
            Status::Detected { vector: vector.saturating_add(firsts[test as usize]) }
        }
        _ => status,
    };
    (findings.statuses.iter().enumerate().map(moved).collect(), vectors)
}

fn write_figures(totals: &Totals, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<dl class="figures">"#)?;
    let of_alarms = findings.classes().map(|classes| {
        let caught = classes.count(Class::DangerousDetected);
        [
            ("Diagnostic coverage", caught, classes.dangerous(), "dangerous faults ring an alarm"),
            ("Pessimistic", caught, classes.maybe_dangerous(), "with the unobserved as dangerous"),
        ]
    });
    let of_outputs = [
        ("Fault coverage", totals.detected, totals.faults(), "faults are detected"),
        ("Test coverage", totals.detected, totals.testable(), "without the untestable"),
        ("Potential coverage", totals.detected + totals.potential, totals.faults(), "with those seen as X"),
    ];
    for (title, part, whole, note) in of_alarms.into_iter().flatten().chain(of_outputs) {
        let (share, part, whole) = (share(part, whole), Thousands(part), Thousands(whole));
        writeln!(out, "<div><dt>{title}</dt><dd><b>{share}</b> {part} of {whole} {note}</dd></div>")?;
    }
    writeln!(out, "</dl>")
}

fn write_totals(tally: &Tally<'_>, out: &mut dyn Write) -> io::Result<()> {
    let titles = ["Faults", "Detected", "Potential", "Undetected", "Untestable", "Coverage", "Test cov."];
    let titles = titles.map(|title| format!(r#"<th class="number">{title}</th>"#)).concat();
    writeln!(out, "<table id=\"totals\">\n<tr><th>Fault list</th>{titles}</tr>")?;
    for (kind, totals) in tally.lists() {
        let counts = [totals.faults(), totals.detected, totals.potential, totals.undetected(), totals.untestable()];
        let shares = [totals.faults(), totals.testable()].map(|whole| share(totals.detected, whole));
        let cells = counts.iter().map(|&count| Thousands(count).to_string()).chain(shares);
        let cells: String = cells.map(|cell| format!(r#"<td class="number">{cell}</td>"#)).collect();
        writeln!(out, r#"<tr><th scope="row">{kind}</th>{cells}</tr>"#)?;
    }
    writeln!(out, "</table>")
}

fn write_reasons(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    let totals = &page.tally.totals;
    writeln!(out, "<h2>Why faults escaped</h2>\n<table id=\"reasons\">")?;
    writeln!(
        out,
        r#"<tr><th>Reason</th><th class="number">Faults</th><th class="number">Share</th><th>What to do</th></tr>"#
    )?;
    let with_reasons = totals.undetected() + totals.potential_with_reason(Reason::Redundant);
    for reason in totals.listed_reasons() {
        let advice = match reason {
            Reason::NoPath => "Untestable. Remove the logic, or bring it to an output.",
            Reason::Tied => "Untestable from this start state. Check the ties and the reset.",
            Reason::Redundant => "Untestable from this start state. No test needs to aim at them.",
            Reason::Latent => "It may yet show. Make the test longer, or read that storage out.",
            Reason::Masked => "Nothing. The circuit overwrote it, or it struck an X.",
            _ if unknown::may_hide_faults(page) => {
                "First bring the flip-flops out of X, with a reset or <code>--init-undeclared 0</code>."
            }
            Reason::NeverExcited => "Add vectors that drive the line to the other value.",
            _ => "Add vectors that carry the difference to an output.",
        };
        let (name, words, count) = (reason.name(), in_words(reason), totals.with_reason(reason));
        let (share, count) = (share(count, with_reasons), Thousands(count));
        writeln!(
            out,
            r##"<tr><th scope="row"><a href="#show={name}" data-show="{name}">{words}</a></th><td class="number">{count}</td><td class="bar" style="--share:{share}">{share}</td><td>{advice}</td></tr>"##
        )?;
    }
    writeln!(out, "</table>")
}
