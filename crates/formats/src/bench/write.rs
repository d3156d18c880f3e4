use std::borrow::Cow;
use std::io::{self, Write};

use stuckat_netlist::{Circuit, Driver, NetId};

use super::cursor::ENDS_WORD;

/// The net's name, changed if it has a character that would end a name.
fn writable_name(circuit: &Circuit, net: NetId) -> Cow<'_, str> {
    let name = circuit.net_name(net);
    let ends_word = |c: char| c.is_ascii() && ENDS_WORD[c as usize];
    if !name.contains(ends_word) {
        return name.into();
    }
    let mut changed = format!("{}${}", name.replace(ends_word, "_"), net.index());
    while circuit.find_net(&changed).is_some() {
        changed.push('_');
    }
    changed.into()
}

/// Writes a circuit in the `.bench` format, which has no place for start values or cells. Memories become flip-flops.
pub fn write_bench(circuit: &Circuit, out: &mut dyn Write) -> io::Result<()> {
    circuit.check_lowering("a .bench file").map_err(io::Error::other)?;
    let circuit = circuit.with_memories_lowered();
    for (keyword, nets) in [("INPUT", circuit.inputs()), ("OUTPUT", circuit.outputs())] {
        nets.iter().try_for_each(|&net| writeln!(out, "{keyword}({})", writable_name(circuit, net)))?;
    }
    let gates = circuit
        .order()
        .iter()
        .filter(|&&net| !matches!(circuit.driver(net), Driver::Input | Driver::Undriven | Driver::FlipFlop));
    for &net in circuit.flip_flops().iter().chain(gates) {
        write!(out, "{} = {}", writable_name(circuit, net), circuit.driver(net).name())?;
        for (index, &pin) in circuit.pins(net).iter().enumerate() {
            write!(out, "{}{}", if index == 0 { "(" } else { ", " }, writable_name(circuit, pin))?;
        }
        writeln!(out, "{}", if circuit.pins(net).is_empty() { "" } else { ")" })?;
    }
    Ok(())
}
