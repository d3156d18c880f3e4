//! A library cell, as its library describes it.

use hashbrown::HashSet;
use stuckat_netlist::Logic;

use crate::function::Function;
use crate::limits;
use crate::storage::{FlipFlop, Storage};
use crate::supply::{Supply, level_by_name};

/// What a cell's pin does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PinKind {
    /// The cell reads it.
    Input,
    /// The cell always drives it, with this value.
    Output(Function),
    /// The cell drives it with `value` while `is_off` is 0, and lets it float while that is 1.
    TriState {
        /// What it drives.
        value: Function,
        /// When it drives nothing.
        is_off: Function,
    },
    /// A name for a value inside the cell, which other pins' functions may read.
    Internal(Function),
    /// A supply.
    Power(Supply),
    /// A pin that plays no part in the logic.
    Unused,
}

/// A pin of a cell.
#[derive(Clone, Debug)]
pub struct Pin {
    /// Its name.
    pub name: String,
    /// What it does.
    pub kind: PinKind,
}

impl Pin {
    /// The value that it drives, if it is an output.
    pub(crate) fn function(&self) -> Option<&Function> {
        match &self.kind {
            PinKind::Output(value) | PinKind::TriState { value, .. } => Some(value),
            _ => None,
        }
    }
}

/// Why a cell's pins and storage do not say what it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Opaque {
    /// It is an integrated clock gate: a latch and a gate, of a kind that its library only names.
    ClockGate,
    /// It has bus pins, a memory or several bits of storage.
    MultiBit,
    /// Its storage is given as a table of states.
    StateTable,
    /// Its flip-flop has one clock for the master and another for the slave.
    TwoClocks,
    /// Its description is incomplete or damaged. The text is the rest of a sentence that starts with the cell's name.
    Unreadable(String),
}

/// A cell: pins whose functions read the input pins, by their places, and then the [stored bit](Storage).
///
/// A function is X only where the values that its X inputs could stand for disagree, as far as
/// [`Function::exact`] sees to that. Faults sit on the pins, and never inside.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(crate) pins: Vec<Pin>,
    pub(crate) storage: Option<Storage>,
    pub(crate) opaque: Option<Opaque>,
    /// Whether the pins are in the order that connects by position.
    pub has_pin_order: bool,
    /// Where it is described, for messages. It may be empty.
    pub origin: String,
}

impl Cell {
    /// A cell whose behaviour is known. Its functions may also read its outputs and internal pins.
    pub fn new(pins: Vec<Pin>, storage: Option<Storage>) -> Self {
        let mut cell = Self { pins, storage, opaque: None, has_pin_order: false, origin: String::new() };
        cell.mark_named_supplies();
        match cell.normalise() {
            Ok(()) => cell,
            Err(cause) => Self::opaque(cell.pins, Opaque::Unreadable(cause)),
        }
    }

    /// A cell of which only the pins are known, and perhaps not all of those. Its outputs are X.
    pub fn opaque(mut pins: Vec<Pin>, why: Opaque) -> Self {
        for pin in pins.iter_mut().filter(|pin| pin.function().is_some()) {
            pin.kind = PinKind::Output(Function::Constant(Logic::X));
        }
        Self { pins, storage: None, opaque: Some(why), has_pin_order: false, origin: String::new() }
    }

    /// Older libraries list power among the ordinary pins, where only its name tells it.
    fn mark_named_supplies(&mut self) {
        let of_pins = self.pins.iter().flat_map(|pin| match &pin.kind {
            PinKind::Output(value) | PinKind::Internal(value) => vec![value],
            PinKind::TriState { value, is_off } => vec![value, is_off],
            _ => Vec::new(),
        });
        let functions = of_pins.chain(self.storage.iter().flat_map(Storage::functions));
        let read: HashSet<usize> = functions.flat_map(Function::inputs).collect();
        for (_, pin) in self.pins.iter_mut().enumerate().filter(|(place, _)| !read.contains(place)) {
            if matches!(pin.kind, PinKind::Input | PinKind::Unused) && level_by_name(&pin.name).is_some() {
                pin.kind = PinKind::Power(Supply::Unstated);
            }
        }
    }

