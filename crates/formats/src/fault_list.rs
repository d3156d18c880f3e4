use hashbrown::HashSet;
use stuckat_netlist::{Circuit, Fault};

use crate::{ReadError, Source};

/// Reads a list of fault names, or the first column of a status file. A repeat counts once.
pub fn parse_fault_list(source: &Source, circuit: &Circuit) -> Result<Vec<Fault>, ReadError> {
    let (mut faults, mut seen) = (Vec::new(), HashSet::new());
    let mut has_columns = false;
    for (number, line) in source.lines() {
        if line.split('\t').take(2).eq(["fault", "status"]) {
            has_columns = true;
            continue;
        }
        let name = if has_columns { line.split('\t').next().unwrap_or(line) } else { line };
        match circuit.find_fault(name) {
            Ok(fault) => faults.extend(seen.insert(fault).then_some(fault)),
            Err(_) if line.starts_with(['#', '*']) => {}
            Err(cause) => return Err(source.error(number, cause)),
        }
    }
    if faults.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file names no faults"));
    }
    Ok(faults)
}
