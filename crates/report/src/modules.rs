//! The modules of a flattened circuit, as its names tell them.

use std::collections::HashMap;

use stuckat_netlist::{Circuit, Line, NetRole};
use stuckat_reasons::{Class, Classes, Totals};

use crate::Findings;

/// Deeper modules count as their ancestor, so that one long name cannot fill the page.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, Default)]
pub(crate) struct Module<'a> {
    pub(crate) name: &'a str,
    /// An earlier module. The first is the whole circuit, and its own parent.
    pub(crate) parent: usize,
    /// With the modules inside it.
    pub(crate) totals: Totals,
    pub(crate) classes: Classes,
    /// How many modules hold it.
    pub(crate) level: usize,
}

pub(crate) struct Modules<'a> {
    pub(crate) all: Vec<Module<'a>>,
    pub(crate) of_faults: Vec<u32>,
}

impl<'a> Modules<'a> {
    pub(crate) fn new(circuit: &'a Circuit, findings: &Findings) -> Self {
        let mut all = vec![Module::default()];
        let (mut places, mut of_faults) = (HashMap::new(), Vec::with_capacity(findings.statuses.len()));
        // Neighbours in a list mostly have one owner.
        let (mut last_owner, mut place) = ("", 0);
        for (row, fault) in findings.faults.carriers().iter().enumerate() {
            let owner = owner_name(circuit, fault.line);
            if std::mem::replace(&mut last_owner, owner) != owner {
                place = paths(owner).fold(0, |parent: usize, name| {
                    *places.entry(name).or_insert_with(|| {
                        all.push(Module { name, parent, level: all[parent].level + 1, ..Module::default() });
                        all.len() - 1
                    })
                });
            }
            all[place].totals.add(findings.statuses[row], findings.reasons[row], 1);
            findings.class(row).inspect(|&class| all[place].classes.add(class, 1));
            of_faults.push(place as u32);
        }
        for place in (1..all.len()).rev() {
            let Module { parent, totals, classes, .. } = all[place];
            all[parent].totals += totals;
            Class::ALL.iter().for_each(|&class| all[parent].classes.add(class, classes.count(class)));
        }
        Self { all, of_faults }
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.all.len() == 1
    }
}

/// The name of the line's net, or of its cell if it is a pin.
fn owner_name(circuit: &Circuit, line: Line) -> &str {
    let net = circuit.net_of(line);
    let name = circuit.net_name(net);
    match (circuit.role(net), circuit.pins(net)) {
        (NetRole::Pin, _) => name.rsplit_once('/').map_or(name, |(cell, _)| cell),
        (NetRole::Branch, &[source]) => circuit.net_name(source),
        _ => name,
    }
}

/// The modules that hold a name, from the outermost in. A dot divides as a slash does, since synthesis tools flatten
/// with it, but not before a digit. What follows a `$` at the start of a part is a tool's own name.
fn paths(name: &str) -> impl Iterator<Item = &str> {
    let name = name.strip_prefix("$flatten\\").unwrap_or(name);
    let divides = move |&(at, mark): &(usize, &str)| {
        at > 0 && name[at + 1..].starts_with(|next: char| mark == "/" || !next.is_ascii_digit())
    };
    let mut part_start = 0;
    let ends = name.match_indices(['/', '.']).filter(divides).map(|(at, _)| at);
    ends.take_while(move |&end| !name[std::mem::replace(&mut part_start, end + 1)..].starts_with('$'))
        .take(DEEPEST)
        .map(move |end| &name[..end])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_gives_the_modules_that_hold_it() {
        for (name, right) in [
            ("G17", &[][..]),
            ("P.0", &[]),
            ("/x/", &[]),
            ("cpu/alu/carry[3]", &["cpu", "cpu/alu"]),
            ("cpu.alu.sum", &["cpu", "cpu.alu"]),
            ("$abc$12$auto$blifparse.cc:396", &[]),
            ("$flatten\\alu.$and$rtl/alu.v:7$3", &["alu"]),
        ] {
            assert_eq!(super::paths(name).collect::<Vec<_>>(), right, "{name}");
        }
    }
}
