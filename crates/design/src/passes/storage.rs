//! Lowers each cell's storage to a plain flip-flop, with its set and reset as gates on both Q and D.

use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::Logic;

use crate::cell::{Cell, PinKind};
use crate::flat::Flat;
use crate::function::Function;
use crate::storage::SetReset;

/// A cell as gates round at most one plain flip-flop. Its functions read its pins and then that flip-flop.
#[derive(Default)]
pub(super) struct PlainCell {
    /// The pins that carry faults, which are the inputs and outputs apart from the clock. An output has its function.
    pub signal_pins: Vec<(usize, Option<Function>)>,
    /// The flip-flop's data input.
    pub next_state: Option<Function>,
    /// The pins that set or reset it.
    pub asynchronous_pins: Vec<usize>,
    /// The outputs that show the state, and whether they invert it. A start value is declared on one of them.
    pub state_pins: Vec<(usize, bool)>,
}

/// The plain form of each of the design's cells.
pub(super) fn lower(flat: &Flat<'_>) -> Vec<PlainCell> {
    flat.cells.iter().map(|(_, cell)| lower_cell(cell)).collect()
}

fn lower_cell(cell: &Cell) -> PlainCell {
    let state = cell.state_input();
    let mut plain = PlainCell::default();
    // What the outputs see of the state, and of its inverse.
    let mut shown = [Function::Input(state), !Function::Input(state)];
    if let Some(flip_flop) = cell.flip_flop() {
        let set_reset = &flip_flop.set_reset;
        plain.next_state = Some(overridden(set_reset, flip_flop.next_state.clone(), 0, &shown[0]));
        plain.asynchronous_pins = set_reset.functions().flat_map(Function::inputs).filter(|&pin| pin < state).collect();
        shown = [0, 1].map(|side| overridden(set_reset, shown[side].clone(), side, &shown[side]));
    }
    let clock = cell.clock_pin().map(|(pin, _)| pin);
    for (place, pin) in cell.pins.iter().enumerate().filter(|&(place, _)| Some(place) != clock) {
        match &pin.kind {
            PinKind::Input => plain.signal_pins.push((place, None)),
            PinKind::Output(function) => {
                if let Some((input, inverts)) = function.as_literal().filter(|literal| literal.0 >= state) {
                    plain.state_pins.push((place, inverts != (input > state)));
                }
                let lowered = function.substitute(&mut |input| match input.checked_sub(state) {
                    Some(side) => shown[side].clone(),
                    None => Function::Input(input),
                });
                plain.signal_pins.push((place, Some(lowered)));
            }
            _ => {}
        }
    }
    plain
}

/// `value` as set and reset override it. `side` is 0 for the state and 1 for its inverse, and `stored` is that side.
fn overridden(set_reset: &SetReset, value: Function, side: usize, stored: &Function) -> Function {
    let SetReset { clear, preset, if_both } = set_reset;
    let (low, high) = if side == 0 { (clear, preset) } else { (preset, clear) };
    let lowered = |value| Function::join(And, low.iter().map(|low| !low.clone()).chain([value]));
    let raised = |value| Function::join(Or, high.iter().cloned().chain([value]));
    match (low, high, if_both[side]) {
        (Some(_), Some(_), Some(Logic::One)) => raised(lowered(value)),
        (Some(low), Some(high), both @ (None | Some(Logic::X))) => {
            let are_both = Function::join(And, [low.clone(), high.clone()]);
            Function::mux(are_both, lowered(raised(value)), both.map_or_else(|| stored.clone(), Function::Constant))
        }
        _ => lowered(raised(value)),
    }
}
