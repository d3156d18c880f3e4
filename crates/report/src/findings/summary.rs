//! The summary's lines about classes, samples, upsets, tests and modules.

use stuckat_netlist::{Circuit, Counts};
use stuckat_reasons::{Class, Classes, Reason};

use super::{Findings, Latencies, weakest_storage};
use crate::description::table;
use crate::modules::Modules;
use crate::numbers::{Thousands, counted, percent, share};

const MOST_MODULES: usize = 12;
const MOST_FLIP_FLOPS: usize = 3;

/// Lines under one label.
fn section(label: &str, lines: impl IntoIterator<Item = String>) -> String {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    table(&labels.zip(lines).collect::<Vec<_>>())
}

/// The count of each class, and the diagnostic coverage.
pub fn classes_summary(classes: &Classes) -> String {
    let count = |class| Thousands(classes.count(class));
    let width = Class::ALL.iter().map(|&class| count(class).to_string().len()).max().unwrap_or(0);
    let [coverage, pessimistic] = [classes.dangerous(), classes.maybe_dangerous()]
        .map(|whole| share(classes.count(Class::DangerousDetected), whole));
    section("Classes", Class::ALL.iter().map(|&class| format!("{:>width$} {}", count(class), class.name())))
        + &section(
            "Diagnostic",
            [format!("{coverage} diagnostic coverage ({pessimistic} with the unobserved as dangerous)")],
        )
}

/// The lines that follow the coverage, where they apply.
pub fn findings_summary(circuit: &Circuit, findings: &Findings) -> String {
    let faults = findings.statuses.len();
    let n_detect = findings.detections.map(|wanted| {
        let (count, times) = (findings.fully_detected(wanted), counted(wanted as usize, "vector"));
        format!("{} of the faults are detected at {times} or more ({})", Thousands(count), percent(count, faults))
    });
    let sample = findings.sample.map(|sample| {
        let [low, high] = sample.interval(Counts::of(&findings.statuses).detected, faults).map(|end| 100.0 * end);
        let [drawn, population] = [faults, sample.population].map(Thousands);
        format!(
            "{drawn} of {population} faults, with seed {}: {low:.2}% to {high:.2}% with 95% confidence",
            sample.seed
        )
    });
    let latency = Latencies::of(findings).map(|latencies| {
        let [median, ninetieth, most] = [50, 90, 100].map(|percent| Thousands(latencies.percentile(percent)));
        format!("half show within {median} vectors, nine tenths within {ninetieth}, and all within {most}")
    });
    let weakest = weakest_storage(findings).into_iter().take(MOST_FLIP_FLOPS).map(|storage| {
        let ([detected, ..], upsets) = (storage.fates(), storage.totals.faults());
        let name = circuit.net_name(storage.net).escape_debug();
        format!("{name}: {} of {} fail", percent(detected, upsets), counted(upsets, "upset"))
    });
    let tests = findings.gains().into_iter().map(|(test, adds)| format!("{} adds {}", test.name, Thousands(adds)));
    [
        section("N-detect", n_detect),
        section("Sample", sample),
        findings.classes().as_ref().map(classes_summary).unwrap_or_default(),
        section("Latency", latency),
        section("Weakest", weakest),
        section("Tests", tests),
        section("Modules", module_lines(&Modules::new(circuit, findings), findings.has_alarms)),
    ]
    .concat()
}

/// The largest modules of the first level that has several.
fn module_lines(modules: &Modules<'_>, has_alarms: bool) -> Vec<String> {
    let at_level = |level| modules.all.iter().filter(move |module| module.level == level);
    let level = (1..).find(|&level| at_level(level).count() != 1 || at_level(level + 1).count() == 0).unwrap_or(1);
    let mut shown: Vec<_> = at_level(level).collect();
    shown.sort_by_key(|module| (std::cmp::Reverse(module.totals.faults()), module.name));
    let lines = shown.iter().take(MOST_MODULES).map(|module| {
        let (totals, name) = (&module.totals, module.name.escape_debug());
        let [detected, faults] = [totals.detected, totals.faults()].map(Thousands);
        let mut line = format!("{name}: {detected} of {faults} detected ({})", percent(detected.0, faults.0));
        for reason in [Reason::Latent, Reason::Masked].into_iter().filter(|&reason| totals.with_reason(reason) > 0) {
            line += &format!(", {} {}", percent(totals.with_reason(reason), faults.0), reason.name());
        }
        if has_alarms {
            let coverage = share(module.classes.count(Class::DangerousDetected), module.classes.dangerous());
            line += &format!(", {coverage} diagnostic coverage");
        }
        line
    });
    let rest =
        shown.len().checked_sub(MOST_MODULES + 1).map(|more| format!("and {} more, in --json", Thousands(more + 1)));
    lines.chain(rest).collect()
}
