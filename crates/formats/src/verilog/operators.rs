//! Reads the operators of an expression.

use stuckat_design::{ObstacleKind, ZERO};
use stuckat_netlist::Driver::{And, Or, Xor};

use super::expression::{Arithmetic, Expression, Extension};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::limits;

/// The binary operators, from those that bind least tightly.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &["==", "!="],
    &["<<", "<<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

/// A binary operator's level, and the operator.
#[inline]
fn precedence(token: Token<'_>) -> Option<(usize, &'static str)> {
    match token {
        Token::Symbol(")" | "," | ";") => None,
        Token::Symbol(symbol) => LEVELS
            .iter()
            .enumerate()
            .find_map(|(level, symbols)| symbols.iter().find(|&&known| known == symbol).map(|&symbol| (level, symbol))),
        _ => None,
    }
}

impl Parser<'_> {
    pub fn expression(&mut self, depth: usize) -> Parsed<Expression> {
        let condition = self.binary(0, depth)?;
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
            depth += 1;
            self.lexer.advance();
            let right = self.binary(level + 1, depth)?;
            left = match symbol {
                "&&" | "||" | "&" | "|" | "^" => {
                    // A run of one operator is one gate, however long it is.
                    let mut operands = vec![left, right];
                    while self.take(symbol) {
                        operands.push(self.binary(level + 1, depth)?);
                    }
                    gate(symbol, operands)
                }
                "==" => gate("^", vec![left, right]).negated(),
                "!=" => gate("^", vec![left, right]).reduced(Or),
                "~^" | "^~" => Expression::Not(gate("^", vec![left, right]).into()),
                _ => Expression::Arithmetic(Arithmetic(symbol), [left, right].into()),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, depth: usize) -> Parsed<Expression> {
        if depth > limits::NESTING {
            let cause = format!("the expression passes the limit of {} levels", limits::NESTING);
            return Err(self.problem(ObstacleKind::Limit, cause));
        }
        let Token::Symbol(symbol @ ("~" | "!" | "&" | "|" | "^" | "~&" | "~|" | "~^" | "^~" | "+" | "-")) =
            self.lexer.token
        else {
            return self.operand(depth);
        };
        self.lexer.advance();
        let operand = self.unary(depth + 1)?;
        Ok(match symbol {
            "+" => operand,
            "-" => match operand {
                Expression::Real(value) => Expression::Real(-value),
                _ => Expression::Arithmetic(
                    Arithmetic("-"),
                    [Expression::Bits(vec![ZERO], Extension::Sign), operand].into(),
                ),
            },
            "~" => Expression::Not(operand.into()),
            "!" | "~|" => operand.negated(),
            "&" => operand.reduced(And),
            "|" => operand.reduced(Or),
            "^" => operand.reduced(Xor),
            "~&" => operand.reduced(And).negated(),
            _ => operand.reduced(Xor).negated(),
        })
    }
}

fn gate(symbol: &str, mut operands: Vec<Expression>) -> Expression {
    if matches!(symbol, "&&" | "||") {
        operands = operands.into_iter().map(|operand| operand.reduced(Or)).collect();
    }
    let driver = match symbol {
        "&" | "&&" => And,
        "|" | "||" => Or,
        _ => Xor,
    };
    Expression::Bitwise(driver, operands)
}
