//! Compares the good circuit's responses with those that a test expects.

use stuckat_netlist::{Circuit, Logic, Vectors};
use stuckat_report::Thousands;

use super::error::tell;

/// Tells the user what differs. Gives false if an expected 0 or 1 met the opposite value.
pub(super) fn check_responses(circuit: &Circuit, expected: &Vectors, found: &Vectors) -> bool {
    let report = |label, is_unknown: bool, verb| {
        let rows = (0..expected.len())
            .filter(|&vector| expected.packed_rows(vector..vector + 1) != found.packed_rows(vector..vector + 1));
        let mut differences = rows.flat_map(|vector| {
            let pairs = expected.row(vector).zip(found.row(vector)).enumerate();
            pairs
                .filter(move |&(_, (want, got))| want != Logic::X && got != want && (got == Logic::X) == is_unknown)
                .map(move |rest| (vector, rest))
        });
        let Some((vector, (output, (want, got)))) = differences.next() else { return true };
        let (name, count) = (circuit.net_name(circuit.outputs()[output]), Thousands(1 + differences.count()));
        let first = format!("at vector {}, output `{name}` is {got} but {want} is expected", vector + 1);
        tell(label, format!("{first} (expected values that {verb}: {count})"));
        false
    };
    report("warning", true, "are X in the good circuit");
    report("error", false, "the good circuit contradicts")
}
