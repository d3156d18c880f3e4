//! Modules, their ports and their declarations.

use std::borrow::Cow;

use hashbrown::HashSet;
use stuckat_netlist::Logic;

use super::constant::parse_constant;
use super::lexer::{Lexer, Token};
use crate::design::{Direction, Item, Module, ONE, Refusal, ZERO};
use crate::error::excerpt;
use crate::{ReadError, Source, limits};

pub(super) type Parsed<T> = Result<T, Refusal>;

pub(super) const NET_TYPES: [&str; 8] = ["wire", "tri", "uwire", "trireg", "reg", "logic", "supply0", "supply1"];

pub(super) fn parse_modules(source: &Source) -> Result<Vec<Module<'_>>, ReadError> {
    let bits_left = limits::EXPANDED_BITS + limits::EXPANDED_BITS_PER_BYTE * source.text().len();
    let bits_left = bits_left.min(limits::CONNECTIONS as usize);
    let (module, instance_names, parameters) = Default::default();
    let mut parser =
        Parser { lexer: Lexer::new(source.text()), module, instance_names, parameters, bits_left, has_switches: false };
    let mut modules = Vec::new();
    while parser.lexer.token != Token::End {
        modules.push(parser.module().map_err(|refusal| source.error(refusal.line, refusal.cause))?);
    }
    Ok(modules)
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub module: Module<'a>,
    pub instance_names: HashSet<&'a str>,
    pub parameters: HashSet<&'a str>,
    pub has_switches: bool,
    bits_left: usize,
}

impl<'a> Parser<'a> {
    pub fn error(&self, cause: impl Into<String>) -> Refusal {
        Refusal { line: self.lexer.line, cause: cause.into(), is_behavioural: false }
    }

    pub fn behavioural(&self, word: &str) -> Refusal {
        Refusal { is_behavioural: true, ..self.error(format!("`{}` is behavioural Verilog", excerpt(word))) }
    }

    pub fn expected(&self, wanted: &str) -> Refusal {
        use Token::{Bad, Based, End, Escaped, Number, Symbol, Word};
        match self.lexer.token {
            Bad(cause) => self.error(cause),
            End => self.error(format!("expected {wanted}, but the file ends")),
            Symbol(operator @ ("+" | "-" | "*" | "/" | "%" | "<" | ">" | "<=" | ">=" | "===" | "!==")) => {
                self.behavioural(operator)
            }
            Word(text) | Escaped(text) | Number(text) | Based(text) | Symbol(text) => {
                self.error(format!("expected {wanted}, but found `{}`", excerpt(text)))
            }
        }
    }

    /// Passes a symbol or a keyword, if it is next.
    #[inline]
    pub fn take(&mut self, text: &str) -> bool {
        let is_next = matches!(self.lexer.token, Token::Symbol(next) | Token::Word(next) if next == text);
        if is_next {
            self.lexer.advance();
        }
        is_next
    }

