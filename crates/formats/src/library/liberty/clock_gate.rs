//! A clock gate of which the library gives only the kind, as in `latch_posedge_precontrol`, and the roles of the pins.

use stuckat_design::{Cell, Function, Latch, Pin, PinKind, SetReset, Storage};
use stuckat_netlist::Driver::{And, Or};

use super::pins::{PinBit, Pins};
use crate::error::excerpt;

pub(super) fn of_kind(kind: &str, pins: &Pins<'_>) -> Result<Cell, String> {
    let refused =
        |why: &str| format!("is a clock gate of the kind `{}` that nothing else describes, {why}", excerpt(kind));
    let marked = |role| pins.marked(role).ok_or_else(|| refused(&format!("and no pin is its `{role}`")));
    let (clock, output) = (marked("clock_gate_clock_pin")?, marked("clock_gate_out_pin")?);
    let enable = Function::Input(marked("clock_gate_enable_pin")?);
    let or_test =
        |enable| Ok::<_, String>(Function::join(Or, [enable, Function::Input(marked("clock_gate_test_pin")?)]));

    let state = Function::Input(pins.bits.len());
    let words: Vec<&str> = kind.split('_').collect();
    let (latched, passed) = match words[..] {
        ["latch", "posedge" | "negedge"] => (Some(enable), state),
        ["latch", "posedge" | "negedge", "precontrol"] => (Some(or_test(enable)?), state),
        ["latch", "posedge" | "negedge", "postcontrol"] => (Some(enable), or_test(state)?),
        ["none", "posedge" | "negedge"] => (None, enable),
        ["none", "posedge" | "negedge", "control"] => (None, or_test(enable)?),
        _ => return Err(refused("and that kind does not say enough")),
    };
    // A clock whose falling edge is gated rests high.
    let rests_high = words[1] == "negedge";
    let gate =
        Function::join(if rests_high { Or } else { And }, [Function::Input(clock), passed.inverted_if(rests_high)]);

    let mut cell_pins: Vec<Pin> = pins.bits.iter().map(PinBit::bare).collect();
    if cell_pins.iter().enumerate().any(|(place, pin)| place != output && matches!(pin.kind, PinKind::Output(_))) {
        return Err(refused("and it has a second output"));
    }
    cell_pins[output].kind = PinKind::Output(gate);
    let latch = latched.map(|data| {
        let set_reset = SetReset { clear: None, preset: None, if_both: [None; 2] };
        Storage::Latch(Latch { enable: Function::Input(clock).inverted_if(!rests_high), data, set_reset })
    });
    Ok(Cell::new(cell_pins, latch))
}
