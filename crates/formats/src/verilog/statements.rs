//! The body of a module: instances, gates and assignments.

use std::borrow::Cow;

use stuckat_netlist::Driver;

use super::declarations::NET_TYPES;
use super::expression::Expression;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::design::{Bit, Connection, Item, Kind, OPEN, Refusal, Seat};

const BEHAVIOURAL: [&str; 17] = [
    "initial",
    "always_ff",
    "always_comb",
    "always_latch",
    "function",
    "task",
    "generate",
    "genvar",
    "integer",
    "real",
    "time",
    "event",
    "for",
    "if",
    "case",
    "begin",
    "typedef",
];
const TRI_STATE: [&str; 12] =
    ["bufif0", "bufif1", "notif0", "notif1", "pullup", "pulldown", "tri0", "tri1", "triand", "trior", "wand", "wor"];
const SWITCHES: [&str; 12] =
    ["nmos", "pmos", "cmos", "rnmos", "rpmos", "rcmos", "tran", "rtran", "tranif0", "tranif1", "rtranif0", "rtranif1"];

fn gate_named(word: &str) -> Option<Driver> {
    use Driver::{And, Buf, Nand, Nor, Not, Or, Xnor, Xor};
    let gates = [
        ("and", And),
        ("nand", Nand),
        ("or", Or),
        ("nor", Nor),
        ("xor", Xor),
        ("xnor", Xnor),
        ("not", Not),
        ("buf", Buf),
    ];
    gates.into_iter().find(|gate| gate.0 == word).map(|gate| gate.1)
}

impl<'a> Parser<'a> {
    /// Reads up to `endmodule`.
    pub fn body(&mut self) -> Parsed<()> {
        let mut always = None;
        loop {
            let result = match self.lexer.token {
                Token::Word("endmodule") => break,
                Token::Word("always") => {
                    let refusal = always.get_or_insert(self.behavioural("always"));
                    self.flip_flop().map_err(|_| refusal.clone())
                }
                _ => self.statement(),
            };
            result.map_err(|refusal| always.clone().unwrap_or(refusal))?;
        }
        let module = &mut self.module;
        module.is_flip_flop =
            always.is_some() && module.items.len() == 1 && module.aliases.is_empty() && module.ports.len() == 3;
        always.filter(|_| !module.is_flip_flop).map_or(Ok(()), Err)
    }

    fn statement(&mut self) -> Parsed<()> {
        match self.lexer.token {
            Token::Word("input" | "output" | "inout") => self.declaration(),
            Token::Word(word) if NET_TYPES.contains(&word) => self.declaration(),
            Token::Word("assign") => self.assignments(),
            Token::Word("specify") => self.skip_past("endspecify"),
            Token::Word("defparam" | "specparam") | Token::Symbol(";") => self.skip_past(";"),
            Token::Word("parameter" | "localparam") => self.skip_parameters(";"),
            Token::Word(word) if BEHAVIOURAL.contains(&word) => Err(self.behavioural(word)),
            Token::Word(word) if TRI_STATE.contains(&word) || SWITCHES.contains(&word) => {
                self.has_switches = SWITCHES.contains(&word);
                let line = self.lexer.line;
                self.lexer.advance();
                let name = self.name().map(|name| format!(" `{name}`")).unwrap_or_default();
                Err(Refusal {
                    line,
                    ..self.error(format!("{word}{name}: switches and tri-state buses are not supported"))
                })
            }
            Token::Word("module") => Err(self.expected("`endmodule`")),
            Token::Word(word) => self.instances(gate_named(word)),
            Token::Escaped(_) => self.instances(None),
            _ => Err(self.expected("a declaration, an instance or `endmodule`")),
        }
    }

    /// Passes a delay, a list of parameters, or neither.
    pub fn skip_delay(&mut self) -> Parsed<()> {
        if self.take("#") && self.lexer.advance() == Token::Symbol("(") {
            self.skip_past(")")?;
        }
        Ok(())
    }

