//! The expressions of connections and `assign`.

use stuckat_netlist::Driver::{self, And, Or, Xor};

use super::constant::parse_constant;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::design::{Bit, ONE};
use crate::error::excerpt;
use crate::limits;

pub(super) enum Expression {
    /// Leftmost first, and whether they are a signed number.
    Bits(Vec<Bit>, bool),
    /// A concatenation, repeated.
    Joined(usize, Vec<Expression>),
    Not(Box<Expression>),
    Bitwise(Driver, Vec<Expression>),
    Reduced(Driver, Box<Expression>),
    /// The inverse of a single bit, which is not widened first as the operand of `~` is.
    False(Box<Expression>),
    /// The condition, and the values if it is 0 and if it is 1.
    Choice(Box<[Expression; 3]>),
}

impl Expression {
    pub fn width(&self) -> usize {
        match self {
            Self::Bits(bits, _) => bits.len(),
            Self::Joined(times, parts) => {
                parts.iter().map(Self::width).fold(0, usize::saturating_add).saturating_mul(*times)
            }
            Self::Not(operand) => operand.width(),
            Self::Bitwise(_, operands) => operands.iter().map(Self::width).max().unwrap_or(0),
            Self::Reduced(..) | Self::False(_) => 1,
            Self::Choice(parts) => parts[1].width().max(parts[2].width()),
        }
    }

    /// Whether its operands are widened with their signs, which takes all of them being signed.
    pub fn is_signed(&self) -> bool {
        match self {
            Self::Bits(_, is_signed) => *is_signed,
            Self::Not(operand) => operand.is_signed(),
            Self::Bitwise(_, operands) => operands.iter().all(Self::is_signed),
            Self::Choice(parts) => parts[1..].iter().all(Self::is_signed),
            Self::Joined(..) | Self::Reduced(..) | Self::False(_) => false,
        }
    }

    fn reduced(self, driver: Driver) -> Self {
        Self::Reduced(driver, self.into())
    }

    fn negated(self) -> Self {
        Self::False(self.reduced(Or).into())
    }
}

/// How tightly a binary operator binds.
fn precedence(token: Token<'_>) -> Option<(usize, &str)> {
    let Token::Symbol(symbol) = token else { return None };
    let level = match symbol {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" | "~^" | "^~" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        _ => return None,
    };
    Some((level, symbol))
}

