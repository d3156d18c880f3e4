//! Standard Fault Format: lists of single faults, and the simplest rules that generate them.

mod locations;
mod parser;
mod tokens;

use std::io::{self, Write};

use stuckat_netlist::{AnyFault, Circuit};

use self::locations::{Kind, Locations, dotted};
pub(crate) use self::parser::is_sff;
use crate::fault_list::Named;
use crate::{ReadError, Source};

/// Gives each fault with its line, and the file's warnings.
pub(crate) fn parse_sff(source: &Source, circuit: &Circuit) -> Result<(Named, Vec<ReadError>), ReadError> {
    let (entries, mut warnings) = parser::parse(source)?;
    let locations = Locations::new(circuit);
    let scope = locations.scope_of(&entries);
    if let Some(entry) = entries.iter().find(|entry| entry.has_wildcard() && !scope.is_empty()) {
        warnings
            .push(source.error(entry.line, format!("`{}` is taken to be the circuit", scope.trim_end_matches('.'))));
    }
    let mut faults = Vec::new();
    for entry in &entries {
        let found = locations.faults(entry, scope).map_err(|cause| source.error(entry.line, cause))?;
        faults.extend(found.into_iter().map(|fault| (entry.line, fault)));
    }
    Ok((faults, warnings))
}

/// Writes a `FaultList`, given each fault with the two letters of its status.
pub fn write_sff(
    circuit: &Circuit,
    faults: impl Iterator<Item = (AnyFault, &'static str)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "FaultList {{")?;
    for (fault, status) in faults {
        let line = fault.carrier().line;
        let (defect, kind) = match fault {
            AnyFault::Upset { vector, .. } => (format!("~ ({})", vector + 1), Kind::Flop),
            AnyFault::Transition { falls, .. } => (["R", "F"][usize::from(falls)].to_owned(), Kind::of(circuit, line)),
            _ => (u8::from(fault.carrier().stuck_at).to_string(), Kind::of(circuit, line)),
        };
        let path = dotted(&format!("{}.{}", circuit.name(), circuit.line_name(line)));
        writeln!(out, "    <1> {status} {defect} {{{} \"{path}\"}}", kind.name())?;
    }
    writeln!(out, "}}")
}
