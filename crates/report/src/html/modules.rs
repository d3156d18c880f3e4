//! The modules of a flattened circuit, as its names tell them.

use std::collections::HashMap;

use stuckat_netlist::{Circuit, Line, NetRole};
use stuckat_reasons::Totals;

use super::Page;

/// Deeper modules count as their ancestor, so that one long name cannot fill the page.
const DEEPEST: usize = 16;

pub(super) struct Module<'a> {
    pub(super) name: &'a str,
    /// An earlier module. The first is the whole circuit, and its own parent.
    pub(super) parent: usize,
    /// With the modules inside it.
    pub(super) totals: Totals,
}

pub(super) struct Modules<'a> {
    pub(super) all: Vec<Module<'a>>,
    pub(super) of_faults: Vec<u32>,
}

impl<'a> Modules<'a> {
    pub(super) fn new(page: &Page<'a>) -> Self {
        let mut all = vec![Module { name: "", parent: 0, totals: Totals::default() }];
        let (mut places, mut of_faults) = (HashMap::new(), Vec::with_capacity(page.faults.len()));
        for ((fault, &status), &reason) in page.faults.iter().zip(page.statuses).zip(page.reasons) {
            let place = paths(owner_name(page.circuit, fault.line)).fold(0, |parent, name| {
                *places.entry(name).or_insert_with(|| {
                    all.push(Module { name, parent, totals: Totals::default() });
                    all.len() - 1
                })
            });
            all[place].totals.add(status, reason, 1);
            of_faults.push(place as u32);
        }
        for place in (1..all.len()).rev() {
            let Module { parent, totals, .. } = all[place];
            all[parent].totals += totals;
        }
        Self { all, of_faults }
    }

    pub(super) fn is_flat(&self) -> bool {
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
