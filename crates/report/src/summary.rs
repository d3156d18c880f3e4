//! The lines that a command prints when it is done.

use stuckat_reasons::Reason;

use crate::description::{circuit_row, table};
use crate::numbers::{Thousands, counted, percent};
use crate::{SimReport, Tally};

pub(crate) fn in_words(reason: Reason) -> &'static str {
    match reason {
        Reason::NoPath => "no path to an output",
        Reason::Tied => "tied to a constant",
        Reason::NeverExcited => "never excited",
        Reason::NeverObserved => "excited but never observed",
        Reason::Redundant => "proved redundant",
        Reason::Latent => "latent: some storage still differs",
        Reason::Masked => "masked: no trace is left",
        other => other.name(),
    }
}

/// The counts, the reasons and the coverage.
pub fn tally_summary(tally: &Tally<'_>) -> String {
    let totals = &tally.totals;
    let (detected, faults) = (totals.detected, totals.faults());
    let of_all = format!("{} of {} {}", Thousands(detected), Thousands(faults), tally.kind);
    let of_potential = match totals.potential_with_reason(Reason::Redundant) {
        0 => String::new(),
        count => format!(", of which {} {} (untestable)", Thousands(count), in_words(Reason::Redundant)),
    };
    let mut rows = vec![
        ("Detected", format!("{} faults", of_all.trim_end())),
        ("Potential", Thousands(totals.potential).to_string() + &of_potential),
        ("Undetected", Thousands(totals.undetected()).to_string()),
    ];
    if totals.has_reasons() && totals.undetected() > 0 {
        let width = Thousands(totals.undetected()).to_string().len();
        rows.extend(totals.listed_reasons().map(|reason| {
            let count = totals.with_reason(reason) - totals.potential_with_reason(reason);
            let note = if reason.is_untestable() { " (untestable)" } else { "" };
            ("", format!("{:>width$} {}{note}", Thousands(count), in_words(reason)))
        }));
    }
    let [coverage, with_potential] = [detected, detected + totals.potential].map(|part| percent(part, faults));
    rows.push(("Coverage", format!("{coverage} fault coverage ({with_potential} with potential)")));
    if totals.has_reasons() {
        let (coverage, untestable) = (percent(detected, totals.testable()), Thousands(totals.untestable()));
        rows.push(("", format!("{coverage} test coverage (without the {untestable} untestable)")));
    }
    rows.extend(tally.other.map(|(kind, other)| {
        let [coverage, test_coverage] = [other.faults(), other.testable()].map(|whole| percent(other.detected, whole));
        let [detected, faults] = [other.detected, other.faults()].map(Thousands);
        let text = format!("{detected} of {faults} detected: {coverage} fault coverage, {test_coverage} test coverage");
        (if kind == "collapsed" { "Collapsed" } else { "Uncollapsed" }, text)
    }));
    table(&rows)
}

/// The lines that `sim` prints.
pub fn sim_summary(report: &SimReport<'_>) -> String {
    let run = [report.scheme_used().to_owned(), counted(report.threads, "thread"), report.simd.to_string()].join(", ");
    table(&[circuit_row(report.circuit), ("Vectors", Thousands(report.vectors).to_string())])
        + &tally_summary(&report.tally)
        + &table(&[("Time", format!("{:.3} s ({run})", report.total_time.as_secs_f64()))])
}
