//! Turns a Liberty file's groups into cells.

use stuckat_design::{Cell, FlipFlop, Function, Latch, Opaque, Pin, PinKind, SetReset, Storage, Supply};
use stuckat_netlist::Logic;

use super::expression::parse_function;
use super::includes::Includes;
use super::syntax::Group;
use crate::error::ReadError;
use crate::limits;
use crate::source::Source;

/// A cell that cannot be read is opaque, which is an error only if a design uses it.
pub(super) fn parse_cells<'a>(source: &'a Source, includes: &'a Includes) -> Result<Vec<(&'a str, Cell)>, ReadError> {
    let file = Group::parse(source, includes)?;
    let groups = file.groups("library").flat_map(|library| library.groups("cell"));
    let cells: Vec<_> = groups.filter_map(|group| Some((*group.names.first()?, cell(group)))).collect();
    if cells.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file holds no Liberty library with cells"));
    }
    Ok(cells)
}

/// A pin's name, and the group that describes it and perhaps others.
type NamedPin<'a> = (&'a str, &'a Group<'a>);

fn cell(group: &Group<'_>) -> Cell {
    let pins = group.groups("pin").chain(group.groups("pg_pin"));
    let pins: Vec<NamedPin<'_>> = pins.flat_map(|pin| pin.names.iter().map(move |&name| (name, pin))).collect();
    let described = opacity(group).map_or_else(|| described_cell(group, &pins).map_err(Opaque::Unreadable), Err);
    let mut cell = described.unwrap_or_else(|why| {
        let pin = |&(name, pin): &NamedPin<'_>| Pin { name: name.to_owned(), kind: bare_kind(pin) };
        Cell::opaque(pins.iter().take(limits::CELL_PINS).map(pin).collect(), why)
    });
    cell.origin = format!("{}:{}", group.file, group.line);
    cell
}

/// Why the cell's functions and its one `ff` or `latch` group do not describe it, if they do not.
fn opacity(group: &Group<'_>) -> Option<Opaque> {
    let count = |kinds: &[&'static str]| kinds.iter().map(|kind| group.groups(kind).count()).sum::<usize>();
    if group.attribute("clock_gating_integrated_cell").is_some() {
        Some(Opaque::ClockGate)
    } else if count(&["ff_bank", "latch_bank", "bus", "bundle", "memory"]) > 0 || count(&["ff", "latch"]) > 1 {
        Some(Opaque::MultiBit)
    } else if count(&["statetable"]) > 0 && count(&["ff", "latch"]) == 0 {
        Some(Opaque::StateTable)
    } else {
        group.groups("ff").find_map(|flip_flop| flip_flop.attribute("clocked_on_also")).map(|_| Opaque::TwoClocks)
    }
}

/// What a pin is, apart from its function.
fn bare_kind(pin: &Group<'_>) -> PinKind {
    match (pin.kind, pin.attribute("direction"), pin.attribute("pg_type").unwrap_or_default()) {
        ("pg_pin", _, kind) if kind.contains("ground") => PinKind::Power(Supply::Rail(false)),
        ("pg_pin", _, kind) if kind.contains("power") => PinKind::Power(Supply::Rail(true)),
        ("pg_pin", ..) => PinKind::Power(Supply::Unstated),
        (_, Some("input"), _) => PinKind::Input,
        (_, Some("output"), _) => PinKind::Output(Function::Constant(Logic::X)),
        _ => PinKind::Unused,
    }
}

fn described_cell(group: &Group<'_>, pins: &[NamedPin<'_>]) -> Result<Cell, String> {
    if pins.len() > limits::CELL_PINS {
        return Err(format!("has over {} pins, which is the limit", limits::CELL_PINS));
    }
    let stored = group.groups("ff").chain(group.groups("latch")).next();
    let mut names: Vec<&str> = pins.iter().map(|pin| pin.0).collect();
    names.extend(stored.iter().flat_map(|stored| stored.names.iter().take(2)));
    let pin = |&(name, pin): &NamedPin<'_>| Ok(Pin { name: name.to_owned(), kind: pin_kind(name, pin, &names)? });
    let pins = pins.iter().map(pin).collect::<Result<_, String>>()?;
    Ok(Cell::new(pins, stored.map(|stored| storage(stored, &names)).transpose()?))
}

fn pin_kind(name: &str, pin: &Group<'_>, names: &[&str]) -> Result<PinKind, String> {
    let function = |attribute| pin.attribute(attribute).map(|text| parse_function(text, names)).transpose();
    let kind = bare_kind(pin);
    if matches!(kind, PinKind::Power(_)) || (kind == PinKind::Input && pin.attribute("three_state").is_none()) {
        return Ok(kind);
    }
    Ok(match (function("function")?, function("three_state")?) {
        (value, Some(is_off)) => PinKind::TriState { value: value.unwrap_or(Function::Constant(Logic::X)), is_off },
        (Some(value), _) if pin.attribute("direction") == Some("internal") => PinKind::Internal(value),
        (Some(value), _) => PinKind::Output(value),
        (None, _) if kind == PinKind::Unused => kind,
        (None, _) => return Err(format!("gives no function for its output `{name}`")),
    })
}

/// Reads an `ff` or a `latch` group.
fn storage(group: &Group<'_>, names: &[&str]) -> Result<Storage, String> {
    let optional =
        |name| group.attribute(name).map(|text| Ok::<_, String>(parse_function(text, names)?.exact())).transpose();
    let if_both = ["clear_preset_var1", "clear_preset_var2"].map(|name| match group.attribute(name) {
        Some("L") => Some(Logic::Zero),
        Some("H") => Some(Logic::One),
        Some("N") => None,
        _ => Some(Logic::X),
    });
    let set_reset = SetReset { clear: optional("clear")?, preset: optional("preset")?, if_both };
    if group.kind == "latch" {
        let or_zero = |name| optional(name).map(|function| function.unwrap_or(Function::Constant(Logic::Zero)));
        return Ok(Storage::Latch(Latch { enable: or_zero("enable")?, data: or_zero("data_in")?, set_reset }));
    }
    let required = |name| optional(name)?.ok_or_else(|| format!("has a flip-flop without `{name}`"));
    Ok(Storage::FlipFlop(FlipFlop { clock: required("clocked_on")?, next_state: required("next_state")?, set_reset }))
}
