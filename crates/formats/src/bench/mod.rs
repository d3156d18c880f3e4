//! The ISCAS `.bench` format.

mod cursor;
mod write;

use hashbrown::hash_map::{Entry, HashMap};
use stuckat_design::{Function, ObstacleKind, Obstacles, Unchecked, Warning, check, drive_with_lut};
use stuckat_netlist::{BuildError, CircuitBuilder, Driver, Logic, NetId, NetRole};

use self::cursor::Cursor;
pub use self::write::write_bench;
use crate::advice::{Lacks, Origin};
use crate::error::{ReadError, excerpt};
use crate::files::Files;
use crate::limits;
use crate::loaded::LoadedCircuit;
use crate::source::Source;

/// Reads a circuit in the `.bench` format. It is named after its file.
pub fn parse_bench(source: &Source) -> Result<LoadedCircuit, ReadError> {
    parse_bench_with_clock(source, None)
}

/// The format is plain gates and flip-flops already, so of the passes over a design it needs only the last.
pub(crate) fn parse_bench_with_clock(source: &Source, clock: Option<&str>) -> Result<LoadedCircuit, ReadError> {
    let line_count = memchr::memchr_iter(b'\n', source.text().as_bytes()).count();
    if line_count as u64 > limits::GATES && source.lines().count() as u64 > limits::GATES {
        return Err(ReadError::new(
            source.name(),
            None,
            format!("the file has over {} gates, which is the limit", limits::GATES),
        ));
    }
    let nets = line_count.min(source.text().len() / 8);
    let mut reader = BenchReader {
        builder: CircuitBuilder::with_capacity(source.stem(), nets),
        lines: Vec::with_capacity(nets),
        pins: Vec::new(),
        luts: HashMap::new(),
        line: 0,
        first_mux: None,
        failure: ObstacleKind::Invalid,
    };
    let mut obstacles = Obstacles::default();
    let mut cursor = Cursor::new(source.text());
    while reader.line == 0 || cursor.next_line() {
        reader.line += 1;
        if let Err(cause) = reader.statement(&mut cursor) {
            obstacles.note(std::mem::replace(&mut reader.failure, ObstacleKind::Invalid), reader.line, || cause);
        }
    }
    let BenchReader { mut builder, lines, first_mux, .. } = reader;
    drive_supplies(&mut builder);
    let may_have_arrows = source.text().contains('>');
    let gates = Unchecked { name: source.stem(), builder, lines, output_word: "OUTPUT line", may_have_arrows };
    let files = Files::new(source.name());
    let refused = |refusal| Origin::Bench(source).refused(refusal, &files, Lacks::default());
    let mut lowered = check(gates, obstacles).map_err(refused)?;

    let cause = "MUX is read as MUX(select, if0, if1), but ABC reads MUX(select, if1, if0)";
    lowered.warnings.extend(first_mux.map(|line| Warning { line, cause: cause.to_owned() }));
    clock.into_iter().for_each(|name| lowered.name_implied_clock(name));
    let mut loaded = LoadedCircuit::new(lowered, &files);
    if let Some(name) = clock.filter(|name| loaded.circuit.find_net(name).is_some()) {
        let cause = format!("--clock: `{name}` is a net, but the clock of a .bench file is implied, so it stays one");
        loaded.warnings.push(ReadError::new(source.name(), None, cause));
    }
    Ok(loaded)
}

/// Makes constants of `vdd` and `gnd`, unless the file defines them.
fn drive_supplies(builder: &mut CircuitBuilder) {
    for (name, value) in [("vdd", true), ("gnd", false)] {
        for upper in 0..1 << name.len() {
            let case = |(at, c): (usize, char)| if upper >> at & 1 == 1 { c.to_ascii_uppercase() } else { c };
            if let Some(net) = builder.find_net(&name.char_indices().map(case).collect::<String>())
                && builder.drive(net, Driver::Constant(value), &[]).is_ok()
            {
                builder.set_role(net, NetRole::Inner);
            }
        }
    }
}

struct BenchReader<'a> {
    builder: CircuitBuilder,
    /// For each net, the line that defines it, or else the first that mentions it.
    lines: Vec<usize>,
    pins: Vec<NetId>,
    /// The function of each truth table and number of inputs. A file has few.
    luts: HashMap<(&'a str, usize), Function>,
    line: usize,
    first_mux: Option<usize>,
    /// What kind of obstacle the current line is, if it cannot be read.
    failure: ObstacleKind,
}

impl<'a> BenchReader<'a> {
    fn net(&mut self, name: &str) -> NetId {
        let net = self.builder.net(name);
        if net.index() == self.lines.len() {
            self.lines.push(self.line);
        }
        net
    }

    fn statement(&mut self, cursor: &mut Cursor<'a>) -> Result<(), String> {
        if cursor.at_end() {
            return Ok(());
        }
        let first = cursor.word()?;
        self.pins.clear();
        if cursor.take(b'=') {
            let net = self.net(first);
            let kind = cursor.word()?;
            match driver_named(kind) {
                Some(Driver::Mux) => self.mux(net, cursor)?,
                Some(driver) => self.read_pins(cursor).and_then(|()| self.drive(net, driver))?,
                None => self.abc_gate(net, kind, cursor)?,
            }
        } else {
            let is_input = first.eq_ignore_ascii_case("INPUT");
            if !is_input && !first.eq_ignore_ascii_case("OUTPUT") {
                return Err(format!(
                    "expected INPUT(net), OUTPUT(net) or net = GATE(...), but found `{}`",
                    excerpt(first)
                ));
            }
            cursor.require(b'(', "`(`")?;
            let net = self.net(cursor.word()?);
            cursor.require(b')', "`)`")?;
            if is_input { self.drive(net, Driver::Input)? } else { self.builder.output(net) }
        }
        if cursor.at_end() { Ok(()) } else { Err(cursor.expected("the end of the line")) }
    }

