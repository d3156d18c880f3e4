//! Finds everything that a design may hold but a circuit cannot, apart from the clocks, which have a pass of their own.
//!
//! To support one of these things, take it out of here and lower it in a later pass.

use hashbrown::HashSet;

use crate::cell::{Cell, Opaque, Pin, PinKind};
use crate::flat::{Drive, Element, ExtraDriver, Flat};
use crate::function::Function;
use crate::module::{Kind, OPEN};
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::storage::Storage;

const LATCH: &str = "latches are not supported";
const TRI_STATE: &str = "tri-state buses are not supported";

/// Notes the obstacles, and marks the elements that later passes must leave out.
pub(super) fn find(flat: &mut Flat<'_>, obstacles: &mut Obstacles) {
    skipped_text(flat, obstacles);
    let of_cells: Vec<_> = flat.cells.iter().map(|&(name, cell)| of_named_cell(name, cell)).collect();
    for index in 0..flat.elements.len() {
        let element = &flat.elements[index];
        flat.elements[index].is_obstacle = match element.cell {
            Some(cell) => {
                let found = of_cells[cell as usize].as_ref();
                found.inspect(|(kind, cause)| flat.note(obstacles, element, *kind, || cause)).is_some()
            }
            None => of_item(flat, element, obstacles),
        };
    }
    several_drivers(flat, obstacles);
}

/// What the reader skipped in the modules that are used. It counts once, however many instances there are.
fn skipped_text(flat: &Flat<'_>, obstacles: &mut Obstacles) {
    let top = flat.top();
    if top.is_flip_flop {
        let cause = || format!("module `{}`: `always` is behavioural Verilog", top.name);
        obstacles.note(ObstacleKind::Behavioural, top.items[0].line, cause);
    }
    let mut seen = HashSet::new();
    for scope in flat.scopes.iter().filter(|it| !it.module.obstacles.is_empty() && seen.insert(it.module.name)) {
        let instance = scope.path.strip_suffix('/').map(|path| format!(" (instance `{path}`)")).unwrap_or_default();
        for skipped in scope.module.obstacles.iter() {
            let cause = || format!("module `{}`{instance}: {}", scope.module.name, skipped.cause);
            obstacles.note_several(skipped.kind, skipped.count, skipped.line, cause);
        }
    }
}

/// Notes an element that is not a cell if it is an obstacle, and says whether it is.
fn of_item(flat: &Flat<'_>, element: &Element<'_>, obstacles: &mut Obstacles) -> bool {
    let pins = flat.pins(element);
    let output = || flat.signal_name(pins[0]);
    match element.item.kind {
        Kind::Latch { .. } => {
            let cause = || format!("`{}` is a level-sensitive latch, and {LATCH}", output());
            flat.note(obstacles, element, ObstacleKind::Latch, cause);
        }
        Kind::Gate(_) | Kind::FlipFlop { .. } => return false,
        Kind::Lut(_) if !pins[1..].contains(&OPEN) => return false,
        Kind::TriState { inverts, drives_at } => {
            let gate = format!("{}if{}", if inverts { "not" } else { "buf" }, u8::from(drives_at));
            let cause = || format!("{gate} `{}`: switches and {TRI_STATE}", flat.element_name(element));
            obstacles.note(ObstacleKind::TriState, flat.line(element), cause);
        }
        Kind::Lut(_) => {
            flat.note(obstacles, element, ObstacleKind::TriState, || {
                format!("`{}` can be z, and {TRI_STATE}", output())
            });
        }
        Kind::Instance(model, _) if model.starts_with('$') => {
            flat.note(obstacles, element, ObstacleKind::WordCell, || format!("cell `{model}` is not a gate"));
        }
        Kind::Instance(model, _) => {
            flat.note(obstacles, element, ObstacleKind::UnknownCell, || format!("unknown cell `{model}`"));
        }
    }
    true
}

fn of_named_cell(name: &str, cell: &Cell) -> Option<(ObstacleKind, String)> {
    let (kind, cause) = of_cell(cell)?;
    let origin = if cell.origin.is_empty() { String::new() } else { format!(" ({})", cell.origin) };
    Some((kind, format!("cell `{name}` {cause}{origin}")))
}

