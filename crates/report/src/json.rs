use serde_json::{Map, Value, json};
use stuckat_reasons::Totals;

use crate::SimReport;

/// The `format` of every JSON report. Keys may be added without changing it.
pub const JSON_FORMAT: u32 = 1;

pub(crate) fn counts(totals: &Totals) -> Value {
    json!({
        "faults": totals.faults(),
        "detected": totals.detected,
        "potential": totals.potential,
        "undetected": totals.undetected(),
        "untestable": totals.untestable(),
        "unresolved": totals.unresolved(),
        "coverage": totals.coverage(),
        "potential_coverage": (totals.detected + totals.potential) as f64 / totals.faults().max(1) as f64,
        "test_coverage": totals.test_coverage(),
    })
}

/// The object that `sim --json` writes.
pub fn sim_json(report: &SimReport<'_>) -> Value {
    let (outcome, totals) = (report.outcome, &report.tally.totals);
    let (before, after) =
        ([("total", report.total_time), ("read", report.read_time)], [("reasons", report.reasons_time)]);
    let times = before.iter().chain(&outcome.phases).chain(&after);
    let seconds: Map<_, _> = times.map(|(phase, time)| (phase.to_string(), time.as_secs_f64().into())).collect();
    let statistics: Map<_, _> = outcome.statistics.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    let reasons: Map<_, _> =
        totals.listed_reasons().map(|reason| (reason.name().into(), totals.with_reason(reason).into())).collect();
    let both_lists = report.tally.lists().filter(|_| report.tally.other.is_some());
    let parts = [
        json!({
            "format": JSON_FORMAT,
            "circuit": report.circuit.name(),
            "vectors": report.vectors,
            "fault_list": report.tally.kind,
        }),
        counts(totals),
        json!({"reasons": reasons}),
        both_lists.map(|(kind, totals)| (kind, counts(&totals))).collect(),
        json!({
            "scheme": report.scheme_used(),
            "engine": report.engine,
            "executor": report.executor,
            "threads": report.threads,
            "working_threads": outcome.working_threads,
            "simd": report.simd.name(),
            "seconds": seconds,
            "statistics": statistics,
        }),
    ];
    parts.iter().filter_map(Value::as_object).flatten().map(|(key, value)| (key, value.clone())).collect()
}