impl Parser<'_> {
    pub fn expression(&mut self, depth: usize) -> Parsed<Expression> {
        let condition = self.binary(1, depth)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let if_one = self.expression(depth + 1)?;
        self.require(":")?;
        Ok(Expression::Choice([condition.reduced(Or), self.expression(depth + 1)?, if_one].into()))
    }

    fn binary(&mut self, lowest: usize, mut depth: usize) -> Parsed<Expression> {
        let mut left = self.unary(depth)?;
        while let Some((level, symbol)) = precedence(self.lexer.token).filter(|found| found.0 >= lowest) {
            // A run of one operator is one gate, however long it is.
            depth += 1;
            let mut operands = vec![left];
            while (operands.len() == 1 || !matches!(symbol, "==" | "!=" | "~^" | "^~")) && self.take(symbol) {
                operands.push(self.binary(level + 1, depth)?);
            }
            left = match symbol {
                "&&" | "||" => {
                    let conditions = operands.into_iter().map(|operand| operand.reduced(Or));
                    Expression::Bitwise(if symbol == "&&" { And } else { Or }, conditions.collect())
                }
                "&" => Expression::Bitwise(And, operands),
                "|" => Expression::Bitwise(Or, operands),
                "^" => Expression::Bitwise(Xor, operands),
                "==" => Expression::Bitwise(Xor, operands).negated(),
                "!=" => Expression::Bitwise(Xor, operands).reduced(Or),
                _ => Expression::Not(Expression::Bitwise(Xor, operands).into()),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, depth: usize) -> Parsed<Expression> {
        if depth > limits::NESTING {
            return Err(self.error(format!("the expression passes the limit of {} levels", limits::NESTING)));
        }
        let Token::Symbol(symbol @ ("~" | "!" | "&" | "|" | "^" | "~&" | "~|" | "~^" | "^~")) = self.lexer.token else {
            return self.primary(depth);
        };
        self.lexer.advance();
        let operand = self.unary(depth + 1)?;
        Ok(match symbol {
            "~" => Expression::Not(operand.into()),
            "!" | "~|" => operand.negated(),
            "&" => operand.reduced(And),
            "|" => operand.reduced(Or),
            "^" => operand.reduced(Xor),
            "~&" => operand.reduced(And).negated(),
            _ => operand.reduced(Xor).negated(),
        })
    }

    pub fn primary(&mut self, depth: usize) -> Parsed<Expression> {
        match self.lexer.token {
            Token::Word(_) | Token::Escaped(_) => self.wire_bits(),
            Token::Number(digits) => {
                self.lexer.advance();
                match self.lexer.token {
                    Token::Based(_) => self.constant(Some(self.count(digits)?)),
                    Token::Symbol("{") => self.concatenation(self.count(digits)?, depth),
                    _ => self.constant_bits(&format!("sd{digits}"), None),
                }
            }
            Token::Based(_) => self.constant(None),
            Token::Symbol("{") => self.concatenation(1, depth),
            Token::Symbol("(") => {
                self.lexer.advance();
                let inner = self.expression(depth + 1)?;
                self.require(")").map(|()| inner)
            }
            _ => Err(self.expected("a net or a constant")),
        }
    }

    fn count(&self, digits: &str) -> Parsed<usize> {
        let count = digits.replace('_', "").parse().ok().filter(|&count| count > 0);
        self.checked_width(
            count.ok_or_else(|| self.error(format!("`{}` is not a width within the limit", excerpt(digits))))?,
        )
    }

    fn constant(&mut self, width: Option<usize>) -> Parsed<Expression> {
        let Token::Based(text) = self.lexer.token else { return Err(self.expected("a constant")) };
        let constant = self.constant_bits(text, width)?;
        self.lexer.advance();
        Ok(constant)
    }

    fn constant_bits(&mut self, text: &str, width: Option<usize>) -> Parsed<Expression> {
        let bits = parse_constant(text, width).map_err(|cause| self.error(cause))?;
        self.spend(self.checked_width(bits.len())?)?;
        // With no size, an x or a z fills any width, as a sign does.
        let is_signed = text.starts_with(['s', 'S']) || (width.is_none() && bits[0] > ONE);
        Ok(Expression::Bits(bits, is_signed))
    }

    fn concatenation(&mut self, times: usize, depth: usize) -> Parsed<Expression> {
        self.require("{")?;
        let mut parts = vec![self.expression(depth + 1)?];
        while self.take(",") {
            parts.push(self.expression(depth + 1)?);
        }
        let joined = Expression::Joined(times, parts);
        let width = self.checked_width(joined.width())?;
        self.require("}")?;
        match joined {
            Expression::Joined(_, parts) if parts.iter().all(|part| matches!(part, Expression::Bits(..))) => {
                self.spend(width)?;
                let bits = parts
                    .into_iter()
                    .flat_map(|part| if let Expression::Bits(bits, _) = part { bits } else { Vec::new() });
                Ok(Expression::Bits(bits.collect::<Vec<_>>().repeat(times), false))
            }
            _ => Ok(joined),
        }
    }

    fn wire_bits(&mut self) -> Parsed<Expression> {
        let (line, name) = (self.lexer.line, self.name()?);
        if self.lexer.token == Token::Symbol("(") {
            return Err(self.behavioural(&format!("{name}(...)")));
        } else if self.parameters.contains(name) {
            return Err(self.behavioural(&format!("parameter {name}")));
        }
        let wire = self.module.wire_or_new(name, line);
        let mut bits = self.module.wires[wire].bits();
        let is_whole = !self.take("[");
        if !is_whole {
            let left = self.index()?;
            let right = if self.take(":") { self.index()? } else { left };
            let [first, last] = [left, right].map(|index| self.module.wires[wire].bit_at(index));
            let Some((first, last)) = first.zip(last).filter(|(first, last)| first <= last) else {
                let part = if left == right { left.to_string() } else { format!("{left}:{right}") };
                return Err(self.error(match self.module.wires[wire].range {
                    Some((left, right)) => format!("`{name}[{part}]` is not part of `{name}[{left}:{right}]`"),
                    None => format!("`{name}[{part}]` is used, but `{name}` is not declared as a bus"),
                }));
            };
            bits = first..last + 1;
            self.require("]")?;
        }
        self.spend(bits.len())?;
        Ok(Expression::Bits(bits.collect(), is_whole && self.module.wires[wire].is_signed))
    }
}
