//! A module's list of ports.

use hashbrown::HashSet;

use super::declarations::Declared;
use super::lexer::Token;
use super::operands::Select;
use super::parser::{Parsed, Parser, Problem};

/// A port as the list has it, such as `a`, `a[3:0]`, `{a, b}`, `.p({a, b})` or nothing.
#[derive(Default)]
pub(super) struct ListedPort<'a> {
    name: &'a str,
    /// Its wires, which may be declared only later.
    parts: Vec<(&'a str, Option<Select>)>,
}

impl<'a> Parser<'a> {
    /// Reads from the module's name to the semicolon.
    pub fn header(&mut self) -> Parsed<Vec<ListedPort<'a>>> {
        if self.take("#") {
            self.require("(")?;
            self.parameters(")")?;
        }
        let mut ports = Vec::new();
        if self.take("(") && !self.take(")") {
            let mut declaration = None;
            loop {
                if matches!(self.lexer.token, Token::Word("input" | "output" | "inout")) {
                    declaration = Some(self.declared()?);
                }
                ports.push(match declaration {
                    Some(declared) => self.declared_port(declared)?,
                    None => self.listed_port()?,
                });
                if !self.take(",") {
                    break self.require(")")?;
                }
            }
        }
        self.require(";").map(|()| ports)
    }

    fn declared_port(&mut self, declared: Declared<'a>) -> Parsed<ListedPort<'a>> {
        let name = self.declared_name(declared)?;
        Ok(ListedPort { name, parts: vec![(name, None)] })
    }

    fn listed_port(&mut self) -> Parsed<ListedPort<'a>> {
        if !self.take(".") {
            let is_concatenation = self.lexer.token == Token::Symbol("{");
            let parts = self.port_parts()?;
            // Only a whole wire lends its name to a port.
            let name = if let ([(name, None)], false) = (&parts[..], is_concatenation) { *name } else { "" };
            return Ok(ListedPort { name, parts });
        }
        let name = self.name()?;
        self.require("(")?;
        let parts = self.port_parts()?;
        self.require(")").map(|()| ListedPort { name, parts })
    }

    fn port_parts(&mut self) -> Parsed<Vec<(&'a str, Option<Select>)>> {
        if matches!(self.lexer.token, Token::Symbol("," | ")")) {
            return Ok(Vec::new());
        }
        let is_concatenation = self.take("{");
        let mut parts = Vec::new();
        while parts.is_empty() || (is_concatenation && self.take(",")) {
            parts.push((self.name()?, self.select(0)?));
        }
        if is_concatenation {
            self.require("}")?;
        }
        Ok(parts)
    }

    /// Gives the module its ports, once all its wires are declared.
    pub fn add_ports(&mut self, ports: &[ListedPort<'a>]) -> Parsed<()> {
        let line = self.module.line;
        let mut listed = HashSet::new();
        for port in ports {
            let mut bits = Vec::new();
            for &(name, select) in &port.parts {
                let wire = self.module.find_wire(name).filter(|&wire| self.module.wires[wire].direction.is_some());
                let undeclared = || format!("port `{name}` is not declared as an input or an output");
                let wire = wire.ok_or_else(|| Problem { line, ..self.error(undeclared()) })?;
                let part = self.selected(&self.module.wires[wire], select).map_err(|it| Problem { line, ..it })?;
                self.spend(part.len())?;
                bits.extend(part);
                listed.insert(wire);
            }
            self.module.add_port(port.name, bits);
        }
        let Some(&(wire, _)) = self.module.columns.iter().find(|column| !listed.contains(&column.0)) else {
            return Ok(());
        };
        let wire = &self.module.wires[wire];
        Err(Problem { line: wire.line, ..self.error(format!("`{}` is not in the module's list of ports", wire.name)) })
    }
}
