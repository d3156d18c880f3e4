//! A library cell, as its library describes it.

mod black_box;
mod clocks;
mod inverse;
mod normalise;

use std::ops::Range;

use crate::function::Function;
use crate::storage::Storage;
use crate::supply::Supply;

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

    /// Every function that it has.
    fn functions(&self) -> impl Iterator<Item = &Function> {
        match &self.kind {
            PinKind::Output(value) | PinKind::Internal(value) => [Some(value), None],
            PinKind::TriState { value, is_off } => [Some(value), Some(is_off)],
            _ => [None; 2],
        }
        .into_iter()
        .flatten()
    }

    pub(crate) fn is_tri_state(&self) -> bool {
        matches!(self.kind, PinKind::TriState { .. })
    }
}

/// A cell: pins whose functions read the input pins, by their places, and then the [stored bits](Storage).
///
/// A function is X only where the values that its X inputs could stand for disagree, as far as
/// [`Function::exact`] sees to that. Faults sit on the pins, and never inside.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub(crate) pins: Vec<Pin>,
    pub(crate) storage: Vec<Storage>,
    /// The pin whose clock it gates, if it is a clock gate.
    pub(crate) gated_pin: Option<usize>,
    pub(crate) opaque: Option<String>,
    is_black_box: bool,
    /// The name of each bus, and its pins from the left.
    pub buses: Vec<(String, Range<usize>)>,
    /// Whether the pins are in the order that connects by position.
    pub has_pin_order: bool,
    /// Where it is described, for messages. It may be empty.
    pub origin: String,
}

impl Cell {
    /// A cell whose behaviour is known. Its functions may also read its outputs and internal pins.
    pub fn new(pins: Vec<Pin>, storage: impl IntoIterator<Item = Storage>) -> Self {
        let mut cell = Self { pins, storage: storage.into_iter().collect(), ..Self::default() };
        cell.mark_named_supplies();
        match cell.normalise() {
            Ok(()) => Self { gated_pin: cell.find_gated_pin(), ..cell },
            Err(cause) => Self::opaque(cell.pins, cause),
        }
    }

    /// A cell of which only the pins are known, and perhaps not all of those. Its outputs are X.
    ///
    /// `why` is the rest of a sentence that starts with the cell's name.
    pub fn opaque(mut pins: Vec<Pin>, why: String) -> Self {
        for pin in pins.iter_mut().filter(|pin| pin.function().is_some()) {
            pin.kind = PinKind::unknown_output();
        }
        Self { pins, opaque: Some(why), ..Self::default() }
    }

    /// Whether it is not known what it does.
    pub fn is_opaque(&self) -> bool {
        self.opaque.is_some()
    }

    /// The input by which functions read that stored bit. The next one is its inverse.
    pub(crate) fn state_input(&self, bit: usize) -> usize {
        self.pins.len() + 2 * bit
    }

    fn functions(&self) -> impl Iterator<Item = &Function> {
        self.pins.iter().flat_map(Pin::functions).chain(self.storage.iter().flat_map(Storage::functions))
    }

    /// At most the nodes of the gates that put set and reset on a value.
    fn stored_size(&self) -> usize {
        let of_bit = |storage: &Storage| storage.set_reset().functions().map(|it| 2 * it.size() + 3).sum::<usize>();
        self.storage.iter().map(of_bit).max().unwrap_or(0)
    }

    /// Its pins and, at most, the nodes of its functions once its storage is lowered.
    pub(crate) fn size(&self) -> usize {
        let stored_size = self.stored_size();
        let outputs = self.pins.iter().filter(|pin| pin.function().is_some()).flat_map(Pin::functions);
        let outputs: usize = outputs.map(|value| lowered_size(value, self.state_input(0), stored_size)).sum();
        let storage: usize = self.storage.iter().flat_map(Storage::functions).map(Function::size).sum();
        self.pins.len() + outputs + storage + stored_size * self.storage.len()
    }

    /// Whether it drives nothing, like a filler, a decoupling capacitor or an antenna diode.
    pub(crate) fn is_filler(&self) -> bool {
        !self.is_black_box && self.pins.iter().all(|pin| pin.function().is_none())
    }

    /// If it is a buffer or an inverter: its input pin, and whether it inverts.
    pub(crate) fn as_buffer(&self) -> Option<(usize, bool)> {
        let mut outputs = self.pins.iter().filter(|pin| pin.function().is_some());
        let PinKind::Output(function) = &outputs.next()?.kind else { return None };
        function.as_literal().filter(|_| self.storage.is_empty() && outputs.next().is_none())
    }
}

/// At most the nodes of a function once each use of the stored bit has `stored_size` more.
fn lowered_size(function: &Function, state: usize, stored_size: usize) -> usize {
    function.size() + stored_size * function.inputs().into_iter().filter(|&input| input >= state).count()
}
