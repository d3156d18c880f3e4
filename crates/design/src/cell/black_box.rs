//! A cell of which only the pins are known, and which is simulated all the same.

use stuckat_netlist::Logic;

use super::{Cell, Pin, PinKind};
use crate::function::Function;

impl PinKind {
    /// An output of which nothing is known.
    pub fn unknown_output() -> Self {
        Self::Output(Function::Constant(Logic::X))
    }

    /// A pin that may drive anything, or nothing.
    pub fn unknown_inout() -> Self {
        Self::TriState { value: Function::Constant(Logic::X), is_off: Function::Constant(Logic::X) }
    }
}

impl Cell {
    /// A black box. Its outputs are X, and its pins have faults. It might show any value that it reads, so no fault
    /// before it is untestable for want of a path, and none after it for want of a value.
    pub fn black_box(mut pins: Vec<Pin>) -> Self {
        for pin in &mut pins {
            match pin.kind {
                PinKind::Output(_) => pin.kind = PinKind::unknown_output(),
                PinKind::TriState { .. } => pin.kind = PinKind::unknown_inout(),
                PinKind::Internal(_) => pin.kind = PinKind::Unused,
                _ => {}
            }
        }
        let mut cell = Self { pins, is_black_box: true, ..Self::default() };
        cell.mark_named_supplies();
        cell
    }

    /// Whether it is a [black box](Self::black_box).
    pub fn is_black_box(&self) -> bool {
        self.is_black_box
    }

    pub(crate) fn as_black_box(&self) -> Self {
        Self { buses: self.buses.clone(), has_pin_order: self.has_pin_order, ..Self::black_box(self.pins.clone()) }
    }
}
