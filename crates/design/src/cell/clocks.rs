//! How a cell takes its clocks, and how it passes one on.

use stuckat_netlist::Logic;

use super::{Cell, Pin, PinKind};
use crate::function::Function;
use crate::storage::Storage;

impl Cell {
    /// Says that the cell gates the clock on that pin. One that has a latch shows this by its functions.
    pub fn mark_clock_gate(&mut self, clock_pin: usize) {
        self.gated_pin = Some(clock_pin);
    }

    /// The pin that both opens its only latch and is gated by an output.
    pub(super) fn find_gated_pin(&self) -> Option<usize> {
        let [latch @ Storage::Latch(_)] = &self.storage[..] else { return None };
        let (pin, _) = self.clock_pin(latch)?;
        (0..self.pins.len()).any(|output| self.gating(output, pin).is_some()).then_some(pin)
    }

    /// If the output is a gated clock: the pin of that clock, and whether it is inverted.
    pub(crate) fn gated_clock(&self, output: usize) -> Option<(usize, bool)> {
        let clock = self.gated_pin?;
        Some((clock, self.gating(output, clock)?))
    }

    /// Whether the output inverts the clock, if one level of that clock decides it.
    fn gating(&self, output: usize, clock: usize) -> Option<bool> {
        let PinKind::Output(function) = &self.pins[output].kind else { return None };
        let at = |level: bool| function.evaluate(&|input| if input == clock { level.into() } else { Logic::X }).known();
        match (at(false), at(true)) {
            (Some(low), None) => Some(low),
            (None, Some(high)) => Some(!high),
            _ => None,
        }
    }

    /// If one pin clocks or opens that storage: the pin, and whether it does so by rising.
    pub(crate) fn clock_pin(&self, storage: &Storage) -> Option<(usize, bool)> {
        let (pin, is_inverted) = storage.clock().as_literal()?;
        (self.pins.get(pin)?.kind == PinKind::Input).then_some((pin, !is_inverted))
    }

    /// Whether it can do without its clock pins, once every flip-flop is known to take the same edge.
    pub(crate) fn can_imply_clock(&self) -> bool {
        let clock_pin = |storage| self.clock_pin(storage).filter(|_| matches!(storage, Storage::FlipFlop(_)));
        let Some(clocks) = self.storage.iter().map(clock_pin).collect::<Option<Vec<_>>>() else { return false };
        let set_reset = || self.storage.iter().flat_map(|storage| storage.set_reset().functions());
        let data = self.pins.iter().flat_map(Pin::functions).chain(self.storage.iter().map(Storage::data));
        let reads_clock =
            data.chain(set_reset()).flat_map(Function::inputs).any(|input| clocks.iter().any(|clock| clock.0 == input));
        let sets_itself = set_reset().flat_map(Function::inputs).any(|input| input >= self.pins.len());
        let sets_tri_state = self.pins.iter().any(Pin::is_tri_state) && set_reset().next().is_some();
        !reads_clock && !sets_itself && !sets_tri_state
    }
}
