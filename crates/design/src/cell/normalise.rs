//! Brings a cell's functions into the form that lowering needs: over its inputs and its state, and exact with X.

use hashbrown::HashSet;

use super::{Cell, Pin, PinKind, lowered_size};
use crate::function::Function;
use crate::limits;
use crate::storage::Storage;
use crate::supply::{Supply, level_by_name};

/// The longest chain of pins whose functions read each other.
const PIN_DEPTH: usize = 16;

impl Cell {
    /// Older libraries list power among the ordinary pins, where only its name tells it.
    pub(super) fn mark_named_supplies(&mut self) {
        let read: HashSet<usize> = self.functions().flat_map(Function::inputs).collect();
        for (_, pin) in self.pins.iter_mut().enumerate().filter(|(place, _)| !read.contains(place)) {
            if matches!(pin.kind, PinKind::Input | PinKind::Unused) && level_by_name(&pin.name).is_some() {
                pin.kind = PinKind::Power(Supply::Unstated);
            }
        }
    }

    /// Writes out the pins that other pins read, and makes each function exact with X.
    pub(super) fn normalise(&mut self) -> Result<(), String> {
        let (first_state, stored_size) = (self.state_input(0), self.stored_size());
        let pins = self.pins.clone();
        for pin in &mut self.pins {
            let functions = match &mut pin.kind {
                PinKind::Output(value) => vec![value],
                PinKind::TriState { value, is_off } => vec![value, is_off],
                _ => Vec::new(),
            };
            for function in functions {
                *function = of_inputs(function, &pins, |whole| whole.exact())?;
                check_size(lowered_size(function, first_state, stored_size))?;
            }
        }
        // Set and reset override the next state, so here a state and its inverse are always opposites.
        let by_state = &mut |input: usize| match input.checked_sub(first_state) {
            Some(offset) => Function::Input(input - offset % 2).inverted_if(offset % 2 == 1),
            None => Function::Input(input),
        };
        for function in self.storage.iter_mut().flat_map(Storage::functions_mut) {
            *function = of_inputs(function, &pins, |whole| whole.substitute(by_state).exact())?;
        }
        Ok(())
    }
}

/// The function with other pins' functions written out and then `simplified`. It must read only pins with a signal.
fn of_inputs(
    function: &Function,
    pins: &[Pin],
    simplified: impl FnOnce(Function) -> Function,
) -> Result<Function, String> {
    let definition = |input: usize| match &pins.get(input)?.kind {
        PinKind::Output(value) | PinKind::Internal(value) => Some(value),
        _ => None,
    };
    let mut whole = function.clone();
    for _ in 0..PIN_DEPTH {
        let added: usize = whole.inputs().into_iter().filter_map(definition).map(Function::size).sum();
        check_size(whole.size() + added)?;
        whole = whole.substitute(&mut |input| definition(input).cloned().unwrap_or(Function::Input(input)));
        if added == 0 {
            break;
        }
    }
    let whole = simplified(whole);
    let has_no_signal = |pin: &&Pin| !matches!(pin.kind, PinKind::Input | PinKind::TriState { .. });
    match whole.inputs().into_iter().filter_map(|input| pins.get(input)).find(has_no_signal) {
        Some(pin) => Err(format!("reads pin `{}` in a function, which is not supported", pin.name)),
        None => Ok(whole),
    }
}

fn check_size(nodes: usize) -> Result<(), String> {
    if nodes > limits::FUNCTION_NODES {
        return Err(format!("has a function of over {} terms, which is the limit", limits::FUNCTION_NODES));
    }
    Ok(())
}
