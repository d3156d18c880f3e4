//! Instances of modules, cells and Verilog's own primitives.

use std::borrow::Cow;

use stuckat_design::{Bit, Connection, Faults, Fit, Item, Kind, OPEN, ObstacleKind, Seat, Strength};
use stuckat_netlist::Driver;

use super::drivers::STRONG;
use super::lexer::Token;
use super::parser::{Parsed, Parser, Problem};

#[derive(Clone, Copy)]
enum Primitive {
    Gate(Driver),
    TriState {
        inverts: bool,
        drives_at: bool,
    },
    /// `pullup` if true, else `pulldown`.
    Pull(bool),
    Switch,
}

fn primitive_named(word: &str) -> Option<Primitive> {
    Some(match word {
        "and" => Primitive::Gate(Driver::And),
        "nand" => Primitive::Gate(Driver::Nand),
        "or" => Primitive::Gate(Driver::Or),
        "nor" => Primitive::Gate(Driver::Nor),
        "xor" => Primitive::Gate(Driver::Xor),
        "xnor" => Primitive::Gate(Driver::Xnor),
        "not" => Primitive::Gate(Driver::Not),
        "buf" => Primitive::Gate(Driver::Buf),
        "bufif0" | "bufif1" | "notif0" | "notif1" => {
            Primitive::TriState { inverts: word.starts_with('n'), drives_at: word.ends_with('1') }
        }
        "pullup" | "pulldown" => Primitive::Pull(word == "pullup"),
        "nmos" | "pmos" | "cmos" | "rnmos" | "rpmos" | "rcmos" | "tran" | "rtran" | "tranif0" | "tranif1"
        | "rtranif0" | "rtranif1" => Primitive::Switch,
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// Reads a statement of instances. `keyword` is its first word, unless that is escaped.
    pub fn instances(&mut self, keyword: &str) -> Parsed<()> {
        let primitive = primitive_named(keyword);
        let mut line = self.lexer.line;
        let model = self.name()?;
        let strengths = if primitive.is_some() { self.strengths()? } else { None };
        if self.skip_delay()? && primitive.is_none() {
            self.scratch.overrides.push((model, line));
        }
        loop {
            let name = if self.lexer.token == Token::Symbol("(") { "" } else { self.name()? };
            if !name.is_empty() && !self.scratch.instance_names.insert(name) {
                return Err(self.error(format!("there are two instances named `{name}`")));
            }
            let range = self.range()?;
            let first = self.module.connections.len();
            self.connections()?;
            let pins = first..self.module.connections.len();
            let count = range.map_or(1, |(left, right)| left.abs_diff(right) + 1);
            if range.is_some() {
                self.spend((count as usize).saturating_mul(name.len() + 8 * (1 + pins.len())))?;
            }
            for place in 0..count {
                let name = range.map_or(Cow::Borrowed(name), |(left, right)| {
                    let index = i64::from(left) + i64::from(place) * if left <= right { 1 } else { -1 };
                    format!("{name}[{index}]").into()
                });
                let seat = Seat { place, count };
                let item =
                    Item { kind: Kind::Instance(model, seat), name, line, pins: pins.clone(), faults: Faults::Own };
                match primitive {
                    Some(primitive) => self.add_primitive(primitive, &item, seat, model, strengths)?,
                    None => self.module.items.push(item),
                }
            }
            if primitive.is_some() {
                self.module.connections.truncate(first);
            }
            if !self.take(",") {
                return self.require(";");
            }
            line = self.lexer.line;
        }
    }

    fn connections(&mut self) -> Parsed<()> {
        self.require("(")?;
        if self.take(")") {
            return Ok(());
        }
        let is_by_name = self.lexer.token == Token::Symbol(".");
        loop {
            let line = self.lexer.line;
            let port = if is_by_name { Some(self.port_name()?) } else { None };
            let has_brackets = is_by_name && self.take("(");
            let expression = match (port, self.lexer.token) {
                // `.a` is short for `.a(a)`.
                (Some(name), Token::Symbol("," | ")")) if !has_brackets => Some(self.named_bits(name, line, 0)?),
                (Some(_), _) if !has_brackets => return Err(self.expected("`(`")),
                (_, Token::Symbol("," | ")")) => None,
                _ => Some(self.expression(0)?),
            };
            let (bits, fit) = match expression {
                Some(expression) => self.connected_bits(expression, line)?,
                None => (Vec::new(), Fit::Exact),
            };
            let bits = self.module.add_bits(bits);
            self.module.connections.push(Connection { port, bits, fit });
            if has_brackets {
                self.require(")")?;
            }
            if !self.take(",") {
                return self.require(")");
            }
        }
    }

    fn port_name(&mut self) -> Parsed<&'a str> {
        self.require(".")?;
        if self.lexer.token == Token::Symbol("*") {
            return Err(self.unsupported("connections by `.*`"));
        }
        self.name()
    }

    /// Adds what one primitive is, whose terminals are the item's connections.
    fn add_primitive(
        &mut self,
        primitive: Primitive,
        item: &Item<'a>,
        seat: Seat,
        word: &str,
        strengths: Option<[Strength; 2]>,
    ) -> Parsed<()> {
        let (name, line) = (&item.name, item.line);
        let bit = |terminal: &Connection<'_>| match *seat.share(&self.module.bits[terminal.bits.clone()], 1) {
            _ if terminal.port.is_some() => None,
            [bit] => Some(bit),
            ref constant => constant.last().copied().filter(|_| terminal.fit != Fit::Exact),
        };
        let bits: Option<Vec<Bit>> = self.module.connections[item.pins.clone()].iter().map(bit).collect();
        let (kind, outputs, inputs) = match (primitive, bits.as_deref().unwrap_or_default()) {
            (Primitive::Gate(driver), bits @ [_, _, ..]) => {
                let (outputs, inputs) = bits.split_at(if driver.pin_count() == Some(1) { bits.len() - 1 } else { 1 });
                (Kind::Gate(driver), outputs, inputs)
            }
            (Primitive::TriState { inverts, drives_at }, bits @ [_, _, _]) => {
                (Kind::TriState { inverts, drives_at }, &bits[..1], &bits[1..])
            }
            (Primitive::Pull(level), bits @ [_, ..]) if bits.iter().all(|&bit| bit > OPEN) => {
                let strength = strengths.map_or(Strength::Pull, |strengths| strengths[usize::from(level)]);
                return self.pull(bits.iter().copied(), level, strength, line);
            }
            (Primitive::Switch, _) => {
                self.scratch.has_switches = true;
                let cause = || format!("`{word}` is a switch, and switches are not supported");
                self.module.obstacles.note(ObstacleKind::Switch, line, cause);
                return Ok(());
            }
            _ => {
                let cause =
                    format!("gate `{word} {name}` takes an output and its inputs, by position and one bit each");
                return Err(Problem { kind: ObstacleKind::WrongConnection, line, cause });
            }
        };
        self.spend(outputs.len())?;
        for &output in outputs {
            let output = self.through(strengths.unwrap_or(STRONG), output, line);
            self.module.add_item(kind.clone(), name.clone(), line, [output].into_iter().chain(inputs.iter().copied()));
        }
        Ok(())
    }
}
