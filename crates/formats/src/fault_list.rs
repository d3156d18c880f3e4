use hashbrown::HashSet;
use stuckat_netlist::{Circuit, Fault};

use crate::{ReadError, Source};

/// Reads a list of fault names, or the `fault` column of a status file. A repeat counts once.
pub fn parse_fault_list(source: &Source, circuit: &Circuit) -> Result<Vec<Fault>, ReadError> {
    let (mut faults, mut seen) = (Vec::new(), HashSet::new());
    let has_header = |line: &(usize, &str)| fault_column(line.1).is_some();
    // Lines are not trimmed, since a table's first cell may be empty.
    let lines = || (1..).zip(source.text().lines());
    let above_faults = lines().take_while(|line| !line.1.contains('/') || has_header(line));
    let header_line = above_faults.filter(has_header).last().map_or(0, |line| line.0);
    let mut column = None;
    for (number, line) in lines().filter(|line| line.0 >= header_line) {
        let name = column.map_or(line, |(separator, place)| line.split(separator).nth(place).unwrap_or(line));
        let found = circuit.find_fault(name).or_else(|cause| circuit.find_fault(unquoted(name)).map_err(|_| cause));
        match found {
            Ok(fault) => faults.extend(seen.insert(fault).then_some(fault)),
            Err(_) if line.trim_start().starts_with(['#', '*']) || unquoted(line).is_empty() => {}
            Err(cause) => match fault_column(line) {
                Some(header) => column = Some(header),
                None if faults.is_empty() && is_title(line, circuit) => {}
                None => return Err(source.error(number, cause)),
            },
        }
    }
    if faults.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file names no faults"));
    }
    Ok(faults)
}

/// A field without the quotes and the empty neighbours that a spreadsheet adds.
fn unquoted(field: &str) -> &str {
    field.trim_matches(|symbol: char| symbol.is_whitespace() || "\",;".contains(symbol))
}

/// If the line is a table's header: its separator, and the place of the column `fault`.
fn fault_column(line: &str) -> Option<(char, usize)> {
    ['\t', ',', ';'].into_iter().find_map(|separator| {
        let place = line.split(separator).position(|name| unquoted(name).eq_ignore_ascii_case("fault"))?;
        line.contains(separator).then_some((separator, place))
    })
}

/// Whether the line is surely prose, and not a fault's name that has been damaged.
fn is_title(line: &str, circuit: &Circuit) -> bool {
    let words: Vec<&str> = unquoted(line).split_whitespace().collect();
    let is_header =
        matches!(words[..], [word] if word.eq_ignore_ascii_case("fault") || word.eq_ignore_ascii_case("faults"));
    let is_like_fault =
        line.contains("->") || line.contains(['/', '\\']) || words.iter().any(|word| ["0", "1"].contains(word));
    is_header || (words.len() > 2 && !is_like_fault && circuit.find_net(words[0]).is_none())
}
