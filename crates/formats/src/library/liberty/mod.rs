//! Turns a Liberty file's groups into cells.

mod clock_gate;
mod pins;
mod scope;
mod state_table;
mod storage;
mod table_cell;
mod table_nodes;

use stuckat_design::{Cell, Function, Pin, PinKind};
use stuckat_netlist::Logic;

use self::pins::{PinBit, Pins};
use self::scope::Scope;
use super::includes::Includes;
use super::syntax::Group;
use crate::error::ReadError;
use crate::source::Source;

/// A cell that cannot be read is opaque, which is an error only if a design uses it. If it has a bus it is
/// taken for a macro, such as a RAM, and is a black box.
pub(super) fn parse_cells<'a>(source: &'a Source, includes: &'a Includes) -> Result<Vec<(&'a str, Cell)>, ReadError> {
    let file = Group::parse(source, includes)?;
    let groups = file.groups("library").flat_map(|library| library.groups("cell").map(move |cell| (cell, library)));
    let cells: Vec<_> =
        groups.filter_map(|(group, library)| Some((*group.names.first()?, cell(group, library)))).collect();
    if cells.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file holds no Liberty library with cells"));
    }
    Ok(cells)
}

fn cell(group: &Group<'_>, library: &Group<'_>) -> Cell {
    let mut pins = Pins::default();
    let described = pins.read(group, library).and_then(|()| {
        let described = described_cell(group, &pins);
        let is_macro = !described.as_ref().is_ok_and(|cell| !cell.is_opaque()) && pins.has_bus();
        if is_macro { Ok(Cell::black_box(pins.bits.iter().map(PinBit::of_black_box).collect())) } else { described }
    });
    let mut cell = described.unwrap_or_else(|why| Cell::opaque(pins.bits.iter().map(PinBit::bare).collect(), why));
    if let Some(clock) = pins.marked("clock_gate_clock_pin").filter(|_| !cell.is_opaque()) {
        cell.mark_clock_gate(clock);
    }
    cell.buses = pins.words.iter().map(|word| (word.name.to_owned(), word.pins.clone())).collect();
    cell.origin = format!("{}:{}", group.file, group.line);
    cell
}

/// The cell as its functions and storage groups describe it, else its state table, else its kind of clock gate.
fn described_cell(group: &Group<'_>, pins: &Pins<'_>) -> Result<Cell, String> {
    if group.groups("memory").next().is_some() {
        return Err("is a memory, which is not supported".to_owned());
    }
    let has_groups = storage::groups(group).next().is_some();
    let table = group.groups("statetable").next();
    let gate_kind = group.attribute("clock_gating_integrated_cell");
    match (has_groups, table, gate_kind) {
        (false, Some(table), _) => table_cell::of_table(table, pins),
        (true, Some(table), _) => {
            unless_opaque(of_groups(group, pins)).map_or_else(|| table_cell::of_table(table, pins), Ok)
        }
        // Functions alone cannot describe a gate that has a latch.
        (false, None, Some(kind)) => {
            let described = unless_opaque(of_groups(group, pins)).filter(|_| kind.starts_with("none"));
            described.map_or_else(|| clock_gate::of_kind(kind, pins), Ok)
        }
        _ => of_groups(group, pins),
    }
}

fn unless_opaque(cell: Result<Cell, String>) -> Option<Cell> {
    cell.ok().filter(|cell| !cell.is_opaque())
}

fn of_groups(group: &Group<'_>, pins: &Pins<'_>) -> Result<Cell, String> {
    let mut scope = Scope::of_pins(pins);
    let bits = storage::declare(group, pins, &mut scope)?;
    scope.add_internal_pins(pins);
    let pin = |(place, pin): (usize, &PinBit<'_>)| {
        let node = pin.attribute("internal_node").and_then(|node| scope.find(node, pin.member));
        described_pin(pin, &scope, node.filter(|&node| node != place))
    };
    let pins = pins.bits.iter().enumerate().map(pin).collect::<Result<_, _>>()?;
    let storage: Vec<_> = bits.iter().map(|bit| bit.storage(&scope)).collect::<Result<_, _>>()?;
    Ok(Cell::new(pins, storage.into_iter().flatten()))
}

/// `node` is the input that the pin shows if it has no function.
fn described_pin(pin: &PinBit<'_>, scope: &Scope, node: Option<usize>) -> Result<Pin, String> {
    let bare = pin.bare();
    if matches!(bare.kind, PinKind::Power(_)) || (bare.kind == PinKind::Input && pin.attribute("three_state").is_none())
    {
        return Ok(bare);
    }
    let value = scope.parse(pin.attribute("function").or(pin.attribute("state_function")), pin.member)?;
    let kind = match (value.or(node.map(Function::Input)), scope.parse(pin.attribute("three_state"), pin.member)?) {
        (value, Some(is_off)) => PinKind::TriState { value: value.unwrap_or(Function::Constant(Logic::X)), is_off },
        (Some(value), _) if pin.is_internal() => PinKind::Internal(value),
        (Some(value), _) => PinKind::Output(value),
        (None, _) if bare.kind == PinKind::Unused => PinKind::Unused,
        (None, _) => return Err(format!("gives no function for its output `{}`", pin.name)),
    };
    Ok(Pin { kind, ..bare })
}
