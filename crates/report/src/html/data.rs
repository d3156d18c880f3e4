//! The rows of the long tables, as the type `Data` of the page's script.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::json;
use stuckat_netlist::{FaultModel, Status};
use stuckat_reasons::{Class, Reason};

use super::Page;
use super::escape::InScript;
use crate::Findings;
use crate::modules::Modules;

/// A list that is written as it is made, since there may be millions of faults.
struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn field(name: &str, value: impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, ",\n\"{name}\":")?;
    Ok(serde_json::to_writer(InScript(out), &value)?)
}

/// How many of the faults the page lists. Every upset of a long test would be more than a browser can take.
pub(super) fn listed(findings: &Findings) -> usize {
    const MOST_UPSETS: usize = 200_000;
    findings.statuses.len().min(if findings.faults.model() == FaultModel::Upset { MOST_UPSETS } else { usize::MAX })
}

pub(super) fn write(page: &Page<'_>, modules: &Modules<'_>, out: &mut dyn Write) -> io::Result<()> {
    let totals = &page.tally.totals;
    let shown = [Status::Detected { vector: 0 }, Status::Potential].map(|status| [status.name(), ""]);
    let escaped = totals.listed_reasons().map(|reason| [Status::Undetected.name(), reason.name()]);
    let proved = totals.listed_reasons().filter(|&reason| totals.potential_with_reason(reason) > 0);
    let proved = proved.map(|reason| [Status::Potential.name(), reason.name()]);
    let (findings, rows) = (page.findings, 0..listed(page.findings));
    let mut kinds: Vec<Vec<&str>> = shown.into_iter().chain(escaped).chain(proved).map(Vec::from).collect();
    if findings.has_alarms {
        let with_classes = |kind: &Vec<&'static str>| {
            Class::ALL.iter().map(|class| [&kind[..], &[class.name()]].concat()).collect::<Vec<_>>()
        };
        kinds = kinds.iter().flat_map(with_classes).collect();
    }
    write!(out, "{{\"kinds\":{}", json!(kinds))?;

    let kind_of = |row: usize| {
        let words = [findings.statuses[row].name(), findings.reasons[row].map_or("", Reason::name)];
        kinds.iter().position(|kind| kind[..2] == words && kind.get(2).copied() == findings.class(row).map(Class::name))
    };
    let vector = |status: &Status| if let Status::Detected { vector } = status { vector + 1 } else { 0 };
    let module_rows = modules.all.iter().map(|module| {
        let totals = &module.totals;
        (module.name, module.parent, totals.faults(), totals.detected, totals.potential, totals.untestable())
    });
    field("circuit", page.circuit.name(), out)?;
    field(
        "names",
        List(rows.clone().map(|row| page.circuit.any_fault_name(findings.faults.get(row)).to_string())),
        out,
    )?;
    field("kindOf", List(rows.clone().map(kind_of)), out)?;
    field("vectorOf", List(findings.statuses[rows.clone()].iter().map(vector)), out)?;
    field("moduleOf", &modules.of_faults[rows], out)?;
    field("modules", List(module_rows), out)?;
    field("unknown", List(page.unknown_flip_flops.iter().map(|&net| page.circuit.net_name(net))), out)?;
    write!(out, "}}")
}
