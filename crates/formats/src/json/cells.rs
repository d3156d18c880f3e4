//! A module's cells.

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Bit, Faults, Function, Kind, OPEN, ObstacleKind};

use super::document::{CellData, ModuleData};
use super::memory::PARTS;
use super::module::{Locate, Problem, Translator};
use super::values::{Constant, Signal};
use crate::error::excerpt;
use crate::limits;

/// Cells that drive nothing: messages, assertions, timing and notes on a flattened hierarchy.
const IGNORED: [&str; 11] = [
    "$print",
    "$check",
    "$assert",
    "$assume",
    "$cover",
    "$live",
    "$fair",
    "$specify2",
    "$specify3",
    "$specrule",
    "$scopeinfo",
];

impl<'a> Translator<'a> {
    pub fn cells(&mut self, data: &'a ModuleData<'a>, defined: &HashSet<&str>, locate: Locate<'_>) {
        let mut names = HashSet::new();
        let mut parts: HashMap<&str, Vec<&CellData<'_>>> = data.memories.iter().map(|it| (it.0, Vec::new())).collect();
        for (name, cell) in data.cells.iter() {
            let model = cell.model.name();
            let line = [name, model].into_iter().find_map(|text| locate(text, &cell.attributes));
            let line = line.unwrap_or(self.module.line);
            let added = match model {
                _ if !names.insert(name) => Err((ObstacleKind::Invalid, "another cell has its name".to_owned())),
                _ if defined.contains(model) && cell.parameters.iter().next().is_some() => Err((
                    ObstacleKind::Unsupported,
                    "it sets parameters; run `hierarchy` before `write_json`".to_owned(),
                )),
                _ if IGNORED.contains(&model) => Ok(()),
                "$mem_v2" => self.memory(cell, line).map(|memory| self.module.add_memory(name, line, memory)),
                _ if PARTS.contains(&model) => parameter(cell, "MEMID", |name| {
                    parts.get_mut(name.0.strip_prefix('\\').unwrap_or(&name.0)).map(|parts| parts.push(cell))
                }),
                "$lut" => self.lut(cell, line),
                _ => {
                    self.instance(name, cell, line);
                    Ok(())
                }
            };
            if let Err((kind, cause)) = added {
                self.module.obstacles.note(kind, line, || format!("instance `{}`: {cause}", excerpt(name)));
            }
        }
        for (name, memory) in data.memories.iter() {
            let line = locate(name, &memory.attributes).unwrap_or(self.module.line);
            match self.memory_of(memory, &parts.remove(name).unwrap_or_default(), line) {
                Ok(memory) => self.module.add_memory(name, line, memory),
                Err((kind, cause)) => {
                    self.module.obstacles.note(kind, line, || format!("memory `{}`: {cause}", excerpt(name)))
                }
            }
        }
    }

    fn instance(&mut self, name: &'a str, cell: &'a CellData<'a>, line: usize) {
        let mut connections: Vec<(&str, Vec<Bit>)> = Vec::new();
        for (port, signals) in cell.connections.iter() {
            connections.push((port, self.bits_of(signals, line).into_iter().rev().collect()));
        }
        let model = cell.model.name();
        let is_built_in = model.starts_with("$_");
        let has_named_state = |(port, bits): &(&str, Vec<Bit>)| {
            *port == "Q" && matches!(bits[..], [bit] if bit > OPEN && !self.module.wire_of(bit).name.is_empty())
        };
        // A flip-flop whose name Yosys made up is better known by its register.
        let name =
            if is_built_in && name.starts_with('$') && connections.iter().any(has_named_state) { "" } else { name };

        // Ports that are connected by position are called `$1`, `$2` and so on.
        let position = |port: &str| port.strip_prefix('$')?.parse::<usize>().ok();
        connections.sort_by_key(|(port, _)| position(port));
        let is_by_position = connections.iter().zip(1..).all(|((port, _), place)| position(port) == Some(place));
        let connections = connections.into_iter().map(|(port, bits)| ((!is_by_position).then_some(port), bits));
        let faults = if is_built_in && self.module.is_behavioural { Faults::None } else { Faults::Own };
        self.module.add_instance(model, name, line, connections).faults = faults;
    }

    fn lut(&mut self, cell: &CellData<'_>, line: usize) -> Result<(), Problem> {
        let width = number(cell, "WIDTH")?;
        if width > limits::LUT_INPUTS {
            return Err((ObstacleKind::Limit, format!("a LUT may have at most {} inputs", limits::LUT_INPUTS)));
        }
        let function = Function::from_table(&flags(cell, "LUT", 1 << width)?, &(0..width).collect::<Vec<_>>());
        let bits = [self.pins(cell, "Y", 1, line)?, self.pins(cell, "A", width, line)?].concat();
        self.module.add_item(Kind::Lut(function.into()), "", line, bits);
        Ok(())
    }

    /// The bits on a port that must have so many, from the lowest.
    fn pins(&mut self, cell: &CellData<'_>, port: &str, count: usize, line: usize) -> Result<Vec<Bit>, Problem> {
        Ok(self.bits_of(cell.signals(port, count)?, line))
    }
}

impl CellData<'_> {
    /// The signals on a port that must have so many, from the lowest.
    pub(super) fn signals(&self, port: &str, count: usize) -> Result<&[Signal], Problem> {
        let signals = self.connections.get(port).map_or(&[][..], Vec::as_slice);
        let cause = || format!("port `{port}` is {count} wide, but is connected to {} bits", signals.len());
        if signals.len() == count { Ok(signals) } else { Err((ObstacleKind::WrongConnection, cause())) }
    }
}

/// What `read` makes of a parameter, which must be there.
pub(super) fn parameter<T>(
    cell: &CellData<'_>,
    name: &str,
    read: impl FnOnce(&Constant<'_>) -> Option<T>,
) -> Result<T, Problem> {
    let wrong = || (ObstacleKind::Invalid, format!("parameter `{name}` is missing, or does not fit the cell"));
    cell.parameters.get(name).and_then(read).ok_or_else(wrong)
}

pub(super) fn number(cell: &CellData<'_>, name: &str) -> Result<usize, Problem> {
    parameter(cell, name, |value| usize::try_from(value.number()?).ok())
}

/// A parameter of so many bits that are 0 or 1, from the lowest.
fn flags(cell: &CellData<'_>, name: &str, count: usize) -> Result<Vec<bool>, Problem> {
    parameter(cell, name, |value| value.bits(count)?.into_iter().map(|bit| bit.known()).collect())
}
