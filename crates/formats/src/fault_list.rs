use std::cell::LazyCell;

use hashbrown::HashSet;
use stuckat_netlist::{AnyFault, Circuit, Driver, Fault, FaultModel};

use crate::error::excerpt;
use crate::patterns::is_failed_cell;
use crate::sff::{is_sff, parse_sff};
use crate::{ReadError, Source, foreign_tests};

/// What a fault list holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FaultList {
    /// The faults, each once, in the order of the file.
    pub faults: Vec<Fault>,
    /// What was odd in the file.
    pub warnings: Vec<ReadError>,
}

/// What a fault list of any model holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnyFaultList {
    /// The faults, each once, in the order of the file. They are of one model.
    pub faults: Vec<AnyFault>,
    /// What was odd in the file.
    pub warnings: Vec<ReadError>,
}

/// Like [`parse_any_faults`], for a list that must be of stuck-at faults.
pub fn parse_faults(source: &Source, circuit: &Circuit) -> Result<FaultList, ReadError> {
    let AnyFaultList { faults, warnings } = parse_any_faults(source, circuit)?;
    match faults[0].model() {
        FaultModel::StuckAt => Ok(FaultList { faults: faults.into_iter().map(AnyFault::carrier).collect(), warnings }),
        model => {
            Err(ReadError::new(source.name(), None, format!("it holds {} faults, and not stuck-at ones", model.name())))
        }
    }
}

/// Reads a list of fault names, the `fault` column of a status file, or Standard Fault Format. A repeat counts once.
///
/// A clock fault is given as one of the circuit's [clocked form](Circuit::with_clock_faults).
pub fn parse_any_faults(source: &Source, circuit: &Circuit) -> Result<AnyFaultList, ReadError> {
    let (named, warnings) = if is_sff(source) { parse_sff(source, circuit)? } else { parse_names(source, circuit)? };
    let Some(&(_, first)) = named.first() else {
        return Err(explained(ReadError::new(source.name(), None, "the file names no faults"), source));
    };
    if let Some(&(line, other)) = named.iter().find(|(_, fault)| fault.model() != first.model()) {
        let (name, model) = (circuit.with_clock_tree().any_fault_name(other).to_string(), first.model().name());
        return Err(source.error(line, format!("a list holds one model, but `{name}` is among {model} faults")));
    }
    let mut seen = HashSet::new();
    Ok(AnyFaultList {
        faults: named.into_iter().map(|(_, fault)| fault).filter(|&fault| seen.insert(fault)).collect(),
        warnings,
    })
}

/// Faults, each after the number of its line.
pub(crate) type Named = Vec<(usize, AnyFault)>;

fn explained(error: ReadError, source: &Source) -> ReadError {
    foreign_tests::explain(error, &source.text().as_bytes()[..source.text().len().min(1 << 16)])
}

fn parse_names(source: &Source, circuit: &Circuit) -> Result<(Named, Vec<ReadError>), ReadError> {
    let mut faults = Vec::new();
    let mut warnings = Vec::new();
    let clocked = LazyCell::new(|| circuit.with_clock_tree());
    // In a table: the separator, and the place of the faults' column.
    let mut column = None;
    // Lines are not trimmed, since a table's first cell may be empty.
    let lines = || (1..).zip(source.text().lines());
    let has_header = |line: &(usize, &str)| !is_comment(line.1) && fault_column(line.1).is_some();
    let above_faults =
        lines().take_while(|line| !line.1.contains(['/', '@']) || is_comment(line.1) || has_header(line));
    let header_line = above_faults.filter(has_header).last().map_or(0, |line| line.0);
    for (number, line) in lines() {
        let name = column.map_or(line, |(separator, place)| cell(line, separator, place).unwrap_or(line));
        let found = circuit.find_any_fault(name).or_else(|cause| {
            let name = unquoted(name);
            let on_clock_tree =
                || (name.contains('/') && !is_comment(line)).then(|| clocked.find_any_fault(name).ok()).flatten();
            circuit
                .find_any_fault(name)
                .ok()
                .or_else(|| by_hope_name(name, circuit).map(AnyFault::from))
                .or_else(on_clock_tree)
                .ok_or(cause)
        });
        match found {
            // A net's own name may start as a comment does.
            Ok(_) if is_comment(line) && !is_comment(name) => {}
            Ok(fault) => faults.push((number, fault)),
            Err(_) if is_comment(line) || unquoted(line).is_empty() => {}
            Err(_) if faults.is_empty() && is_lone_header(line) => {}
            Err(cause) => match fault_column(line) {
                Some(header) => column = Some(header),
                None if number < header_line || (faults.is_empty() && column.is_none() && is_title(line, circuit)) => {
                    warnings.push(source.error(number, format!("`{}` is skipped as a title", excerpt(unquoted(line)))));
                }
                None if faults.is_empty() => return Err(explained(source.error(number, cause), source)),
                None => return Err(source.error(number, cause)),
            },
        }
    }
    Ok((faults, warnings))
}

/// The fault that HOPE means by a name of its own making.
fn by_hope_name(name: &str, circuit: &Circuit) -> Option<Fault> {
    let (line, value) = name.rsplit_once('/')?;
    let (source, target) = line.split_once("->").map(|(source, target)| (source.trim(), target.trim()))?;
    let ours = if source.strip_suffix("_DUMMY") == Some(target) {
        // It puts a buffer of that name between two flip-flops, so this is the second one's data pin.
        let flip_flop = circuit.find_net(target).filter(|&net| circuit.driver(net) == Driver::FlipFlop)?;
        let data = circuit.pins(flip_flop)[0];
        let net = circuit.net_name(data);
        if circuit.readers(data).len() > 1 { format!("{net}->{target}") } else { net.to_owned() }
    } else {
        // It adds a further `_PO` for each time that an output is repeated.
        let suffixes = target.strip_prefix(source).filter(|suffixes| suffixes.trim_end_matches("_PO").is_empty())?;
        format!("{source}->{source}_PO({})", suffixes.len() / "_PO".len())
    };
    circuit.find_fault(&format!("{ours} /{value}")).ok()
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '*']) && !is_failed_cell(line.trim_start())
}

/// A row's cell. In a spreadsheet's file, a separator between quotes is text.
fn cell(line: &str, separator: char, place: usize) -> Option<&str> {
    let mut is_quoted = false;
    let ends_cell = |symbol| {
        is_quoted ^= symbol == '"' && separator != '\t';
        symbol == separator && !is_quoted
    };
    line.split(ends_cell).nth(place)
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

/// Whether the line is the header of a table that has no other column.
fn is_lone_header(line: &str) -> bool {
    ["fault", "faults"].iter().any(|word| unquoted(line).eq_ignore_ascii_case(word)) && fault_column(line).is_none()
}

/// Whether the line is surely prose, and not a fault's name that has been damaged.
fn is_title(line: &str, circuit: &Circuit) -> bool {
    let words: Vec<&str> = unquoted(line).split_whitespace().collect();
    let is_like_fault =
        line.contains("->") || line.contains(['/', '\\', '@']) || words.iter().any(|word| ["0", "1"].contains(word));
    words.len() > 2 && !is_like_fault && circuit.find_net(words[0]).is_none()
}
