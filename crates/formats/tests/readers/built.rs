//! Circuits that are put together here, so that the tests of test files need no netlist reader.

use stuckat_netlist::{Circuit, CircuitBuilder, Clocking, Control, Driver, Inout, Logic, Trigger};

/// How the one storage element of [`register`] is clocked.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Rising,
    Falling,
    Latch,
}

/// Inputs `rn` and `d`, clock `clk`, and output `q`, which `rn` clears while it is 0.
pub fn register(storage: Storage) -> Circuit {
    let mut builder = CircuitBuilder::new("register");
    let [rn, d, stored, q] = ["rn", "d", "stored", "q"].map(|name| builder.net(name));
    [rn, d].into_iter().for_each(|input| builder.input(input).unwrap());
    let data = builder.inner_gate(Driver::And, &[rn, d]);
    builder.flip_flop(stored, data, Logic::X).unwrap();
    builder.drive(q, Driver::And, &[rn, stored]).unwrap();
    builder.output(q);
    let (is_latch, is_falling) = (storage == Storage::Latch, storage == Storage::Falling);
    if !is_latch {
        builder.begin_clock_tree();
    }
    let main_clock = builder.net("clk");
    builder.assume(main_clock, is_falling).unwrap();
    let control = Control {
        trigger: if is_latch { Trigger::Level } else { Trigger::Edge },
        clock: builder.inner_gate(if is_falling { Driver::Not } else { Driver::Buf }, &[main_clock]),
        clear: Some(builder.inner_gate(Driver::Not, &[rn])),
        preset: None,
    };
    let controls = vec![control];
    builder.set_clocking(Clocking { main_clock, other_clocks: Vec::new(), controls, needs_waves: is_latch });
    let mut circuit = builder.finish().unwrap();
    circuit.set_clock("clk", !is_falling);
    circuit
}

/// The ports `a`, `io[1:0]` and `b`, of which `io` is `inout`, the output `y`, and a flip-flop `r`.
///
/// Its inputs are `a io[1] io[0] b` and the two releases. Its outputs are `io[1] io[0] y`.
pub fn with_inouts() -> Circuit {
    let mut builder = CircuitBuilder::new("pads");
    let inputs = ["a", "value 1", "value 0", "b", "release 1", "release 0"].map(|name| builder.net(name));
    inputs.into_iter().for_each(|input| builder.input(input).unwrap());
    let [r, y] = ["r", "y"].map(|name| builder.net(name));
    builder.flip_flop(r, inputs[0], Logic::X).unwrap();
    for (output, name) in ["io[1]", "io[0]"].into_iter().enumerate() {
        let (net, inout) = (builder.net(name), Inout { input: 1 + output, release: 4 + output, output });
        builder.drive(net, Driver::Mux, &[inputs[inout.release], inputs[inout.input], r]).unwrap();
        builder.output(net);
        builder.inout(inout);
    }
    builder.drive(y, Driver::Buf, &[inputs[3]]).unwrap();
    builder.output(y);
    let mut circuit = builder.finish().unwrap();
    circuit.set_clock("clk", true);
    circuit
}
