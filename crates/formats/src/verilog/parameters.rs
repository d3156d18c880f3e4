//! Parameters. Each module is read once, so one that is used must keep the value that its module gives it.

use stuckat_design::{Wire, ZERO};

use super::constant::INTEGER_BITS;
use super::lexer::Token;
use super::parser::{Parameter, Parsed, Parser, Shape};

impl<'a> Parser<'a> {
    /// Reads parameters up to and including `last`.
    pub fn parameters(&mut self, last: &str) -> Parsed<()> {
        let reads_parameter = self.scratch.reads_parameter;
        let mut is_local = false;
        // `None` for a type that is not a whole number.
        let mut shape = Some(Shape::default());
        while !self.take(last) {
            if let Token::Word(word @ ("parameter" | "localparam" | "specparam")) = self.lexer.token {
                self.lexer.advance();
                is_local = word != "parameter";
                shape = Some(Shape::default());
            }
            self.scratch.reads_parameter = !is_local;
            shape = self.parameter_shape(shape)?;
            let name = self.name()?;
            let start = self.lexer.clone();
            let is_last = |token| token == Token::Symbol(",") || token == Token::Symbol(last);
            let value = shape.and_then(|shape| self.parameter(name, shape)).filter(|_| is_last(self.lexer.token));
            if value.is_none() {
                self.lexer = start;
                self.skip_to(&[last, ","])?;
            }
            self.scratch.has_late_parameter |= self.module.find_wire(name).is_some();
            self.scratch.parameters.insert(name, value);
            self.take(",");
        }
        self.scratch.reads_parameter = reads_parameter;
        Ok(())
    }

    /// Reads what may stand before a parameter's name.
    fn parameter_shape(&mut self, mut shape: Option<Shape>) -> Parsed<Option<Shape>> {
        while let Token::Word(word) = self.lexer.token
            && matches!(self.lexer.peek(), Token::Word(_) | Token::Escaped(_) | Token::Symbol("["))
        {
            shape = match word {
                "integer" => Some(Shape { range: Some((31, 0)), is_signed: true }),
                "signed" => shape.map(|shape| Shape { is_signed: true, ..shape }),
                "logic" if self.lexer.peek() == Token::Symbol("[") => shape,
                _ => None,
            };
            self.lexer.advance();
        }
        while self.lexer.token == Token::Symbol("[") {
            let start = self.lexer.clone();
            let range = self.range().ok().flatten();
            if range.is_none() {
                self.lexer = start;
                self.skip_to(&["]"])?;
                self.lexer.advance();
            }
            shape =
                shape.filter(|shape| shape.range.is_none() && range.is_some()).map(|shape| Shape { range, ..shape });
        }
        Ok(shape)
    }

    /// Reads `= value`.
    fn parameter(&mut self, name: &'a str, shape: Shape) -> Option<Parameter<'a>> {
        self.require("=").ok()?;
        let expression = self.expression(0).ok()?;
        let width = shape.range.map_or(expression.width(), |(left, right)| left.abs_diff(right) as usize + 1);
        // Without a range, Icarus widens the result of arithmetic until nothing can be lost. If that could show, the
        // parameter is left unknown.
        let wide =
            self.constant_value(&expression, width + if expression.has_arithmetic() { 64 } else { 0 }).ok()??;
        let (lost, value) = wide.split_at(wide.len() - width);
        let is_signed = shape.is_signed || (shape.range.is_none() && expression.is_signed());
        let sign = if expression.is_signed() { *value.first()? } else { ZERO };
        let is_narrow = expression.has_arithmetic() && width < INTEGER_BITS;
        if shape.range.is_none() && (is_narrow || lost.iter().any(|&bit| bit != sign)) {
            return None;
        }
        let range = shape.range.or(Some((i32::try_from(width.checked_sub(1)?).ok()?, 0)));
        let wire = Wire { name, range, first: 0, line: self.lexer.line, direction: None, is_signed };
        Some(Parameter { wire, value: value.to_vec(), can_change: self.scratch.reads_parameter })
    }

    /// Reads a `defparam` statement, for the names that it sets.
    pub fn defparam(&mut self) -> Parsed<()> {
        self.scratch.has_defparam = true;
        while !self.take(";") {
            match self.lexer.advance() {
                Token::End => return Err(self.expected("`;`")),
                Token::Word(name) | Token::Escaped(name) if self.lexer.token == Token::Symbol("=") => {
                    self.defparams.insert(name, self.lexer.line);
                    self.skip_to(&[";", ","])?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
