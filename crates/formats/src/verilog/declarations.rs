//! The declarations of ports, nets and variables.

use stuckat_design::lines::within_file;
use stuckat_design::text::excerpt;
use stuckat_design::{Bit, Direction, ONE, OPEN, Strength, Warning, Wiring, ZERO};
use stuckat_netlist::Logic;

use super::constant::parse_based;
use super::drivers::STRONG;
use super::lexer::Token;
use super::parser::{Parsed, Parser, Problem, Shape};

/// How a net or a variable gets its value, beside what drives it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NetType {
    Wire,
    /// `wand`, `wor` or `trireg`, which is a plain wire for as long as one driver always drives it.
    Wired(Wiring),
    /// `tri0` or `tri1`.
    Pulled(bool),
    Supply(bool),
    /// A variable, whose `= value` is only where it starts.
    Variable,
}

pub(super) fn net_type(word: &str) -> Option<NetType> {
    Some(match word {
        "wire" | "tri" | "uwire" => NetType::Wire,
        "wand" | "triand" => NetType::Wired(Wiring::And),
        "wor" | "trior" => NetType::Wired(Wiring::Or),
        "trireg" => NetType::Wired(Wiring::Charged),
        "tri0" | "tri1" => NetType::Pulled(word == "tri1"),
        "supply0" | "supply1" => NetType::Supply(word == "supply1"),
        "reg" | "logic" | "integer" | "time" => NetType::Variable,
        _ => return None,
    })
}

/// What a declaration says of each of its names.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    direction: Option<Direction>,
    net_type: Option<NetType>,
    shape: Shape,
    strengths: [Strength; 2],
    /// The value of the attribute `init`.
    init: Option<&'a str>,
}

impl<'a> Parser<'a> {
    /// Reads a statement that declares ports, nets or variables.
    pub fn declaration(&mut self) -> Parsed<()> {
        let declared = self.declared()?;
        loop {
            self.declared_name(declared)?;
            if !self.take(",") {
                return self.require(";");
            }
        }
    }

