//! The good and the faulty circuit side by side, as a waveform.

use std::io::Write;

use stuckat_netlist::{Driver, NetId, NetRole};

use super::Story;
use super::replay::Replay;
use crate::error::Error;

/// A signal's code, in the printable characters that the format allows.
fn code(mut number: usize) -> String {
    let mut code = String::new();
    loop {
        code.push(char::from(b'!' + (number % 94) as u8));
        number /= 94;
        if number == 0 {
            return code;
        }
    }
}

impl Story<'_> {
    /// The ports, the fault's net, what blocked it, and every net and stored bit with a name that ever differs.
    fn shown_nets(&self) -> Vec<NetId> {
        let circuit = self.circuit();
        let is_named = |net| {
            matches!(circuit.role(net), NetRole::Wire | NetRole::Alias) || circuit.driver(net) == Driver::FlipFlop
        };
        let differing = circuit.nets().filter(|&net| is_named(net) && self.differences[net.index()].is_some());
        let blocking =
            self.blocking.iter().flat_map(|blocking| blocking.input.map(|it| it.0).into_iter().chain([blocking.gate]));
        let ports = circuit.inputs().iter().chain(circuit.outputs()).copied();
        let mut nets: Vec<NetId> =
            ports.chain([circuit.net_of(self.campaign.faults()[0].line)]).chain(blocking).chain(differing).collect();
        nets.sort_unstable();
        nets.dedup();
        nets
    }

    /// Writes a VCD with the scopes `good` and `faulty`, in which time *n* is the observation of vector *n*.
    ///
    /// A net that is X in the good circuit is X in both.
    pub fn write_vcd(&self, out: &mut dyn Write) -> Result<(), Error> {
        let nets = self.shown_nets();
        writeln!(out, "$version stuckat {} $end\n$timescale 1ns $end", env!("CARGO_PKG_VERSION"))?;
        for (side, scope) in ["good", "faulty"].into_iter().enumerate() {
            writeln!(out, "$scope module {scope} $end")?;
            for (place, &net) in nets.iter().enumerate() {
                // A space would end the name, and a dollar at its start might be read as a keyword.
                let name = self.circuit().net_name(net).replace(|symbol: char| !symbol.is_ascii_graphic(), "_");
                let escape = if name.starts_with('$') { "\\" } else { "" };
                writeln!(out, "$var wire 1 {} {escape}{name} $end", code(2 * place + side))?;
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$enddefinitions $end")?;
        let mut values = vec![None; 2 * nets.len()];
        Replay::new(self.campaign).run(self.vectors, |moment| {
            writeln!(out, "#{}", moment.vector + 1)?;
            for (signal, old) in values.iter_mut().enumerate() {
                let value =
                    if signal % 2 == 0 { moment.good(nets[signal / 2]) } else { moment.faulty(nets[signal / 2]) };
                if old.replace(value) != Some(value) {
                    writeln!(out, "{value}{}", code(signal))?;
                }
            }
            Ok::<(), Error>(())
        })?;
        Ok(writeln!(out, "#{}", self.vectors + 1)?)
    }
}
