//! The ISCAS `.bench` format.

use std::io::{self, Write};
use std::path::Path;

use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Driver, NetId};

use crate::error::excerpt;
use crate::{ReadError, Source, Warning};

/// A circuit, and what was odd in its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedCircuit {
    /// The circuit.
    pub circuit: Circuit,
    /// The warnings.
    pub warnings: Vec<Warning>,
}

/// Reads a circuit from a file.
pub fn read_circuit(path: &Path) -> Result<LoadedCircuit, ReadError> {
    parse_bench(&Source::read(path)?)
}

/// Reads a circuit in the `.bench` format. It is named after its file.
pub fn parse_bench(source: &Source) -> Result<LoadedCircuit, ReadError> {
    let name = Path::new(source.name()).file_stem().unwrap_or_default().to_string_lossy();
    let line_count = memchr::memchr_iter(b'\n', source.text().as_bytes()).count();
    let builder = CircuitBuilder::with_capacity(&name, line_count.min(source.text().len() / 8));
    let mut reader = BenchReader { builder, lines: Vec::new(), pins: Vec::new(), line: 0 };
    for (number, line) in source.lines() {
        reader.line = number;
        reader.statement(Cursor(line)).map_err(|cause| source.error(number, cause))?;
    }
    let BenchReader { builder, lines, .. } = reader;
    let circuit = builder.finish().map_err(|error| match &error {
        BuildError::Loop { nets, .. } => source.error(lines[nets[0].index()], error),
        _ => ReadError::new(source.name(), None, error),
    })?;
    if circuit.outputs().is_empty() {
        return Err(ReadError::new(source.name(), None, "the circuit has no OUTPUT line, so nothing can be observed"));
    }
    let undriven = circuit.nets().filter(|&net| circuit.driver(net) == Driver::Undriven);
    let warn =
        |net: NetId| source.error(lines[net.index()], format!("net `{}` is undriven, and is X", circuit.net_name(net)));
    Ok(LoadedCircuit { warnings: undriven.map(warn).collect(), circuit })
}

/// What is left of a line.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn word(&mut self) -> Result<&'a str, String> {
        static ENDS_WORD: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], 0);
            while byte < 256 {
                table[byte] = matches!(byte as u8, 0..=b' ' | b'(' | b')' | b',' | b'=' | b'#' | 0x7f);
                byte += 1;
            }
            table
        };
        let rest = self.0.trim_ascii_start();
        let (word, rest) =
            rest.split_at(rest.bytes().position(|byte| ENDS_WORD[usize::from(byte)]).unwrap_or(rest.len()));
        self.0 = rest;
        if word.is_empty() { Err(self.expected("a name")) } else { Ok(word) }
    }

    fn take(&mut self, symbol: char) -> bool {
        self.0 = self.0.trim_ascii_start();
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest).is_some()
    }

    fn require(&mut self, symbol: char, wanted: &str) -> Result<(), String> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn at_end(&mut self) -> bool {
        self.take('#') || self.0.is_empty()
    }

    #[cold]
    fn expected(&self, wanted: &str) -> String {
        match self.0 {
            "" => format!("expected {wanted}, but the line ends"),
            rest => format!("expected {wanted}, but found `{}`", excerpt(rest)),
        }
    }
}

struct BenchReader {
    builder: CircuitBuilder,
    /// For each net, the line that defines it, or else the first that mentions it.
    lines: Vec<usize>,
    pins: Vec<NetId>,
    line: usize,
}

impl BenchReader {
    fn net(&mut self, name: &str) -> NetId {
        let net = self.builder.net(name);
        if net.index() == self.lines.len() {
            self.lines.push(self.line);
        }
        net
    }

    fn statement(&mut self, mut cursor: Cursor<'_>) -> Result<(), String> {
        if cursor.at_end() {
            return Ok(());
        }
        let first = cursor.word()?;
        self.pins.clear();
        if cursor.take('=') {
            let net = self.net(first);
            let driver = driver_named(cursor.word()?)?;
            cursor.require('(', "`(`")?;
            while self.pins.is_empty() || cursor.take(',') {
                let pin = self.net(cursor.word()?);
                self.pins.push(pin);
            }
            cursor.require(')', "`,` or `)`")?;
            self.drive(net, driver)?;
        } else {
            let is_input = first.eq_ignore_ascii_case("INPUT");
            if !is_input && !first.eq_ignore_ascii_case("OUTPUT") {
                return Err(format!(
                    "expected INPUT(net), OUTPUT(net) or net = GATE(...), but found `{}`",
                    excerpt(first)
                ));
            }
            cursor.require('(', "`(`")?;
            let net = self.net(cursor.word()?);
            cursor.require(')', "`)`")?;
            if is_input { self.drive(net, Driver::Input)? } else { self.builder.output(net) }
        }
        if cursor.at_end() { Ok(()) } else { Err(cursor.expected("the end of the line")) }
    }

    fn drive(&mut self, net: NetId, driver: Driver) -> Result<(), String> {
        self.builder.drive(net, driver, &self.pins).map_err(|error| match error {
            BuildError::DefinedTwice { .. } => format!("{error}, first on line {}", self.lines[net.index()]),
            _ => error.to_string(),
        })?;
        self.lines[net.index()] = self.line;
        Ok(())
    }
}

fn driver_named(word: &str) -> Result<Driver, String> {
    use Driver::{And, Buf, FlipFlop, Mux, Nand, Nor, Not, Or, Xnor, Xor};
    let known = [Nand, Not, And, Or, Nor, FlipFlop, Buf, Xor, Xnor, Mux];
    let found = known.into_iter().find(|driver| word.eq_ignore_ascii_case(driver.name()));
    found.or_else(|| word.eq_ignore_ascii_case("BUF").then_some(Buf)).ok_or_else(|| {
        format!("unknown gate `{}`; the gates are {}", excerpt(word), known.map(Driver::name).join(", "))
    })
}

/// Writes a circuit in the `.bench` format, which has no place for start values.
pub fn write_bench(circuit: &Circuit, out: &mut dyn Write) -> io::Result<()> {
    for (keyword, nets) in [("INPUT", circuit.inputs()), ("OUTPUT", circuit.outputs())] {
        nets.iter().try_for_each(|&net| writeln!(out, "{keyword}({})", circuit.net_name(net)))?;
    }
    let gates = circuit
        .order()
        .iter()
        .filter(|&&net| !matches!(circuit.driver(net), Driver::Input | Driver::Undriven | Driver::FlipFlop));
    for &net in circuit.flip_flops().iter().chain(gates) {
        write!(out, "{} = {}", circuit.net_name(net), circuit.driver(net).name())?;
        for (index, &pin) in circuit.pins(net).iter().enumerate() {
            write!(out, "{}{}", if index == 0 { "(" } else { ", " }, circuit.net_name(pin))?;
        }
        writeln!(out, "{}", if circuit.pins(net).is_empty() { "" } else { ")" })?;
    }
    Ok(())
}