    pub fn require(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        match self.lexer.token {
            Token::Word("endmodule" | "module") => Err(self.expected("a name")),
            Token::Word(name) | Token::Escaped(name) => {
                self.lexer.advance();
                Ok(name)
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Passes everything up to and including `last`, within this module.
    pub fn skip_past(&mut self, last: &str) -> Parsed<()> {
        self.skip(last, false)
    }

    /// Passes parameters, and notes their names so that none is taken for a wire.
    pub fn skip_parameters(&mut self, last: &str) -> Parsed<()> {
        self.skip(last, true)
    }

    fn skip(&mut self, last: &str, has_parameters: bool) -> Parsed<()> {
        let mut depth = 0usize;
        while depth > 0 || !self.take(last) {
            match self.lexer.token {
                Token::End | Token::Word("endmodule") => return Err(self.expected(&format!("`{last}`"))),
                Token::Word(name) | Token::Escaped(name) if has_parameters => _ = self.parameters.insert(name),
                Token::Symbol("(") => depth += 1,
                Token::Symbol(")") => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.lexer.advance();
        }
        Ok(())
    }

    /// Accounts for bits before they are allocated, since a few bytes can stand for millions.
    pub fn spend(&mut self, bits: usize) -> Parsed<()> {
        let left = self.bits_left.checked_sub(bits);
        self.bits_left = left.ok_or_else(|| self.error("the file's buses expand past the limit for its size"))?;
        Ok(())
    }

    pub fn checked_width(&self, width: usize) -> Parsed<usize> {
        if width > limits::BUS_WIDTH {
            return Err(self.error(format!("a width of {width} bits is past the limit of {}", limits::BUS_WIDTH)));
        }
        Ok(width)
    }

    /// The value of an attribute before the current token. It is empty if the attribute has none.
    fn attribute(&self, wanted: &str) -> Option<&'a str> {
        let pairs = self.lexer.attributes.iter().flat_map(|text| text.split(','));
        let mut pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs.find(|pair| pair.0.trim() == wanted).map(|pair| pair.1.trim())
    }

    fn module(&mut self) -> Parsed<Module<'a>> {
        let (line, is_marked_top) = (self.lexer.line, self.attribute("top").is_some_and(|value| !value.ends_with('0')));
        let is_primitive = self.take("primitive");
        if !is_primitive && !self.take("module") && !self.take("macromodule") {
            return Err(self.expected("`module`"));
        }
        self.module = Module::new(self.name()?, line);
        (self.module.is_marked_top, self.has_switches) = (is_marked_top, false);
        (self.instance_names, self.parameters) = Default::default();
        let result = match is_primitive {
            true => Err(self.error("a user-defined primitive is not supported; give the cells with --liberty FILE")),
            false => self.header().and_then(|()| self.body()).and_then(|()| self.check_ports()),
        };
        if let Err(refusal) = result {
            while !matches!(self.lexer.token, Token::Word("endmodule" | "endprimitive")) {
                match self.lexer.advance() {
                    Token::End | Token::Word("module") => return Err(refusal),
                    Token::Word(name) | Token::Escaped(name) => _ = self.module.mentions.insert(name),
                    _ => {}
                }
            }
            self.module.is_flip_flop = false;
            self.module.refusal = Some(refusal);
        }
        self.lexer.advance();
        let Module { wires, items, .. } = &self.module;
        let is_plain = |item: &Item<'_>| !item.name.contains('/') && matches!(item.name, Cow::Borrowed(_));
        self.module.has_plain_names = wires.iter().all(|wire| !wire.name.contains('/')) && items.iter().all(is_plain);
        if self.has_switches && self.module.name == "dff" && self.module.ports == ["CK", "Q", "D"] {
            return Ok(Module::iscas_flip_flop(line));
        }
        Ok(std::mem::take(&mut self.module))
    }

    fn header(&mut self) -> Parsed<()> {
        if self.take("#") {
            self.require("(")?;
            self.skip_parameters(")")?;
        }
        if self.take("(") && !self.take(")") {
            let mut declaration = None;
            loop {
                if let Some(direction) = self.direction() {
                    declaration = Some((direction, self.net_type()?));
                }
                let (line, name) = (self.lexer.line, self.name()?);
                self.module.ports.push(name);
                if let Some((direction, range)) = declaration {
                    self.declare(name, range, Some(direction), line)?;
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

    fn check_ports(&self) -> Parsed<()> {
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

    fn direction(&mut self) -> Option<Direction> {
        let directions = [("input", Direction::Input), ("output", Direction::Output), ("inout", Direction::Inout)];
        directions.into_iter().find(|(word, _)| self.take(word)).map(|(_, direction)| direction)
    }

    /// Passes words such as `wire signed`, and gives the range after them.
    fn net_type(&mut self) -> Parsed<Option<(i32, i32)>> {
        while NET_TYPES.iter().chain(&["signed", "scalared", "vectored"]).any(|word| self.take(word)) {}
        self.range()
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

    fn declare(
        &mut self,
        name: &'a str,
        range: Option<(i32, i32)>,
        direction: Option<Direction>,
        line: usize,
    ) -> Parsed<usize> {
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
        Ok(wire)
    }

    /// Reads a statement that declares ports or wires.
    pub fn declaration(&mut self) -> Parsed<()> {
        let (keyword, init) = (self.lexer.token, self.attribute("init"));
        let (direction, range) = (self.direction(), self.net_type()?);
        self.skip_delay()?;
        loop {
            let (line, name) = (self.lexer.line, self.name()?);
            let wire = self.declare(name, range, direction, line)?;
            let bits = self.module.wires[wire].bits();
            let mut start = init.and_then(|init| {
                let (size, digits) = init.split_once('\'').unwrap_or(("", init));
                let based = if size.is_empty() { format!("d{digits}") } else { digits.to_owned() };
                parse_constant(&based, bits.len()).ok()
            });
            match keyword {
                Token::Word(supply @ ("supply0" | "supply1")) => {
                    self.spend(bits.len())?;
                    let level = if supply == "supply1" { ONE } else { ZERO };
                    self.module.aliases.extend(bits.clone().map(|bit| (bit, level, line)));
                }
                _ if self.lexer.token == Token::Symbol("[") => return Err(self.behavioural(&format!("{name}[...]"))),
                Token::Word("reg") if self.take("=") => start = Some(self.connection()?),
                _ if self.take("=") => self.assign(bits.clone().collect(), line)?,
                _ => {}
            }
            self.spend(start.as_ref().map_or(0, Vec::len))?;
            let known = bits.rev().zip(start.into_iter().flatten().rev()).filter(|pair| pair.1 <= ONE);
            self.module.starts.extend(known.map(|(bit, value)| (bit, Logic::from(value == ONE))));
            if !self.take(",") {
                return self.require(";");
            }
        }
    }
}
