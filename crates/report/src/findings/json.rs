//! The keys for fault models, classes, samples, tests and modules.

use serde_json::{Map, Value, json};
use stuckat_netlist::{Circuit, Counts, FaultModel};
use stuckat_reasons::{Class, Classes, Reason, Totals};

use super::{Findings, Latencies, weakest_storage};
use crate::json::counts;
use crate::modules::Modules;

/// Adds the keys that apply to the object of `sim --json`.
pub fn add_findings(circuit: &Circuit, findings: &Findings, json: &mut Value) {
    let has_upsets = findings.faults.model() == FaultModel::Upset;
    json["fault_model"] = findings.faults.model().name().into();
    if let Some(wanted) = findings.detections {
        let (count, faults) = (findings.fully_detected(wanted), findings.statuses.len());
        json["n_detect"] =
            json!({"detections": wanted, "detected": count, "coverage": count as f64 / faults.max(1) as f64});
    }
    if let Some(sample) = findings.sample {
        json["sample"] = json!({"population": sample.population, "seed": sample.seed});
        json["coverage_interval"] =
            json!(sample.interval(Counts::of(&findings.statuses).detected, findings.statuses.len()));
    }
    findings.classes().inspect(|classes| add_classes(classes, json));
    if findings.tests.len() > 1 {
        let tests = findings.gains().into_iter().map(|(test, adds)| {
            json!({"test": test.name, "vectors": (!test.is_earlier_run).then_some(test.vectors), "adds": adds})
        });
        json["tests"] = tests.collect();
    }
    let counts_of = |name: &str, totals: &Totals| {
        let mut row = json!({"name": name});
        row.as_object_mut()
            .into_iter()
            .for_each(|row| row.extend(counts(totals).as_object().cloned().unwrap_or_default()));
        for reason in [Reason::Latent, Reason::Masked].into_iter().filter(|_| has_upsets) {
            row[reason.name()] = totals.with_reason(reason).into();
        }
        row
    };
    if has_upsets {
        json["latency"] = Latencies::of(findings).map_or(Value::Null, |latencies| {
            let [median, ninetieth, max] = [50, 90, 100].map(|percent| latencies.percentile(percent));
            json!({"mean": latencies.mean(), "median": median, "percentile_90": ninetieth, "max": max})
        });
        let rows = weakest_storage(findings).into_iter().map(|storage| {
            let mut row = counts_of(circuit.net_name(storage.net), &storage.totals);
            row["mean_latency"] = storage.mean_latency().into();
            row
        });
        json["flip_flops"] = rows.collect();
    }
    let modules = Modules::new(circuit, findings).all.into_iter().map(|module| {
        let mut row = counts_of(module.name, &module.totals);
        row["level"] = module.level.into();
        if findings.has_alarms {
            add_classes(&module.classes, &mut row);
        }
        row
    });
    json["modules"] = modules.collect();
}

fn add_classes(classes: &Classes, json: &mut Value) {
    let counts: Map<_, _> =
        Class::ALL.iter().map(|&class| (class.name().into(), classes.count(class).into())).collect();
    json["classes"] = counts.into();
    json["diagnostic_coverage"] = classes.diagnostic_coverage().into();
    json["pessimistic_diagnostic_coverage"] = classes.pessimistic_diagnostic_coverage().into();
}
