//! Writes STIL, a cycle at a time.

use std::io::{self, Write};

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, Logic, ScanChains};

use super::ports::Port;
use super::signals::CLOCK_GROUP;
use crate::error::excerpt;

/// The characters for what is driven: 0, 1, X and nothing. Each has them with no compare, with `L` and with `H`.
const CHARACTERS: [(&str, [char; 3]); 4] =
    [("D", ['0', 'a', 'b']), ("U", ['1', 'c', 'd']), ("N", ['N', 'e', 'f']), ("Z", ['Z', 'L', 'H'])];

struct Signal {
    name: String,
    port: Port,
}

/// The signals that stand for a circuit's ports.
pub struct StilSignals {
    /// The inputs, then those that are outputs too, and then the outputs.
    groups: [Vec<Signal>; 3],
    /// The main clock, and whether it idles high.
    clock: Option<(String, bool)>,
}

const GROUPS: [(&str, &str); 3] = [("_pi", "In"), ("_pio", "InOut"), ("_po", "Out")];

impl StilSignals {
    /// Fails with the cause if STIL cannot hold some port's name.
    pub fn new(circuit: &Circuit) -> Result<Self, String> {
        let (mut signals, mut places) = (Vec::new(), HashMap::new());
        let mut port_named = |name: &str, edit: &dyn Fn(&mut Port)| {
            let place = *places.entry(name.to_owned()).or_insert_with(|| {
                signals.push(Signal { name: name.to_owned(), port: Port::default() });
                signals.len() - 1
            });
            edit(&mut signals[place].port);
        };
        for input in circuit.inputs_with_columns() {
            port_named(circuit.input_name(input), &|port| port.input = Some(input));
        }
        for inout in circuit.inouts() {
            port_named(circuit.input_name(inout.input), &|port| port.release = Some(inout.release));
        }
        for (output, &net) in circuit.outputs().iter().enumerate() {
            port_named(circuit.net_name(net), &|port| port.output = Some(output));
        }
        let is_taken = |name: &String| signals.iter().any(|signal| signal.name.eq_ignore_ascii_case(name));
        let implied = || (0..).map(|count| format!("clock{}", "_".repeat(count))).find(|name| !is_taken(name));
        let named = circuit.clock().map(|(name, _)| name.to_owned());
        let clock = named.or_else(|| implied().filter(|_| !circuit.flip_flops().is_empty()));
        signals.retain(|signal| Some(&signal.name) != clock.as_ref());

        let is_reserved = |name: &str| name == CLOCK_GROUP || GROUPS.iter().any(|group| group.0 == name);
        let is_unfit = |name: &&String| {
            name.starts_with('\\')
                || name.contains(|symbol: char| symbol == '"' || symbol.is_control())
                || is_reserved(name)
        };
        if let Some(name) = signals.iter().map(|signal| &signal.name).chain(&clock).find(is_unfit) {
            return Err(format!("STIL cannot hold a signal named `{}`", excerpt(name)));
        }
        let mut groups: [Vec<Signal>; 3] = Default::default();
        for signal in signals {
            groups[usize::from(signal.port.output.is_some()) + usize::from(signal.port.input.is_none())].push(signal);
        }
        Ok(Self { groups, clock: clock.map(|name| (name, circuit.clock_idles_high())) })
    }

    fn named_groups(&self) -> impl Iterator<Item = (&str, &str, &[Signal])> {
        let all = GROUPS.iter().zip(&self.groups).map(|(&(name, direction), signals)| (name, direction, &signals[..]));
        all.filter(|(_, _, signals)| !signals.is_empty())
    }
}

/// Writes one pattern. In each cycle the inputs change, the outputs are compared, and the main clock pulses.
pub struct StilWriter<'a> {
    out: &'a mut dyn Write,
    signals: &'a StilSignals,
    /// The names of each chain's scan input and scan output.
    chain_ends: Vec<[&'a str; 2]>,
}

