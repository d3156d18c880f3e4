//! Reads the operands of an expression: nets and their parts, constants, concatenations and brackets.

use std::ops::Range;

use stuckat_design::text::excerpt;
use stuckat_design::{Bit, ObstacleKind, Wire};

use super::constant::{number_of, parse_based, parse_real, parse_string};
use super::expression::{Expression, Extension};
use super::lexer::Token;
use super::parser::{Parsed, Parser};

/// A part of a bus.
#[derive(Clone, Copy)]
pub(super) enum Select {
    /// `[left:right]`, or `[index]`.
    Part(i32, i32),
    /// The lowest and the highest index of `[base +: width]` or `[base -: width]`, whichever way the bus runs.
    Span(i32, i32),
}

impl<'a> Parser<'a> {
    pub fn operand(&mut self, depth: usize) -> Parsed<Expression> {
        match self.lexer.token {
            Token::Word(_) | Token::Escaped(_) => self.named(depth),
            Token::Number(digits) => self.number(digits),
            Token::Based(text) => self.based(text, None),
            Token::Text(text) => {
                self.spend(self.checked_width(8 * text.len())?)?;
                self.lexer.advance();
                Ok(Expression::Bits(parse_string(text), Extension::Zero))
            }
            Token::Symbol("{") => self.concatenation(1, depth),
            Token::Symbol("(") => {
                self.lexer.advance();
                let mut inner = self.expression(depth + 1)?;
                // Of `(min : typ : max)`, the typical one counts.
                if self.take(":") {
                    inner = self.expression(depth + 1)?;
                    self.require(":")?;
                    self.expression(depth + 1)?;
                }
                self.require(")").map(|()| inner)
            }
            _ => Err(self.expected("a net or a constant")),
        }
    }

    fn number(&mut self, digits: &str) -> Parsed<Expression> {
        self.lexer.advance();
        match self.lexer.token {
            Token::Based(text) => {
                let width = self.count(digits)?;
                if width == 0 {
                    return Err(self.error("a constant cannot have a width of 0"));
                }
                self.based(text, Some(width))
            }
            _ if digits.contains(['.', 'e', 'E']) => {
                parse_real(digits).map(Expression::Real).map_err(|it| self.error(it))
            }
            _ => self.constant(&format!("sd{digits}"), None),
        }
    }

    fn count(&self, digits: &str) -> Parsed<usize> {
        let not_width = |_| self.error(format!("`{}` is not a width within the limit", excerpt(digits)));
        self.checked_width(digits.replace('_', "").parse().map_err(not_width)?)
    }

    /// Reads the current token, whose text is given.
    fn based(&mut self, text: &str, width: Option<usize>) -> Parsed<Expression> {
        let lacks_digits = matches!(text.trim_end().trim_start_matches(['s', 'S']).as_bytes(), [letter] if b"bodhBODH".contains(letter));
        let constant = match lacks_digits.then(|| self.lexer.peek()) {
            // The digits come from a macro.
            Some(Token::Number(digits) | Token::Word(digits)) => {
                self.lexer.advance();
                self.constant(&format!("{text}{digits}"), width)?
            }
            _ if text.is_empty() => return Err(self.unsupported("casts and assignment patterns")),
            _ => self.constant(text, width)?,
        };
        self.lexer.advance();
        Ok(constant)
    }

    fn constant(&mut self, text: &str, width: Option<usize>) -> Parsed<Expression> {
        let (bits, extension) = parse_based(text, width).map_err(|cause| self.error(cause))?;
        self.spend(self.checked_width(bits.len())?)?;
        Ok(Expression::Bits(bits, extension))
    }

    /// Reads a constant expression that is an index, a width or a count.
    pub fn integer(&mut self, depth: usize) -> Parsed<i32> {
        // Nearly every one is a plain number.
        if let (Token::Number(digits), Some(b']' | b':')) = (self.lexer.token, self.lexer.rest.as_bytes().first())
            && let Ok(value) = digits.parse()
        {
            self.lexer.advance();
            return Ok(value);
        }
        let expression = self.expression(depth + 1)?;
        self.integer_value(&expression)
    }

    fn integer_value(&mut self, expression: &Expression) -> Parsed<i32> {
        let not_constant = "an index or a count that is not constant is behavioural Verilog";
        let bits =
            self.constant_value(expression, 0)?.ok_or_else(|| self.problem(ObstacleKind::Behavioural, not_constant))?;
        let value = number_of(&bits, expression.is_signed()).and_then(|value| i32::try_from(value).ok());
        value.ok_or_else(|| self.error("the index or the count is not a whole number within the limit of 32 bits"))
    }