    /// Reads `always @(posedge C) Q <= D;`.
    fn flip_flop(&mut self) -> Parsed<()> {
        let line = self.lexer.line;
        ["always", "@", "("].into_iter().try_for_each(|text| self.require(text))?;
        let rising = self.take("posedge");
        if !rising {
            self.require("negedge")?;
        }
        let clock = self.scalar()?;
        self.require(")")?;
        let is_block = self.take("begin");
        let output = self.scalar()?;
        if !self.take("=") {
            self.require("<=")?;
        }
        self.skip_delay()?;
        let data = self.scalar()?;
        self.require(";")?;
        self.module.add_item(Kind::FlipFlop { rising }, "", line, [output, data, clock]);
        if is_block { self.require("end") } else { Ok(()) }
    }

    fn scalar(&mut self) -> Parsed<Bit> {
        match self.primary(0)? {
            Expression::Bits(bits, _) if bits.len() == 1 => Ok(bits[0]),
            _ => Err(self.expected("one bit")),
        }
    }

    fn assignments(&mut self) -> Parsed<()> {
        self.lexer.advance();
        self.skip_delay()?;
        loop {
            let line = self.lexer.line;
            let targets = match self.primary(0)? {
                Expression::Bits(bits, _) if bits.iter().all(|&bit| bit > OPEN) => bits,
                _ => return Err(self.error("only nets can be assigned to")),
            };
            self.require("=")?;
            self.assign(targets, line)?;
            if !self.take(",") {
                return self.require(";");
            }
        }
    }

    fn instances(&mut self, gate: Option<Driver>) -> Parsed<()> {
        let mut line = self.lexer.line;
        let model = self.name()?;
        self.skip_delay()?;
        loop {
            let name = if self.lexer.token == Token::Symbol("(") { "" } else { self.name()? };
            if !name.is_empty() && !self.instance_names.insert(name) {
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
                let item = Item { kind: Kind::Instance(model, seat), name, line, pins: pins.clone() };
                match gate {
                    Some(driver) => self.add_gate(driver, &item, seat, model)?,
                    None => self.module.items.push(item),
                }
            }
            if gate.is_some() {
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
            let mut port = None;
            if is_by_name {
                self.require(".")?;
                port = Some(self.name()?);
                self.require("(")?;
            }
            let bits =
                if matches!(self.lexer.token, Token::Symbol("," | ")")) { Vec::new() } else { self.connection()? };
            let bits = self.module.add_bits(bits);
            self.module.connections.push(Connection { port, bits });
            if is_by_name {
                self.require(")")?;
            }
            if !self.take(",") {
                return self.require(")");
            }
        }
    }

    /// Adds a gate for each output among the item's connections.
    fn add_gate(&mut self, driver: Driver, item: &Item<'a>, seat: Seat, word: &str) -> Parsed<()> {
        let terminals = &self.module.connections[item.pins.clone()];
        let bit = |terminal: &Connection<'_>| match *seat.share(&self.module.bits[terminal.bits.clone()], 1) {
            _ if terminal.port.is_some() => None,
            [bit] => Some(bit),
            ref constant => constant.last().copied().filter(|_| constant.iter().all(|&bit| bit <= OPEN)),
        };
        let Some(bits) = terminals.iter().map(bit).collect::<Option<Vec<Bit>>>().filter(|bits| bits.len() > 1) else {
            let cause =
                format!("gate `{word} {}` takes an output and its inputs, by position and one bit each", item.name);
            return Err(Refusal { line: item.line, ..self.error(cause) });
        };
        let (outputs, inputs) = bits.split_at(if driver.pin_count() == Some(1) { bits.len() - 1 } else { 1 });
        for output in outputs {
            self.module.add_item(
                Kind::Gate(driver),
                item.name.clone(),
                item.line,
                [output].into_iter().chain(inputs).copied(),
            );
        }
        Ok(())
    }
}
