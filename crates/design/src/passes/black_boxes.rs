//! Makes a cell of each module that is empty, and of each module or cell that the user wants to see nothing of.

use std::borrow::Cow;

use crate::cell::{Cell, Pin, PinKind};
use crate::design::Design;
use crate::module::{Direction, Module};
use crate::obstacle::ObstacleKind;
use crate::supply::{Supply, level_by_name};

pub(super) fn declare(design: &mut Design<'_>) {
    let Design { modules, cells, black_boxes, obstacles, .. } = design;
    for module in modules.iter() {
        let has_outputs = module.columns.iter().any(|column| column.1 == Direction::Output);
        if (module.is_stub() && has_outputs) || black_boxes.contains(&module.name) {
            cells.entry(module.name).or_insert_with(|| Cow::Owned(of_module(module)));
        }
    }
    for name in black_boxes.iter() {
        match cells.get_mut(name) {
            Some(cell) => *cell = Cow::Owned(cell.as_black_box()),
            None => obstacles.note(ObstacleKind::Invalid, None, || {
                format!("--black-box: the design has no module or cell `{name}`; an empty module can declare its ports")
            }),
        }
    }
}

fn of_module(module: &Module<'_>) -> Cell {
    let mut cell = Cell::default();
    for port in module.ports() {
        let first = cell.pins.len();
        for &bit in &module.bits[port.bits.clone()] {
            let mut name = String::new();
            module.push_bit_name(bit, &mut name);
            let kind = match module.wire_of(bit).direction {
                Some(Direction::Output) => PinKind::unknown_output(),
                Some(Direction::Input) => PinKind::Input,
                _ if level_by_name(&name).is_some() => PinKind::Power(Supply::Unstated),
                _ => PinKind::unknown_inout(),
            };
            cell.pins.push(Pin { name, kind });
        }
        cell.buses.push((port.name.to_owned(), first..cell.pins.len()));
    }
    cell.as_black_box()
}