    fn concatenation(&mut self, times: usize, depth: usize) -> Parsed<Expression> {
        self.require("{")?;
        let mut parts = Vec::new();
        while parts.is_empty() || self.take(",") {
            let mut part = self.expression(depth + 1)?;
            if self.lexer.token == Token::Symbol("{") {
                let count = usize::try_from(self.integer_value(&part)?);
                let count = count.map_err(|_| self.error("a concatenation is repeated fewer than 0 times"))?;
                part = self.concatenation(count, depth + 1)?;
            }
            parts.push(part);
        }
        let joined = Expression::Joined(times, parts);
        let width = self.checked_width(joined.width())?;
        self.require("}")?;
        match joined {
            Expression::Joined(_, parts) if parts.iter().all(|part| matches!(part, Expression::Bits(..))) => {
                self.spend(width)?;
                let bits_of = |part| if let Expression::Bits(bits, _) = part { bits } else { Vec::new() };
                let bits: Vec<Bit> = parts.into_iter().flat_map(bits_of).collect();
                Ok(Expression::Bits(bits.repeat(times), Extension::Zero))
            }
            _ => Ok(joined),
        }
    }

    /// Reads what starts with a name: a net, a parameter or a call.
    fn named(&mut self, depth: usize) -> Parsed<Expression> {
        let (line, name) = (self.lexer.line, self.name()?);
        match self.lexer.token {
            Token::Symbol("(") if matches!(name, "$signed" | "$unsigned") => {
                Ok(Expression::Cast(name == "$signed", self.operand(depth)?.into()))
            }
            Token::Symbol("(") => Err(self.behavioural(&format!("{name}(...)"))),
            Token::Symbol(".") => Err(self.unsupported(&format!("hierarchical names, such as `{name}. ...`,"))),
            _ => self.named_bits(name, line, depth),
        }
    }

    /// The bits of a net or a parameter, or of the part of it that is selected next.
    pub fn named_bits(&mut self, name: &'a str, line: usize, depth: usize) -> Parsed<Expression> {
        let select = self.select(depth)?;
        let extension =
            |wire: &Wire<'_>| if wire.is_signed && select.is_none() { Extension::Sign } else { Extension::Zero };
        let (bits, extension): (Vec<Bit>, _) = if let Some(parameter) = self.scratch.parameters.get(name) {
            let parameter = parameter.as_ref().ok_or_else(|| self.behavioural(&format!("parameter {name}")))?;
            let places = self.selected(&parameter.wire, select)?;
            self.scratch.reads_parameter |= parameter.can_change;
            (places.map(|place| parameter.value[place as usize]).collect(), extension(&parameter.wire))
        } else {
            let wire = self.used_wire(name, line)?;
            let wire = &self.module.wires[wire];
            (self.selected(wire, select)?.collect(), extension(wire))
        };
        self.spend(bits.len())?;
        if self.lexer.token == Token::Symbol("[") {
            return Err(self.behavioural(&format!("{name}[...][...]")));
        }
        Ok(Expression::Bits(bits, extension))
    }

    /// The wire of that name, which is made if this is its first mention.
    fn used_wire(&mut self, name: &'a str, line: usize) -> Parsed<usize> {
        if let Some(wire) = self.module.find_wire(name) {
            return Ok(wire);
        }
        let wire = self.add_wire(name, self.known_shapes.get(name).copied().unwrap_or_default(), line)?;
        if self.lexer.implicit_pull.is_some() {
            self.scratch.implicit_wires.insert(wire);
        }
        Ok(wire)
    }

    #[inline]
    pub fn select(&mut self, depth: usize) -> Parsed<Option<Select>> {
        if !self.take("[") {
            return Ok(None);
        }
        let first = self.integer(depth)?;
        let select = match self.lexer.token {
            Token::Symbol(separator @ (":" | "+:" | "-:")) => {
                self.lexer.advance();
                match (separator, self.integer(depth)?) {
                    (":", right) => Select::Part(first, right),
                    (_, ..=0) => return Err(self.error("a part of a bus must be at least one bit wide")),
                    ("+:", width) => Select::Span(first, first.saturating_add(width - 1)),
                    (_, width) => Select::Span(first.saturating_sub(width - 1), first),
                }
            }
            _ => Select::Part(first, first),
        };
        self.require("]").map(|()| Some(select))
    }

    #[inline]
    pub fn selected(&self, wire: &Wire<'_>, select: Option<Select>) -> Parsed<Range<Bit>> {
        let (left, right) = match select {
            None => return Ok(wire.bits()),
            Some(Select::Span(low, high)) if wire.range.is_some_and(|(left, right)| left > right) => (high, low),
            Some(Select::Part(left, right) | Select::Span(left, right)) => (left, right),
        };
        let ends = wire.bit_at(left).zip(wire.bit_at(right)).filter(|(first, last)| first <= last);
        ends.map(|(first, last)| first..last + 1).ok_or_else(|| {
            let name = wire.name;
            let part = if left == right { left.to_string() } else { format!("{left}:{right}") };
            self.error(match wire.range {
                Some((left, right)) => format!("`{name}[{part}]` is not part of `{name}[{left}:{right}]`"),
                None => format!("`{name}[{part}]` is used, but `{name}` is not declared as a bus"),
            })
        })
    }
}
