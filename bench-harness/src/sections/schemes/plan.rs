//! Which rows are measured. A new scheme gets its own from the registry.

use anyhow::{Result, ensure};
use stuckat::Scheme;

use super::copies::Copies;
use crate::{Context, Workload};

/// The papers' circuits. The whole table on all of them would take many times as long.
const CIRCUITS: [(&str, Extent); 7] = [
    ("s9234", Extent::Everything),
    ("s13207", Extent::Only(&["fault-list"])),
    ("s15850", Extent::Only(&["fault-list"])),
    ("s35932", Extent::Only(&["fault-list", "dynamic"])),
    ("s38417", Extent::Headline),
    ("s38584", Extent::Headline),
    ("s38584.1", Extent::Only(&["fault-list", "dynamic"])),
];

/// Forms of `dynamic`, which have tables of their own.
pub(super) const VARIANTS: [&str; 2] = ["dynamic-ahead", "dynamic-private"];
/// Names that divide nothing in a way of their own.
pub(super) const NOT_DIVISIONS: [&str; 2] = ["serial", "auto"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Every scheme and executor, and more threads than cores.
    Everything,
    /// Every scheme but the variants, with the most samples.
    Headline,
    Only(&'static [&'static str]),
}

/// Rows that are sampled back to back, so that their ratios suffer least from a drift in the machine's speed.
pub(super) struct Series {
    pub(super) scheme: &'static dyn Scheme,
    pub(super) restarts: bool,
    /// Each row's executor and threads.
    pub(super) rows: Vec<(&'static str, usize)>,
    pub(super) is_headline: bool,
}

pub(super) fn circuits(context: &Context) -> Result<Vec<(Workload, Extent)>> {
    let are_chosen = !context.options.circuits.is_empty();
    let mut circuits: Vec<(Workload, Extent)> = Vec::new();
    for (index, workload) in context.workloads(&CIRCUITS.map(|(name, _)| name))?.into_iter().enumerate() {
        if circuits.iter().any(|(other, _)| other.name == workload.name) {
            // Benchmarks of one size have one stand-in.
            ensure!(workload.is_stand_in, "two circuits have the name {}", workload.name);
        } else {
            circuits.push((workload, if are_chosen { Extent::Everything } else { CIRCUITS[index].1 }));
        }
    }
    Ok(circuits)
}

pub(super) fn schemes(context: &Context) -> impl Iterator<Item = &'static dyn Scheme> {
    let chosen = &context.options.schemes;
    stuckat::schemes()
        .iter()
        .copied()
        .filter(|scheme| chosen.is_empty() || chosen.iter().any(|name| name == scheme.name()))
}

pub(super) fn executors(context: &Context) -> Vec<&'static str> {
    let (mut names, chosen) = (stuckat::executor_names().to_vec(), &context.options.executors);
    let place = |name: &&str| chosen.iter().position(|other| other == name);
    names.retain(|name| chosen.is_empty() || place(name).is_some());
    names.sort_by_key(place);
    names
}

pub(super) fn series(context: &Context, extent: Extent) -> Vec<Series> {
    let (options, executors, cores) = (&context.options, executors(context), context.machine.cores.max(2));
    let mut threads = context.threads();
    threads.retain(|&count| count <= cores || extent == Extent::Everything || !options.threads.is_empty());
    let widest = threads.iter().copied().rfind(|&count| count <= cores).unwrap_or(1);
    let is_wanted = |scheme: &&dyn Scheme| match extent {
        _ if !options.schemes.is_empty() => true,
        Extent::Everything => true,
        Extent::Headline => !VARIANTS.contains(&scheme.name()),
        Extent::Only(names) => names.contains(&scheme.name()),
    };
    let mut all = Vec::new();
    for scheme in schemes(context).filter(is_wanted) {
        let mut counts = if scheme.name() == "serial" { vec![1] } else { threads.clone() };
        if scheme.name() == "dynamic-ahead" {
            // The paper gives the good circuit a thread on top of those that it counts.
            counts.extend(threads.iter().filter(|&&count| count <= cores).map(|count| count + 1));
            counts.sort_unstable();
            counts.dedup();
        }
        let mut rows: Vec<_> = counts.iter().map(|&count| (executors[0], count)).collect();
        let is_division = !NOT_DIVISIONS.contains(&scheme.name());
        let is_headline = extent == Extent::Headline && is_division;
        if scheme.name() == "test-sequence" {
            all.push(Series { scheme, restarts: true, rows: rows.clone(), is_headline });
        }
        if extent == Extent::Everything && is_division {
            rows.extend(executors[1..].iter().map(|&executor| (executor, widest)));
        }
        all.push(Series { scheme, restarts: false, rows, is_headline });
    }
    if widest > 1 && !matches!(extent, Extent::Only(_)) {
        let rows = vec![(executors[0], 1), (executors[0], widest)];
        all.push(Series { scheme: &Copies, restarts: false, rows, is_headline: extent == Extent::Headline });
    }
    // Whatever the user chose, S needs a fast serial run of each test to be set against.
    for restarts in [false, true] {
        let of_test = || all.iter().filter(|series| series.restarts == restarts);
        let is_fast = |series: &Series| ["serial", "fault-list"].contains(&series.scheme.name());
        if let Some(scheme) =
            stuckat::scheme_named("serial").filter(|_| of_test().count() > 0 && !of_test().any(is_fast))
        {
            all.push(Series { scheme, restarts, rows: vec![(executors[0], 1)], is_headline: false });
        }
    }
    all
}
