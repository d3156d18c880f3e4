use std::collections::BTreeMap;
use std::fmt;

use stuckat_netlist::{Circuit, Driver, NetId, NetRole};

use crate::SimReport;

/// Displays a number with commas between its thousands.
#[derive(Clone, Copy, Debug)]
pub struct Thousands(pub usize);

impl fmt::Display for Thousands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = self.0.to_string();
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        f.pad(&digits)
    }
}

/// A share with two decimals, which shows 100.00% only when nothing is missing.
pub fn percent(part: usize, whole: usize) -> String {
    let share = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{:.2}%", if part < whole { share.min(99.99) } else { share })
}

fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", Thousands(count), if count == 1 { "" } else { "s" })
}

fn size(circuit: &Circuit) -> String {
    let parts = [
        counted(circuit.inputs().len(), "input"),
        counted(circuit.outputs().len(), "output"),
        counted(circuit.flip_flops().len(), "flip-flop"),
        counted(circuit.gate_count(), "gate"),
    ];
    format!("{}: {}", circuit.name().escape_debug(), parts.join(", "))
}

fn table(rows: &[(&str, String)]) -> String {
    rows.iter().map(|(label, text)| format!("{label:<12}{text}\n")).collect()
}

/// The lines that `sim` prints.
pub fn sim_summary(report: &SimReport<'_>) -> String {
    let counts = report.counts();
    let (faults, with_potential) = (counts.faults(), counts.detected + counts.potential);
    let detected = format!("{} of {} {} faults", Thousands(counts.detected), Thousands(faults), report.fault_kind);
    let run = [report.scheme_used().to_owned(), counted(report.threads, "thread"), report.simd.to_string()].join(", ");
    table(&[
        ("Circuit", size(report.circuit)),
        ("Vectors", Thousands(report.vectors).to_string()),
        ("Detected", detected),
        ("Potential", Thousands(counts.potential).to_string()),
        ("Undetected", Thousands(counts.undetected).to_string()),
        (
            "Coverage",
            format!("{} ({} with potential)", percent(counts.detected, faults), percent(with_potential, faults)),
        ),
        ("Time", format!("{:.3} s ({run})", report.total_time.as_secs_f64())),
    ])
}

/// The lines that `info` prints.
pub fn circuit_description(circuit: &Circuit) -> String {
    let mut kinds: BTreeMap<Driver, usize> = BTreeMap::new();
    let is_counted = |&net: &NetId| {
        circuit.is_logic_gate(net) || (circuit.driver(net) == Driver::Undriven && circuit.role(net) != NetRole::Inner)
    };
    circuit.nets().filter(is_counted).for_each(|net| *kinds.entry(circuit.driver(net)).or_default() += 1);
    let gates = kinds
        .iter()
        .filter(|(kind, _)| kind.is_gate())
        .map(|(kind, &count)| format!("{} {}", Thousands(count), kind.name()));
    let wires = || circuit.nets().filter(|&net| matches!(circuit.role(net), NetRole::Wire | NetRole::Alias));
    let readers = || wires().map(|net| circuit.readers(net).len());
    let nets = format!(
        "{} ({} undriven, {} unread), with up to {}",
        Thousands(wires().count()),
        Thousands(kinds.get(&Driver::Undriven).copied().unwrap_or(0)),
        Thousands(readers().filter(|&count| count == 0).count()),
        counted(readers().max().unwrap_or(0), "reader"),
    );
    let [collapsed, all] = [circuit.collapsed_faults().len(), circuit.all_faults().len()].map(Thousands);
    table(&[
        ("Circuit", size(circuit)),
        ("Gates", gates.reduce(|list, kind| list + ", " + &kind).unwrap_or_else(|| "none".to_owned())),
        ("Depth", counted(circuit.depth(), "gate")),
        ("Nets", nets),
        ("Faults", format!("{collapsed} collapsed, {all} uncollapsed")),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_commas_between_thousands() {
        let shown = [0, 999, 1000, 31_180, 1_234_567].map(|number| Thousands(number).to_string());
        assert_eq!(shown, ["0", "999", "1,000", "31,180", "1,234,567"]);
    }

    #[test]
    fn one_missing_fault_is_never_rounded_up_to_all() {
        assert_eq!([percent(999_999, 1_000_000), percent(7, 7), percent(0, 0)], ["99.99%", "100.00%", "0.00%"]);
    }
}
