//! The rows of the long tables, as the type `Data` of the page's script.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::json;
use stuckat_netlist::Status;
use stuckat_reasons::Reason;

use super::Page;
use super::escape::InScript;
use super::modules::Modules;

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

pub(super) fn write(page: &Page<'_>, modules: &Modules<'_>, out: &mut dyn Write) -> io::Result<()> {
    let totals = &page.tally.totals;
    let shown = [Status::Detected { vector: 0 }, Status::Potential].map(|status| [status.name(), ""]);
    let escaped = totals.listed_reasons().map(|reason| [Status::Undetected.name(), reason.name()]);
    let proved = totals.listed_reasons().filter(|&reason| totals.potential_with_reason(reason) > 0);
    let proved = proved.map(|reason| [Status::Potential.name(), reason.name()]);
    let kinds: Vec<_> = shown.into_iter().chain(escaped).chain(proved).collect();
    write!(out, "{{\"kinds\":{}", json!(kinds))?;
    let kind_of = |(status, reason): (&Status, &Option<Reason>)| {
        kinds.iter().position(|&kind| kind == [status.name(), reason.map_or("", Reason::name)])
    };
    let vector = |status: &Status| if let Status::Detected { vector } = status { vector + 1 } else { 0 };
    let module_rows = modules.all.iter().map(|module| {
        let totals = &module.totals;
        (module.name, module.parent, totals.faults(), totals.detected, totals.potential, totals.untestable())
    });
    field("circuit", page.circuit.name(), out)?;
    field("names", List(page.faults.iter().map(|&fault| page.circuit.fault_name(fault).to_string())), out)?;
    field("kindOf", List(page.statuses.iter().zip(page.reasons).map(kind_of)), out)?;
    field("vectorOf", List(page.statuses.iter().map(vector)), out)?;
    field("moduleOf", &modules.of_faults, out)?;
    field("modules", List(module_rows), out)?;
    field("unknown", List(page.unknown_flip_flops.iter().map(|&net| page.circuit.net_name(net))), out)?;
    write!(out, "}}")
}
