use serde_json::{Map, Value, json};

use crate::SimReport;

/// The `format` of every JSON report. Keys may be added without changing it.
pub const JSON_FORMAT: u32 = 1;

/// The object that `sim --json` writes.
pub fn sim_json(report: &SimReport<'_>) -> Value {
    let counts = report.counts();
    let ends = [("total", report.total_time), ("read", report.read_time)];
    let times = ends.iter().chain(&report.outcome.phases);
    let seconds: Map<_, _> = times.map(|(phase, time)| (phase.to_string(), time.as_secs_f64().into())).collect();
    let statistics: Map<_, _> =
        report.outcome.statistics.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    json!({
        "format": JSON_FORMAT,
        "circuit": report.circuit.name(),
        "vectors": report.vectors,
        "faults": counts.faults(),
        "fault_list": report.fault_kind,
        "detected": counts.detected,
        "potential": counts.potential,
        "undetected": counts.undetected,
        "coverage": counts.coverage(),
        "potential_coverage": counts.potential_coverage(),
        "scheme": report.scheme_used(),
        "executor": report.executor,
        "threads": report.threads,
        "simd": report.simd.name(),
        "seconds": seconds,
        "statistics": statistics,
    })
}
