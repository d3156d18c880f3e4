//! Finds the format's paths in a circuit. They have dots between their parts, and begin in a test bench.

use hashbrown::HashMap;
use stuckat_netlist::{AnyFault, Circuit, Driver, Fault, Line, NetRole, Reader, glob_matches};

use super::parser::{Defect, Entry};
use crate::error::excerpt;

/// A wildcard fits under any scope, so only a test bench and its instance are taken off the front of one.
const DEEPEST_SCOPE_OF_RULE: usize = 2;
const WIDEST_RANGE: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Port,
    Wire,
    Flop,
}

impl Kind {
    pub fn of(circuit: &Circuit, line: Line) -> Self {
        let is_output = |net| matches!(circuit.readers(net), [.., Reader::Output(_)]);
        match line {
            Line::Net(net) if circuit.role(net) == NetRole::Pin || circuit.driver(net) == Driver::Input => Self::Port,
            Line::Net(net) if is_output(net) => Self::Port,
            _ => Self::Wire,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Port => "PORT",
            Self::Wire => "WIRE",
            Self::Flop => "FLOP",
        }
    }
}

/// A name as the format has it. What cannot stand between its quotes is left out, as are Verilog's escapes.
pub(super) fn dotted(name: &str) -> String {
    let is_kept = |symbol: &char| !symbol.is_whitespace() && !symbol.is_control() && !"\\\"".contains(*symbol);
    name.chars().filter(is_kept).map(|symbol| if symbol == '/' { '.' } else { symbol }).collect()
}

/// Places by their dotted names. One that stands for several has `None`.
type Places = HashMap<String, Option<Line>>;

pub(super) struct Locations {
    circuit: Circuit,
    lines: Places,
    storage: Places,
}

impl Locations {
    pub fn new(circuit: &Circuit) -> Self {
        let circuit = circuit.with_clock_faults();
        let places = |lines: &mut dyn Iterator<Item = Line>| {
            let mut places = Places::new();
            for line in lines {
                let name = dotted(&circuit.line_name(line).to_string());
                places.entry(name).and_modify(|place| *place = None).or_insert(Some(line));
            }
            places
        };
        let aliases = circuit.nets().filter(|&net| circuit.role(net) == NetRole::Alias).map(Line::Net);
        let listed = circuit.all_faults().into_iter().filter(|fault| fault.stuck_at).map(|fault| fault.line);
        let lines = places(&mut listed.chain(aliases));
        let storage = places(&mut circuit.storage_with_faults().into_iter().map(Line::Net));
        Self { circuit, lines, storage }
    }

    /// The start of the paths that stands for the circuit: the shortest under which the most of the first few are found.
    pub fn scope_of<'a>(&self, entries: &[Entry<'a>]) -> &'a str {
        const TRIED: usize = 64;
        const DEEPEST: usize = 16;
        let Some(first) = entries.first() else { return "" };
        let depth = if first.has_wildcard() { DEEPEST_SCOPE_OF_RULE } else { DEEPEST };
        let ends = std::iter::once(0).chain(first.path.match_indices('.').map(|(at, _)| at + 1).take(depth));
        let misses = |scope| entries.iter().take(TRIED).filter(|entry| self.lines_of(entry, scope).is_err()).count();
        ends.map(|end| &first.path[..end]).min_by_key(|&scope| misses(scope)).unwrap_or_default()
    }

    pub fn faults(&self, entry: &Entry<'_>, scope: &str) -> Result<Vec<AnyFault>, String> {
        let mut lines = self.lines_of(entry, scope)?;
        if entry.has_wildcard() && entry.kind != Kind::Flop {
            let has_delays = entry.defects.iter().any(|defect| matches!(defect, Defect::Transition { .. }));
            let is_data = has_delays.then(|| self.circuit.data_lines());
            lines.retain(|&line| is_data.as_ref().is_none_or(|is_data| is_data(line)));
        }
        let fault = |line, defect| match (defect, entry.kind) {
            (Defect::Upset { vector }, Kind::Flop) => {
                Ok(AnyFault::Upset { storage: self.circuit.net_of(line), vector })
            }
            (Defect::Upset { .. }, _) => Err("`~` is not supported on a PORT or a WIRE: an upset is of a FLOP"),
            (_, Kind::Flop) => Err("only `~` is supported on a FLOP: name the cell's PORT for other faults"),
            (Defect::StuckAt(stuck_at), _) => Ok(Fault { line, stuck_at }.into()),
            (Defect::Transition { falls }, _) => Ok(AnyFault::Transition { line, falls }),
        };
        let faults = lines.iter().flat_map(|&line| entry.defects.iter().map(move |&defect| fault(line, defect)));
        faults.collect::<Result<_, _>>().map_err(str::to_owned)
    }

    fn lines_of(&self, entry: &Entry<'_>, scope: &str) -> Result<Vec<Line>, String> {
        let places = if entry.kind == Kind::Flop { &self.storage } else { &self.lines };
        let missing = || format!("the circuit has no {} `{}`", entry.kind.name(), excerpt(entry.path));
        let path = dotted(entry.path.strip_prefix(scope).ok_or_else(missing)?);
        if !entry.has_wildcard() {
            let find = |name: String| match places.get(&name) {
                Some(Some(line)) => Ok(*line),
                Some(None) => Err(format!("several names in the circuit read `{}` with dots", excerpt(&name))),
                None => Err(missing()),
            };
            return bits(path, places).into_iter().map(find).collect();
        }
        let is_of_kind = |line| entry.kind == Kind::Flop || Kind::of(&self.circuit, line) == entry.kind;
        // A single star stays within its level. A cell's pins are at the level of the cell.
        let is_at_level = |name: &str, line| {
            let is_pin = matches!(line, Line::Net(net) if self.circuit.role(net) == NetRole::Pin);
            path.contains("**") || name.matches('.').count() <= path.matches('.').count() + usize::from(is_pin)
        };
        let mut lines = Vec::new();
        for (name, &line) in places.iter().filter(|(name, _)| glob_matches(&path, name)) {
            let line =
                line.ok_or_else(|| format!("several names in the circuit read `{}` with dots", excerpt(name)))?;
            lines.extend((is_of_kind(line) && is_at_level(name, line)).then_some(line));
        }
        lines.sort_unstable();
        if lines.is_empty() { Err(missing()) } else { Ok(lines) }
    }
}

/// The names of a range's bits, as in `sum[7:4]`, or else the name itself.
fn bits(path: String, places: &Places) -> Vec<String> {
    let range = || {
        let (bus, range) = path.strip_suffix(']')?.rsplit_once('[')?;
        let (left, right) = range.split_once(':')?;
        let (left, right) = (left.parse::<i64>().ok()?, right.parse::<i64>().ok()?);
        (left.abs_diff(right) < WIDEST_RANGE && !places.contains_key(&path))
            .then(|| (left.min(right)..=left.max(right)).map(|bit| format!("{bus}[{bit}]")).collect())
    };
    range().unwrap_or_else(|| vec![path.clone()])
}