impl<'a> StilWriter<'a> {
    /// Writes all that comes before the first cycle. The signals and the chains must be those of the circuit.
    pub fn new(
        circuit: &'a Circuit,
        (signals, scan): (&'a StilSignals, Option<&ScanChains>),
        title: &str,
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let chains = scan.iter().flat_map(|scan| &scan.chains);
        let ends =
            chains.map(|chain| [circuit.input_name(chain.input), circuit.net_name(circuit.outputs()[chain.output])]);
        let mut writer = Self { out, signals, chain_ends: ends.collect() };
        writeln!(writer.out, "STIL 1.0;\nHeader {{ Title \"{title}\"; }}")?;
        writer.write_signals()?;
        writer.write_timing()?;
        scan.iter().try_for_each(|scan| writer.write_chains(scan))?;
        writeln!(writer.out, "PatternBurst \"burst\" {{ PatList {{ \"test\"; }} }}")?;
        writeln!(writer.out, "PatternExec {{ PatternBurst \"burst\"; }}")?;
        scan.iter().try_for_each(|scan| writer.write_procedure(scan))?;
        writeln!(writer.out, "Pattern \"test\" {{\n   W \"cycle\";")?;
        Ok(writer)
    }

    fn write_signals(&mut self) -> io::Result<()> {
        let Self { out, signals, chain_ends } = self;
        writeln!(out, "Signals {{")?;
        signals.clock.iter().try_for_each(|(clock, _)| writeln!(out, "   \"{clock}\" In;"))?;
        for (_, direction, group) in signals.named_groups() {
            for Signal { name, .. } in group {
                let is_end = |end: usize| chain_ends.iter().any(|ends| ends[end] == name);
                let rest = if is_end(0) {
                    " { ScanIn; }"
                } else if is_end(1) {
                    " { ScanOut; }"
                } else {
                    ";"
                };
                writeln!(out, "   \"{name}\" {direction}{rest}")?;
            }
        }
        writeln!(out, "}}\nSignalGroups {{")?;
        signals.clock.iter().try_for_each(|(clock, _)| writeln!(out, "   \"{CLOCK_GROUP}\" = '\"{clock}\"';"))?;
        for (name, _, group) in signals.named_groups() {
            let names: Vec<String> = group.iter().map(|signal| format!("\"{}\"", signal.name)).collect();
            let lines: Vec<String> = names.chunks(6).map(|line| line.join(" + ")).collect();
            writeln!(out, "   \"{name}\" = '{}';", lines.join(" +\n      "))?;
        }
        writeln!(out, "}}")
    }

    fn write_timing(&mut self) -> io::Result<()> {
        let Self { out, signals, .. } = self;
        writeln!(out, "Timing {{\n   WaveformTable \"cycle\" {{\n      Period '100ns';\n      Waveforms {{")?;
        let mut waveform = |group: &str, text: &str| writeln!(out, "         \"{group}\" {{ {text} }}");
        if let Some((_, idles_high)) = signals.clock {
            let [idle, active] = if idles_high { ["U", "D"] } else { ["D", "U"] };
            waveform(CLOCK_GROUP, &format!("P {{ '0ns' {idle}; '50ns' {active}; '75ns' {idle}; }}"))?;
        }
        for (group, direction, _) in signals.named_groups() {
            match direction {
                "In" => waveform(group, "01NZ { '0ns' D/U/N/Z; }")?,
                "Out" => waveform(group, "XLH { '0ns' X; '40ns' X/L/H; }")?,
                _ => CHARACTERS.iter().try_for_each(|(drive, characters)| {
                    waveform(group, &format!("{} {{ '0ns' {drive}; '40ns' X/L/H; }}", String::from_iter(characters)))
                })?,
            }
        }
        writeln!(out, "      }}\n   }}\n}}")
    }

    fn write_chains(&mut self, scan: &ScanChains) -> io::Result<()> {
        writeln!(self.out, "ScanStructures {{")?;
        for ((number, chain), [input, output]) in (1..).zip(&scan.chains).zip(&self.chain_ends) {
            let (length, inversion) = (chain.cells.len(), u8::from(chain.inverts));
            let ends = format!("ScanIn \"{input}\"; ScanOut \"{output}\"; ScanInversion {inversion};");
            writeln!(self.out, "   ScanChain \"{number}\" {{ ScanLength {length}; {ends} }}")?;
        }
        writeln!(self.out, "}}")
    }

    fn write_procedure(&mut self, scan: &ScanChains) -> io::Result<()> {
        write!(self.out, "Procedures {{\n   \"load_unload\" {{\n      W \"cycle\";\n      C {{")?;
        self.write_values(&scan.shifting, None)?;
        write!(self.out, " }}\n      Shift {{ V {{")?;
        self.chain_ends.iter().flatten().try_for_each(|end| write!(self.out, " \"{end}\"=#;"))?;
        writeln!(self.out, " }} }}\n   }}\n}}")
    }

    /// Gives every signal its character. With no response, nothing is compared.
    fn write_values(&mut self, inputs: &[Logic], response: Option<&[Logic]>) -> io::Result<()> {
        let place = |value: Logic| value.known().map_or(2, usize::from);
        let character = |Signal { port, .. }: &Signal| {
            let expected = port.output.zip(response).and_then(|(output, response)| response[output].known());
            let compare = expected.map_or(0, |is_high| 1 + usize::from(is_high));
            let Some(input) = port.input else { return ['X', 'L', 'H'][compare] };
            let drive = match port.release.map(|release| inputs[release]) {
                None | Some(Logic::Zero) => place(inputs[input]),
                Some(Logic::X) => place(Logic::X),
                Some(Logic::One) => 3,
            };
            CHARACTERS[drive].1[compare]
        };
        self.signals.clock.iter().try_for_each(|_| write!(self.out, " \"{CLOCK_GROUP}\"=P;"))?;
        self.signals.named_groups().try_for_each(|(name, _, signals)| {
            write!(self.out, " \"{name}\"={};", signals.iter().map(character).collect::<String>())
        })
    }

    /// Writes one cycle. Values beyond the circuit's own inputs and outputs are ignored.
    pub fn cycle(&mut self, inputs: &[Logic], response: Option<&[Logic]>) -> io::Result<()> {
        write!(self.out, "   V {{")?;
        self.write_values(inputs, response)?;
        writeln!(self.out, " }}")
    }

    /// Shifts one state into the flip-flops, and compares the one that comes out.
    pub fn load_unload(&mut self, scan: &ScanChains, load: &[Logic], unload: &[Logic]) -> io::Result<()> {
        write!(self.out, "   Call \"load_unload\" {{")?;
        for (chain, [input, output]) in scan.chains.iter().zip(&self.chain_ends) {
            let text = |values: Vec<Logic>, [zero, one, unknown]: [char; 3]| -> String {
                values
                    .iter()
                    .map(|value| value.known().map_or(unknown, |is_one| if is_one { one } else { zero }))
                    .collect()
            };
            let load = text(chain.shifted_in(load, scan.longest()), ['0', '1', 'N']);
            let unload = text(chain.shifted_out(unload, scan.longest()), ['L', 'H', 'X']);
            write!(self.out, "\n      \"{input}\"={load};\n      \"{output}\"={unload};")?;
        }
        writeln!(self.out, " }}")
    }

    /// Ends the file.
    pub fn finish(self) -> io::Result<()> {
        writeln!(self.out, "}}")
    }
}