    /// Reads what comes before the names, such as `input wire signed [3:0]`.
    pub fn declared(&mut self) -> Parsed<Declared<'a>> {
        let init = self.attribute("init");
        let mut declared =
            Declared { direction: None, net_type: None, shape: Shape::default(), strengths: STRONG, init };
        while let Token::Word(word) = self.lexer.token {
            match word {
                "input" => declared.direction = Some(Direction::Input),
                "output" => declared.direction = Some(Direction::Output),
                "inout" => declared.direction = Some(Direction::Inout),
                "signed" => declared.shape.is_signed = true,
                "scalared" | "vectored" => {}
                // These are names in Verilog, and keywords only in SystemVerilog or to some tools.
                "unsigned" | "var" | "integer" | "time" | "real" | "bit" | "byte" | "int" | "shortint" | "longint"
                    if matches!(self.lexer.peek(), Token::Symbol("," | ";" | ")" | "=")) =>
                {
                    break;
                }
                "unsigned" | "var" => {}
                "real" | "bit" | "byte" | "int" | "shortint" | "longint" => {
                    return Err(self.unsupported(&format!("types that cannot hold X, such as `{word}`,")));
                }
                _ => {
                    let Some(net_type) = net_type(word) else { break };
                    declared.net_type.get_or_insert(net_type);
                    match word {
                        "integer" => declared.shape = Shape { range: Some((31, 0)), is_signed: true },
                        "time" => declared.shape.range = Some((63, 0)),
                        _ => {}
                    }
                }
            }
            self.lexer.advance();
        }
        // The standard has the strengths before the range, and Icarus after it.
        let early_strengths = self.strengths()?;
        declared.shape.range = self.range()?.or(declared.shape.range);
        if self.lexer.token == Token::Symbol("[") {
            return Err(self.behavioural("[...][...]"));
        }
        declared.strengths = self.strengths()?.or(early_strengths).unwrap_or(STRONG);
        self.skip_delay().map(|_| declared)
    }

    pub fn range(&mut self) -> Parsed<Option<(i32, i32)>> {
        if !self.take("[") {
            return Ok(None);
        }
        let left = self.integer(0)?;
        self.require(":")?;
        let right = self.integer(0)?;
        self.checked_width((left.abs_diff(right) as usize).saturating_add(1))?;
        self.require("]").map(|()| Some((left, right)))
    }

    /// Reads one name of a declaration, with its value if it has one.
    pub fn declared_name(&mut self, declared: Declared<'a>) -> Parsed<&'a str> {
        let (line, name) = (self.lexer.line, self.name()?);
        let wire = self.declare(name, declared, line)?;
        if let Some(init) = declared.init {
            self.init_attribute(wire, init, line)?;
        }
        let bits = self.module.wires[wire].bits();
        let is_input = self.module.wires[wire].direction == Some(Direction::Input);
        match declared.net_type {
            Some(NetType::Pulled(level)) => self.pull(bits.clone(), level, Strength::Pull, line)?,
            Some(NetType::Supply(level)) if is_input => self.pull(bits.clone(), level, Strength::Supply, line)?,
            Some(NetType::Supply(level)) => {
                self.spend(bits.len())?;
                self.module.aliases.extend(bits.clone().map(|bit| (bit, if level { ONE } else { ZERO }, line)));
                self.module.wired.extend(bits.clone().map(|bit| (bit, Wiring::Supply)));
            }
            Some(NetType::Wired(wiring)) => {
                self.spend(bits.len())?;
                self.module.wired.extend(bits.clone().map(|bit| (bit, wiring)));
            }
            Some(NetType::Variable) if !is_input && self.lexer.token != Token::Symbol("=") => {
                self.spend(bits.len())?;
                self.module.variables.extend(bits.clone());
            }
            _ => {}
        }
        if self.lexer.token == Token::Symbol("[") {
            return Err(self.behavioural(&format!("{name}[...]")));
        } else if !self.take("=") {
            return Ok(name);
        }
        match declared.net_type {
            _ if is_input => return Err(self.unsupported("default values of inputs")),
            Some(NetType::Variable) => self.start_value(wire, line)?,
            _ => self.assign(bits.collect(), declared.strengths, line)?,
        }
        Ok(name)
    }

    fn declare(&mut self, name: &'a str, declared: Declared<'_>, line: usize) -> Parsed<usize> {
        let Declared { direction, shape, .. } = declared;
        let wire = match self.module.find_wire(name) {
            Some(wire) => wire,
            None => {
                let is_signed = shape.is_signed || self.known_shapes.get(name).is_some_and(|known| known.is_signed);
                self.add_wire(name, Shape { is_signed, ..shape }, line)?
            }
        };
        if !self.scratch.implicit_wires.is_empty() {
            self.scratch.implicit_wires.remove(&wire);
        }
        let earlier = &self.module.wires[wire];
        // After `output [3:0] y`, a plain `wire y` keeps the range.
        let is_port_again = earlier.direction.is_some() && direction.is_none() && shape.range.is_none();
        let range = if is_port_again { earlier.range } else { shape.range };
        if earlier.range != range || (shape.is_signed && !earlier.is_signed) {
            self.scratch.late_shapes.insert(name, Shape { range, ..shape });
        }
        if earlier.range != range || (earlier.direction.is_some() && direction.is_some()) {
            let cause = format!("`{name}` was declared or used in another way on line {}", within_file(earlier.line));
            return Err(Problem { line, ..self.error(cause) });
        }
        direction.into_iter().for_each(|direction| self.module.add_column(wire, direction));
        Ok(wire)
    }

    /// Reads the value of `reg r = 1`. A flip-flop that drives it starts there, and without one it stays there.
    fn start_value(&mut self, wire: usize, line: usize) -> Parsed<()> {
        let bits = self.module.wires[wire].bits();
        let expression = self.expression(0)?.rounded();
        let value = self.constant_value(&expression, bits.len())?;
        let value = value.ok_or_else(|| self.behavioural(&format!("{} = ...", self.module.wires[wire].name)))?;
        let value = &value[value.len() - bits.len()..];
        let pairs = bits.zip(value).filter(|pair| *pair.1 != OPEN);
        self.module.defaults.extend(pairs.map(|(bit, &constant)| (bit, constant, line)));
        self.start_at(wire, value)
    }

    /// Takes the start value from Yosys's attribute, which may be a number or a string of bits.
    fn init_attribute(&mut self, wire: usize, init: &str, line: usize) -> Parsed<()> {
        let string = init.strip_prefix('"').map(|text| text.trim_end_matches('"').trim());
        let based = match string.unwrap_or(init).split_once('\'') {
            Some((_, based)) => based.to_owned(),
            None => string.map_or_else(|| format!("d{init}"), |bits| format!("b{bits}")),
        };
        let wire_name = self.module.wires[wire].name;
        match parse_based(&based, Some(self.module.wires[wire].bits().len())) {
            Ok((start, _)) => self.start_at(wire, &start),
            Err(cause) if string.is_none() && init.contains('\'') => {
                Err(self.error(format!("the `init` of `{wire_name}`: {cause}")))
            }
            // Other tools give the attribute other meanings.
            Err(_) => {
                let cause = format!("the `init` of `{wire_name}` is `{}`, which is no start value", excerpt(init));
                self.module.warnings.push(Warning { line, cause });
                Ok(())
            }
        }
    }

    fn start_at(&mut self, wire: usize, value: &[Bit]) -> Parsed<()> {
        self.spend(value.len())?;
        let known = self.module.wires[wire].bits().zip(value).filter(|pair| *pair.1 <= ONE);
        self.module.starts.extend(known.map(|(bit, &value)| (bit, Logic::from(value == ONE))));
        Ok(())
    }
}