/// Why a cell cannot be simulated, as the rest of a sentence that starts with its name.
fn of_cell(cell: &Cell) -> Option<(ObstacleKind, String)> {
    use ObstacleKind::{ClockGate, Latch, SeveralClocks, TriState, UnsupportedCell};
    let unsupported = |what: &str| (UnsupportedCell, format!("{what}, which is not supported"));
    let set_reset = || cell.storage.iter().flat_map(|storage| storage.set_reset().functions());
    Some(match (&cell.opaque, &cell.storage) {
        (Some(Opaque::ClockGate), _) => (ClockGate, "is a clock gate, and gated clocks are not supported".to_owned()),
        (Some(Opaque::TwoClocks), _) => (SeveralClocks, "has two clocks, and several clocks are not supported".into()),
        (Some(Opaque::MultiBit), _) => unsupported("has buses or several bits of storage"),
        (Some(Opaque::StateTable), _) => unsupported("is described by a state table"),
        (Some(Opaque::Unreadable(cause)), _) => (UnsupportedCell, cause.clone()),
        (_, Some(Storage::Latch(_))) => (Latch, format!("is a latch, and {LATCH}")),
        _ if cell.pins.iter().any(|pin| matches!(pin.kind, PinKind::TriState { .. })) => {
            (TriState, format!("is a tri-state driver, and {TRI_STATE}"))
        }
        (_, Some(_)) if cell.clock_pin().is_none() => {
            (ClockGate, "gates its clock, and gated clocks are not supported".to_owned())
        }
        _ if set_reset().flat_map(Function::inputs).any(|input| input >= cell.state_input()) => {
            unsupported("sets or clears itself")
        }
        _ => {
            let next_state = cell.flip_flop().map(|flip_flop| &flip_flop.next_state);
            let functions = cell.pins.iter().filter_map(Pin::function).chain(next_state).chain(set_reset());
            let clock = cell.clock_pin().map(|(pin, _)| pin);
            let is_data = |input: usize, pin: &Pin| pin.kind == PinKind::Input && Some(input) != clock;
            let misread = |input: usize| cell.pins.get(input).filter(|pin| !is_data(input, pin));
            let pin = functions.flat_map(Function::inputs).find_map(misread)?;
            unsupported(&format!("reads pin `{}` in a function", pin.name))
        }
    })
}

fn several_drivers(flat: &mut Flat<'_>, obstacles: &mut Obstacles) {
    let mut extra_drivers = std::mem::take(&mut flat.extra_drivers);
    extra_drivers.sort_by_key(|extra| extra.line);
    let mut seen = HashSet::new();
    let wires = (!extra_drivers.is_empty())
        .then(|| flat.chain_ends(|drive| if let Drive::Port(other) = drive { Some((other, false)) } else { None }));
    for ExtraDriver { signal, drive, line } in extra_drivers {
        let mut instance = None;
        if let Drive::Element(element) = drive {
            flat.elements[element as usize].is_obstacle = true;
            instance = Some(&flat.elements[element as usize]);
        }
        let (kind, cause) = match flat.drive(signal) {
            Drive::Constant => (ObstacleKind::WrongConnection, "an output is connected to a constant".to_owned()),
            _ if !seen.insert(wires.as_ref().map_or(signal, |wires| wires[signal as usize].0)) => continue,
            first => {
                let (name, other) = (flat.signal_name(signal), described(flat, first));
                (ObstacleKind::SeveralDrivers, format!("net `{name}` has two drivers ({other}), and {TRI_STATE}"))
            }
        };
        match instance {
            Some(element) => flat.note(obstacles, element, kind, || cause),
            None => obstacles.note(kind, line, || cause),
        }
    }
}

fn described(flat: &Flat<'_>, drive: Drive) -> String {
    match drive {
        Drive::Alias(other) | Drive::Port(other) => format!("the other is `{}`", flat.signal_name(other)),
        Drive::Element(other) => format!("the other is on line {}", flat.line(&flat.elements[other as usize])),
        Drive::Input => "it is an input".to_owned(),
        _ => "it is a `wand`, a `wor` or a `reg`".to_owned(),
    }
}
