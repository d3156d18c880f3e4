//! Turns a Liberty file's groups into cells.

use hashbrown::HashSet;
use stuckat_netlist::Logic;

use super::cell::{Cell, LATCH, Pin, PinKind, Storage, TRI_STATE};
use super::expression::parse_function;
use super::syntax::Group;
use crate::design::supply_level;
use crate::function::Function;
use crate::{ReadError, Source, limits};

type NamedCell<'a> = (&'a str, Result<Cell, String>);

pub(super) fn parse_cells(source: &Source) -> Result<Vec<NamedCell<'_>>, ReadError> {
    let file = Group::parse(source)?;
    let groups = file.groups("library").flat_map(|library| library.groups("cell"));
    let cells = groups.filter_map(|group| {
        let located = |cause| format!("{cause} ({}:{})", source.name(), group.line);
        Some((*group.names.first()?, cell(group).map_err(located)))
    });
    let cells: Vec<_> = cells.collect();
    if cells.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file holds no Liberty library with cells"));
    }
    Ok(cells)
}

fn cell(group: &Group<'_>) -> Result<Cell, String> {
    let has = |kinds: &[&'static str]| kinds.iter().any(|kind| group.groups(kind).next().is_some());
    if group.attribute("clock_gating_integrated_cell").is_some() {
        return Err("is a clock gate, and gated clocks are not supported".to_owned());
    } else if has(&["latch", "latch_bank"]) {
        return Err(LATCH.to_owned());
    } else if has(&["ff_bank", "bus", "bundle", "memory"]) || group.groups("ff").count() > 1 {
        return Err("has buses or several flip-flops, which is not supported".to_owned());
    } else if has(&["statetable"]) && !has(&["ff"]) {
        return Err("is described by a state table, which is not supported".to_owned());
    }
    let pin_groups = group.groups("pin").chain(group.groups("pg_pin"));
    let pin_groups: Vec<_> = pin_groups.flat_map(|pin| pin.names.iter().map(move |&name| (name, pin))).collect();
    if pin_groups.len() > limits::CELL_PINS {
        return Err(format!("has over {} pins, which is the limit", limits::CELL_PINS));
    }
    let flip_flop = group.groups("ff").next();
    let mut names: Vec<&str> = pin_groups.iter().map(|pin| pin.0).collect();
    names.extend(flip_flop.iter().flat_map(|flip_flop| flip_flop.names.iter().take(2)));

    let (mut pins, mut inner) = (Vec::new(), Vec::new());
    for (name, pin) in pin_groups {
        let kind = match (pin.attribute("direction"), pin.attribute("function")) {
            _ if pin.kind == "pg_pin" => {
                let kind = pin.attribute("pg_type").unwrap_or_default();
                PinKind::Power(!kind.contains("ground") && !kind.contains("pwell"))
            }
            _ if pin.attribute("three_state").is_some() => return Err(TRI_STATE.to_owned()),
            (Some("input"), _) => PinKind::Input,
            (direction, Some(function)) => {
                inner.extend((direction == Some("internal")).then_some(pins.len()));
                PinKind::Output(parse_function(function, &names)?)
            }
            (Some("output"), None) => return Err(format!("gives no function for its output `{name}`")),
            _ => PinKind::Unused,
        };
        pins.push(Pin { name: name.to_owned(), kind });
    }
    let storage = flip_flop.map(|flip_flop| storage(flip_flop, &names)).transpose()?;
    mark_supplies(&mut pins, storage.as_ref());
    Cell::new(pins, &inner, storage)
}

/// Older libraries list power among the ordinary pins.
fn mark_supplies(pins: &mut [Pin], storage: Option<&Storage>) {
    let stored =
        storage.iter().flat_map(|it| [&it.clocked_on, &it.next_state].into_iter().chain(&it.clear).chain(&it.preset));
    let read: HashSet<usize> = pins.iter().filter_map(Pin::function).chain(stored).flat_map(Function::inputs).collect();
    for (_, pin) in pins.iter_mut().enumerate().filter(|(index, _)| !read.contains(index)) {
        if let (PinKind::Input | PinKind::Unused, Some(level)) = (&pin.kind, supply_level(&pin.name)) {
            pin.kind = PinKind::Power(level);
        }
    }
}

fn storage(group: &Group<'_>, names: &[&str]) -> Result<Storage, String> {
    if group.attribute("clocked_on_also").is_some() {
        return Err("has two clocks, and several clocks are not supported".to_owned());
    }
    let optional =
        |name| group.attribute(name).map(|text| Ok::<_, String>(parse_function(text, names)?.exact())).transpose();
    let required = |name| optional(name)?.ok_or_else(|| format!("has a flip-flop without `{name}`"));
    let if_both = ["clear_preset_var1", "clear_preset_var2"].map(|name| match group.attribute(name) {
        Some("L") => Some(Logic::Zero),
        Some("H") => Some(Logic::One),
        Some("N") => None,
        _ => Some(Logic::X),
    });
    Ok(Storage {
        clocked_on: required("clocked_on")?,
        next_state: required("next_state")?,
        clear: optional("clear")?,
        preset: optional("preset")?,
        if_both,
    })
}
