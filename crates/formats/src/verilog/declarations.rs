//! A module's ports and wires.

use hashbrown::HashSet;
use stuckat_netlist::Logic;

use super::constant::parse_constant;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::design::{Bit, Direction, ONE, Refusal, ZERO};
use crate::error::excerpt;

pub(super) const NET_TYPES: [&str; 8] = ["wire", "tri", "uwire", "trireg", "reg", "logic", "supply0", "supply1"];

/// What a declaration says of each of its names.
#[derive(Clone, Copy)]
struct Declared<'a> {
    direction: Option<Direction>,
    range: Option<(i32, i32)>,
    is_signed: bool,
    is_reg: bool,
    /// The value of the attribute `init`.
    init: Option<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn header(&mut self) -> Parsed<()> {
        if self.take("#") {
            self.require("(")?;
            self.skip_parameters(")")?;
        }
        if self.take("(") && !self.take(")") {
            let mut declaration = None;
            loop {
                if matches!(self.lexer.token, Token::Word("input" | "output" | "inout")) {
                    declaration = Some(self.declared()?);
                }
                let (line, name) = (self.lexer.line, self.name()?);
                self.module.ports.push(name);
                if let Some(declared) = declaration {
                    self.declare(name, declared, line)?;
                }
                if self.lexer.token == Token::Symbol("=") {
                    return Err(self.behavioural("a port's start value"));
                }
                if !self.take(",") {
                    break self.require(")")?;
                }
            }
        }
        self.require(";")
    }

    pub fn check_ports(&self) -> Parsed<()> {
        let module = &self.module;
        let at = |line, cause| Err(Refusal { line, ..self.error(cause) });
        let has_direction =
            |name: &str| module.find_wire(name).is_some_and(|wire| module.wires[wire].direction.is_some());
        if let Some(port) = module.ports.iter().find(|port| !has_direction(port)) {
            return at(module.line, format!("port `{port}` is not declared as an input or an output"));
        }
        let ports: HashSet<&str> = module.ports.iter().copied().collect();
        match module.columns.iter().map(|column| &module.wires[column.0]).find(|wire| !ports.contains(wire.name)) {
            Some(wire) => at(wire.line, format!("`{}` is not in the module's list of ports", wire.name)),
            None => Ok(()),
        }
    }

    /// Reads what comes before the names, such as `input wire signed [3:0]`.
    fn declared(&mut self) -> Parsed<Declared<'a>> {
        let init = self.attribute("init");
        let directions = [("input", Direction::Input), ("output", Direction::Output), ("inout", Direction::Inout)];
        let direction = directions.into_iter().find(|(word, _)| self.take(word)).map(|(_, direction)| direction);
        let (mut is_signed, mut is_reg) = (false, false);
        while let Some(&word) = NET_TYPES.iter().chain(&["signed", "scalared", "vectored"]).find(|word| self.take(word))
        {
            is_signed |= word == "signed";
            is_reg |= word == "reg";
        }
        Ok(Declared { direction, range: self.range()?, is_signed, is_reg, init })
    }

    pub fn range(&mut self) -> Parsed<Option<(i32, i32)>> {
        if !self.take("[") {
            return Ok(None);
        }
        let left = self.index()?;
        self.require(":")?;
        let right = self.index()?;
        self.checked_width((left.abs_diff(right) as usize).saturating_add(1))?;
        self.require("]").map(|()| Some((left, right)))
    }

    pub fn index(&mut self) -> Parsed<i32> {
        let sign = if self.take("-") { -1 } else { 1 };
        let index = match self.lexer.token {
            Token::Number(digits) => digits.replace('_', "").parse::<i32>().map_err(|_| {
                self.error(format!("index `{}` is not a whole number within the limit of 32 bits", excerpt(digits)))
            })?,
            Token::Word(name) => return Err(self.behavioural(&format!("[{name}]"))),
            _ => return Err(self.expected("an index")),
        };
        self.lexer.advance();
        Ok(sign * index)
    }

    fn declare(&mut self, name: &'a str, declared: Declared<'_>, line: usize) -> Parsed<usize> {
        let Declared { direction, range, is_signed, init, .. } = declared;
        let wire = match self.module.find_wire(name) {
            Some(wire) => wire,
            None => {
                self.spend(range.map_or(1, |(left, right)| left.abs_diff(right) as usize + 1))?;
                self.module.add_wire(name, range, line)
            }
        };
        let earlier = &self.module.wires[wire];
        if earlier.range != range || (earlier.direction.is_some() && direction.is_some()) {
            let cause = format!("`{name}` was declared or used in another way on line {}", earlier.line);
            return Err(Refusal { line, ..self.error(cause) });
        }
        direction.into_iter().for_each(|direction| self.module.add_column(wire, direction));
        self.module.wires[wire].is_signed |= is_signed;
        if let Some(init) = init {
            let based = init.split_once('\'').map_or_else(|| format!("d{init}"), |(_, based)| based.to_owned());
            let start = parse_constant(&based, Some(self.module.wires[wire].bits().len()));
            self.start_at(wire, &start.map_err(|cause| self.error(format!("the `init` of `{name}`: {cause}")))?)?;
        }
        Ok(wire)
    }

    fn start_at(&mut self, wire: usize, value: &[Bit]) -> Parsed<()> {
        self.spend(value.len())?;
        let bits = self.module.wires[wire].bits();
        let known = bits.rev().zip(value.iter().rev()).filter(|pair| *pair.1 <= ONE);
        self.module.starts.extend(known.map(|(bit, &value)| (bit, Logic::from(value == ONE))));
        Ok(())
    }

    /// Reads a statement that declares ports or wires.
    pub fn declaration(&mut self) -> Parsed<()> {
        let (keyword, declared) = (self.lexer.token, self.declared()?);
        self.skip_delay()?;
        loop {
            let (line, name) = (self.lexer.line, self.name()?);
            let wire = self.declare(name, declared, line)?;
            let bits = self.module.wires[wire].bits();
            match keyword {
                Token::Word(supply @ ("supply0" | "supply1")) => {
                    self.spend(bits.len())?;
                    let level = if supply == "supply1" { ONE } else { ZERO };
                    self.module.aliases.extend(bits.map(|bit| (bit, level, line)));
                }
                _ if self.lexer.token == Token::Symbol("[") => return Err(self.behavioural(&format!("{name}[...]"))),
                _ if !self.take("=") => {}
                _ if declared.is_reg => {
                    let value = self.connection()?;
                    self.start_at(wire, &value)?;
                }
                _ => self.assign(bits.collect(), line)?,
            }
            if !self.take(",") {
                return self.require(";");
            }
        }
    }
}
