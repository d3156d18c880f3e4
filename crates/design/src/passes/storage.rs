//! Lowers each cell to gates round plain flip-flops and latches.
//!
//! Set and reset are always gates on D. Where the clock is implied they are gates on Q as well, so that they show at
//! once. In waves they act on the stored bit itself.

use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::{Logic, Trigger};

use crate::cell::{Cell, PinKind};
use crate::flat::Flat;
use crate::function::Function;
use crate::storage::{SetReset, Storage};

/// A cell as gates and plain storage. Its functions read its pins and its states, and never a state's inverse.
#[derive(Default)]
pub(super) struct PlainCell {
    /// The pins that carry faults, which are the inputs and outputs apart from an implied clock.
    pub signal_pins: Vec<(usize, PinKind)>,
    /// The pins of an implied clock.
    pub clock_pins: Vec<usize>,
    /// The outputs that have another function in waves, with that function.
    pub wave_outputs: Vec<(usize, Function)>,
    pub bits: Vec<StoredBit>,
}

/// A flip-flop or a latch of a cell.
pub(super) struct StoredBit {
    pub trigger: Trigger,
    pub data: Function,
    pub clock: Function,
    /// It wins over `preset`.
    pub clear: Option<Function>,
    pub preset: Option<Function>,
    /// The outputs that show the state, and whether they invert it. A start value is declared on one of them.
    pub state_pins: Vec<(usize, bool)>,
}

/// The plain form of each of the design's cells.
pub(super) fn lower(flat: &Flat<'_>, is_clock_implied: bool) -> Vec<PlainCell> {
    flat.cells.iter().map(|(_, cell)| lower_cell(cell, is_clock_implied)).collect()
}

fn lower_cell(cell: &Cell, is_clock_implied: bool) -> PlainCell {
    let bits = (0..cell.storage.len()).map(|bit| stored_bit(cell, bit)).collect();
    let mut plain = PlainCell { bits, ..PlainCell::default() };
    let shown = |function: &Function, show: fn(&SetReset, usize, Function) -> Function| {
        function.substitute(&mut |input| {
            let Some(offset) = input.checked_sub(cell.state_input(0)) else { return Function::Input(input) };
            let (bit, side) = (offset / 2, offset % 2);
            show(cell.storage[bit].set_reset(), side, Function::Input(input - side).inverted_if(side == 1))
        })
    };
    let is_clock = |pin| cell.storage.iter().any(|storage| cell.clock_pin(storage).is_some_and(|it| it.0 == pin));
    for (place, pin) in cell.pins.iter().enumerate() {
        let kind = match &pin.kind {
            PinKind::Input if is_clock_implied && is_clock(place) => {
                plain.clock_pins.push(place);
                continue;
            }
            PinKind::Input => PinKind::Input,
            PinKind::Output(function) if is_clock_implied => {
                let (at_once, in_waves) = (shown(function, shown_at_once), shown(function, shown_in_waves));
                plain.wave_outputs.extend((in_waves != at_once).then_some((place, in_waves)));
                PinKind::Output(at_once)
            }
            PinKind::Output(function) => PinKind::Output(shown(function, shown_in_waves)),
            PinKind::TriState { value, is_off } => {
                PinKind::TriState { value: shown(value, shown_in_waves), is_off: shown(is_off, shown_in_waves) }
            }
            _ => continue,
        };
        plain.signal_pins.push((place, kind));
    }
    plain
}

fn stored_bit(cell: &Cell, bit: usize) -> StoredBit {
    let (storage, state) = (&cell.storage[bit], cell.state_input(bit));
    let shows_state = |(place, pin): (usize, &crate::cell::Pin)| {
        let (input, inverts) = pin.function()?.as_literal().filter(|it| (state..=state + 1).contains(&it.0))?;
        Some((place, inverts != (input > state)))
    };
    let (clear, preset) = with_clear_winning(storage.set_reset());
    StoredBit {
        trigger: if matches!(storage, Storage::Latch(_)) { Trigger::Level } else { Trigger::Edge },
        data: overridden(storage.set_reset(), storage.data().clone(), 0, &Function::Input(state)),
        clock: storage.clock().clone(),
        clear,
        preset,
        state_pins: cell.pins.iter().enumerate().filter_map(shows_state).collect(),
    }
}

/// A reset and a set for which `(state | preset) & !clear` is the state that the library gives.
fn with_clear_winning(set_reset: &SetReset) -> (Option<Function>, Option<Function>) {
    let SetReset { clear: Some(clear), preset: Some(preset), if_both } = set_reset.clone() else {
        return (set_reset.clear.clone(), set_reset.preset.clone());
    };
    let unless = |active: &Function, other: &Function| Function::join(And, [active.clone(), !other.clone()]);
    let (clear, preset) = match if_both[0] {
        Some(Logic::Zero) => (clear, preset),
        Some(Logic::One) => (unless(&clear, &preset), preset),
        Some(Logic::X) => {
            (unless(&clear, &Function::join(And, [preset.clone(), Function::Constant(Logic::X)])), preset)
        }
        None => (unless(&clear, &preset), unless(&preset, &clear)),
    };
    (Some(clear), Some(preset))
}

/// What the outputs see of one side of the state where the clock is implied.
fn shown_at_once(set_reset: &SetReset, side: usize, stored: Function) -> Function {
    overridden(set_reset, stored.clone(), side, &stored)
}

/// The same in waves. Only an inverse that is none while set and reset are both active needs gates.
fn shown_in_waves(set_reset: &SetReset, side: usize, stored: Function) -> Function {
    let Some(inverse) = set_reset.odd_inverse().filter(|_| side == 1) else { return stored };
    let are_both = Function::join(And, set_reset.functions().cloned());
    Function::mux(are_both, stored, Function::Constant(inverse))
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
