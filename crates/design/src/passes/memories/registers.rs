//! The registers of a memory's clocked reads.

use stuckat_netlist::{Driver, Logic};

use super::Parts;
use crate::cell::{Cell, Pin, PinKind};
use crate::function::Function;
use crate::memory::ReadRegister;
use crate::module::{Bit, Faults, Kind, ONE, UNKNOWN, ZERO};
use crate::storage::{FlipFlop, SetReset, Storage};

/// The name of [`resettable_bit`]. No file's names have a space.
pub(super) const RESETTABLE_BIT: &str = "read register";

/// A flip-flop of a read register with an asynchronous reset. With both its `clear` and its `preset`, it is X.
pub(super) fn resettable_bit() -> Cell {
    let input = |name: &str| Pin { name: name.to_owned(), kind: PinKind::Input };
    let mut pins = ["C", "D", "clear", "preset"].map(input).to_vec();
    pins.push(Pin { name: "Q".to_owned(), kind: PinKind::Output(Function::Input(5)) });
    let [clock, next_state, clear, preset] = [0, 1, 2, 3].map(Function::Input);
    let set_reset = SetReset { clear: Some(clear), preset: Some(preset), if_both: [Some(Logic::X); 2] };
    Cell::new(pins, [Storage::FlipFlop(FlipFlop { clock, next_state, set_reset })])
}

impl Parts<'_, '_> {
    /// The output of the register's flip-flop at that place, which reads `value` and is named after that data pin.
    pub(super) fn registered(&mut self, register: &ReadRegister, place: usize, value: Bit, pin: usize) -> Bit {
        let (state, name) = (self.module.nameless_bit(self.line), format!("{}/RD_DATA[{pin}]", self.name));
        let reset = register.reset.0;
        let reset_value = register.reset.1[place].known().map_or(UNKNOWN, |value| if value { ONE } else { ZERO });
        let next = if register.reset_needs_enable {
            let taken = self.mux(reset, value, reset_value);
            self.mux(register.enable, state, taken)
        } else {
            let kept = self.mux(register.enable, state, value);
            self.mux(reset, kept, reset_value)
        };
        self.module.starts.push((state, register.start[place]));

        let (edge, (reset, values)) = (register.edge, &register.asynchronous_reset);
        if *reset == ZERO {
            self.add(Kind::FlipFlop { rising: edge.rising }, name, &[state, next, edge.clock]);
            return state;
        }
        let [clear, preset] = [Logic::One, Logic::Zero].map(|other| if values[place] == other { ZERO } else { *reset });
        let clock = if edge.rising { edge.clock } else { self.gate(Driver::Not, &[edge.clock]) };
        let pins = [("C", clock), ("D", next), ("clear", clear), ("preset", preset), ("Q", state)];
        let pins = pins.map(|(pin, bit)| (Some(pin), vec![bit]));
        self.module.add_instance(RESETTABLE_BIT, name, self.line, pins).faults = Faults::None;
        state
    }

    fn mux(&mut self, select: Bit, if_zero: Bit, if_one: Bit) -> Bit {
        match select {
            ZERO => if_zero,
            ONE => if_one,
            _ => self.gate(Driver::Mux, &[select, if_zero, if_one]),
        }
    }
}