    /// Writes out the pins that other pins read, and makes each function exact with X.
    fn normalise(&mut self) -> Result<(), String> {
        let state = self.state_input();
        let definition = |pin: &Pin| match &pin.kind {
            PinKind::Output(value) | PinKind::Internal(value) => Some(value.clone()),
            _ => None,
        };
        let definitions: Vec<Option<Function>> = self.pins.iter().map(definition).chain([None, None]).collect();
        let stored_size = self.stored_size();
        let written_out = |function: &Function| {
            let added = |input: usize| definitions[input].as_ref().map_or(0, Function::size);
            check_size(function.size() + function.inputs().into_iter().map(added).sum::<usize>())?;
            let whole = function.substitute(&mut |input| definitions[input].clone().unwrap_or(Function::Input(input)));
            Ok::<_, String>(whole)
        };
        for pin in &mut self.pins {
            if let PinKind::Output(value) = &mut pin.kind {
                *value = written_out(value)?.exact();
                check_size(lowered_size(value, state, stored_size))?;
            }
        }
        if let Some(Storage::FlipFlop(FlipFlop { next_state, .. })) = &mut self.storage {
            // Set and reset override the next state, so here the state and its inverse are always opposites.
            let by_state = &mut |input: usize| Function::Input(input.min(state)).inverted_if(input > state);
            *next_state = written_out(next_state)?.substitute(by_state).exact();
        }
        Ok(())
    }

    /// The input by which functions read the stored bit. The next one is its inverse.
    pub(crate) fn state_input(&self) -> usize {
        self.pins.len()
    }

    /// At most the nodes of the gates that put set and reset on a value.
    fn stored_size(&self) -> usize {
        let set_reset = self.storage.iter().flat_map(|storage| storage.set_reset().functions());
        set_reset.map(|function| 2 * function.size() + 3).sum()
    }

    /// Its pins and, at most, the nodes of its functions once its storage is lowered.
    pub(crate) fn size(&self) -> usize {
        let stored_size = self.stored_size();
        let outputs = self.pins.iter().filter_map(Pin::function);
        let outputs: usize = outputs.map(|value| lowered_size(value, self.state_input(), stored_size)).sum();
        let storage: usize = self.storage.iter().flat_map(Storage::functions).map(Function::size).sum();
        self.pins.len() + outputs + storage + stored_size
    }

    pub(crate) fn flip_flop(&self) -> Option<&FlipFlop> {
        if let Some(Storage::FlipFlop(flip_flop)) = &self.storage { Some(flip_flop) } else { None }
    }

    /// If it has a flip-flop that one pin clocks: that pin, and whether it acts when the pin rises.
    pub(crate) fn clock_pin(&self) -> Option<(usize, bool)> {
        let (pin, is_falling) = self.flip_flop()?.clock.as_literal()?;
        (self.pins.get(pin)?.kind == PinKind::Input).then_some((pin, !is_falling))
    }

    /// Whether it drives nothing, like a filler, a decoupling capacitor or an antenna diode.
    pub(crate) fn is_filler(&self) -> bool {
        self.pins.iter().all(|pin| pin.function().is_none())
    }

    /// If it is a buffer or an inverter: its input pin, and whether it inverts.
    pub(crate) fn as_buffer(&self) -> Option<(usize, bool)> {
        let mut outputs = self.pins.iter().filter(|pin| pin.function().is_some());
        let PinKind::Output(function) = &outputs.next()?.kind else { return None };
        function.as_literal().filter(|_| self.storage.is_none() && outputs.next().is_none())
    }
}

/// At most the nodes of a function once each use of the stored bit has `stored_size` more.
fn lowered_size(function: &Function, state: usize, stored_size: usize) -> usize {
    function.size() + stored_size * function.inputs().into_iter().filter(|&input| input >= state).count()
}

fn check_size(nodes: usize) -> Result<(), String> {
    if nodes > limits::FUNCTION_NODES {
        return Err(format!("has a function of over {} terms, which is the limit", limits::FUNCTION_NODES));
    }
    Ok(())
}