    #[inline(always)]
    fn read_pins(&mut self, cursor: &mut Cursor<'a>) -> Result<(), String> {
        cursor.require(b'(', "`(`")?;
        while self.pins.is_empty() || cursor.take(b',') {
            let pin = self.net(cursor.word()?);
            self.pins.push(pin);
        }
        cursor.require(b')', "`,` or `)`")
    }

    #[inline(never)]
    fn mux(&mut self, net: NetId, cursor: &mut Cursor<'a>) -> Result<(), String> {
        self.first_mux.get_or_insert(self.line);
        self.read_pins(cursor).and_then(|()| self.drive(net, Driver::Mux))
    }

    /// Reads the rest of a constant, a LUT or one of ABC's flip-flops.
    fn abc_gate(&mut self, net: NetId, kind: &str, cursor: &mut Cursor<'a>) -> Result<(), String> {
        match kind.to_ascii_uppercase().as_str() {
            supply @ ("VDD" | "GND") => {
                if cursor.take(b'(') {
                    cursor.require(b')', "`)`")?;
                }
                self.drive(net, Driver::Constant(supply == "VDD"))
            }
            flip_flop @ ("DFF0" | "DFF1") => {
                self.read_pins(cursor)?;
                let &[data] = &self.pins[..] else { return self.drive(net, Driver::FlipFlop) };
                let result = self.builder.flip_flop(net, data, Logic::from(flip_flop == "DFF1"));
                self.defined(net, result)
            }
            "DFFRSE" => {
                cursor.require(b'(', "`(`")?;
                let data = self.net(cursor.word()?);
                self.pins.push(data);
                for _ in 0..4 {
                    if !cursor.take(b',') || !cursor.word()?.eq_ignore_ascii_case("gnd") {
                        return Err("DFFRSE is read only as ABC writes it: DFFRSE(d, gnd, gnd, gnd, gnd)".to_owned());
                    }
                }
                cursor.require(b')', "`)`")?;
                self.drive(net, Driver::FlipFlop)
            }
            "LUT" => {
                let digits = cursor.word()?;
                self.read_pins(cursor)?;
                let function = match self.luts.entry((digits, self.pins.len())) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(lut_function(digits, self.pins.len())?),
                };
                let result = drive_with_lut(&mut self.builder, function, &self.pins, net);
                self.lines.resize(self.builder.net_count(), self.line);
                self.defined(net, result)
            }
            _ => {
                self.failure = ObstacleKind::UnknownCell;
                let known = GATES.map(Driver::name).join(", ");
                Err(format!(
                    "unknown gate `{}`; the gates are {known}, LUT, DFF0, DFF1, DFFRSE, vdd and gnd",
                    excerpt(kind)
                ))
            }
        }
    }

    fn drive(&mut self, net: NetId, driver: Driver) -> Result<(), String> {
        let result = self.builder.drive(net, driver, &self.pins);
        self.defined(net, result)
    }

    #[inline]
    fn defined(&mut self, net: NetId, result: Result<(), BuildError>) -> Result<(), String> {
        result.map_err(|error| match error {
            BuildError::DefinedTwice { .. } => {
                self.failure = ObstacleKind::SeveralDrivers;
                format!("{error}, first on line {}", self.lines[net.index()])
            }
            _ => {
                self.failure = ObstacleKind::WrongConnection;
                error.to_string()
            }
        })?;
        self.lines[net.index()] = self.line;
        Ok(())
    }
}

/// The commonest come first.
const GATES: [Driver; 10] = {
    use Driver::{And, Buf, FlipFlop, Mux, Nand, Nor, Not, Or, Xnor, Xor};
    [Nand, Not, And, Or, Nor, FlipFlop, Buf, Xor, Xnor, Mux]
};

fn driver_named(word: &str) -> Option<Driver> {
    // Nearly every file has capitals, which are compared faster.
    let found = GATES.into_iter().find(|driver| word == driver.name());
    let found = found.or_else(|| GATES.into_iter().find(|driver| word.eq_ignore_ascii_case(driver.name())));
    found.or_else(|| word.eq_ignore_ascii_case("BUF").then_some(Driver::Buf))
}

/// The function of `LUT 0x8 (a, b)`. The first input is the lowest bit of a row's number.
fn lut_function(digits: &str, inputs: usize) -> Result<Function, String> {
    if inputs > limits::LUT_INPUTS {
        return Err(format!("the LUT has {inputs} inputs, and the limit is {}", limits::LUT_INPUTS));
    }
    let hex = digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")).filter(|hex| !hex.is_empty());
    let values = hex.and_then(|hex| hex.chars().rev().map(|digit| digit.to_digit(16)).collect::<Option<Vec<_>>>());
    let values =
        values.ok_or_else(|| format!("expected a truth table such as 0x8, but found `{}`", excerpt(digits)))?;
    let mut table: Vec<bool> = values.iter().flat_map(|value| [1, 2, 4, 8].map(|bit| value & bit != 0)).collect();
    if table.iter().skip(1 << inputs).any(|&bit| bit) {
        return Err(format!("truth table `{}` is too large for {inputs} inputs", excerpt(digits)));
    }
    table.resize(1 << inputs, false);
    Ok(Function::from_table(&table, &(0..inputs).collect::<Vec<_>>()))
}
