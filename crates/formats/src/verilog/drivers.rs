//! The strengths and the delays of drivers.

use stuckat_design::{Bit, ONE, OPEN, Strength, WeakDriver, ZERO};

use super::lexer::Token;
use super::parser::{Parsed, Parser};

/// The strengths of a driver that states none.
pub(super) const STRONG: [Strength; 2] = [Strength::Strong; 2];

/// The value and the strength that a word such as `weak1` names.
fn strength_named(token: Token<'_>) -> Option<(bool, Strength)> {
    let Token::Word(word) = token else { return None };
    let strength = match word.strip_suffix(['0', '1'])? {
        "highz" => Strength::HighZ,
        "weak" => Strength::Weak,
        "pull" => Strength::Pull,
        "strong" => Strength::Strong,
        "supply" => Strength::Supply,
        _ => return None,
    };
    Some((word.ends_with('1'), strength))
}

impl Parser<'_> {
    /// Reads the strengths of 0 and 1, as in `(weak0, pull1)`, if they are next. One that is left out is a pull.
    pub fn strengths(&mut self) -> Parsed<Option<[Strength; 2]>> {
        if self.lexer.token != Token::Symbol("(") || strength_named(self.lexer.peek()).is_none() {
            return Ok(None);
        }
        let mut strengths = [Strength::Pull; 2];
        while self.take("(") || self.take(",") {
            let (value, strength) = strength_named(self.lexer.token).ok_or_else(|| self.expected("a strength"))?;
            strengths[usize::from(value)] = strength;
            self.lexer.advance();
        }
        self.require(")").map(|()| Some(strengths))
    }

    /// Passes a delay or a list of parameters, and says whether there was one. A delay changes no settled value.
    pub fn skip_delay(&mut self) -> Parsed<bool> {
        if !self.take("#") {
            return Ok(false);
        }
        match self.lexer.token {
            Token::Symbol("(") => {
                self.lexer.advance();
                let is_empty = self.lexer.token == Token::Symbol(")");
                self.skip_to(&[")"])?;
                self.require(")").map(|()| !is_empty)
            }
            Token::Number(_) | Token::Word(_) | Token::Escaped(_) | Token::UnknownMacro(_) => {
                self.lexer.advance();
                Ok(true)
            }
            _ => Err(self.expected("a delay")),
        }
    }

    /// The bit that a driver of these strengths must drive to reach `target`.
    #[inline]
    pub fn through(&mut self, strengths: [Strength; 2], target: Bit, line: usize) -> Bit {
        if strengths == STRONG || target <= OPEN {
            return target;
        }
        let source = self.nameless_bit(line);
        self.module.weak_drivers.push(WeakDriver { target, source, strengths, line });
        source
    }

    /// Pulls each bit to a level.
    pub fn pull(
        &mut self,
        bits: impl ExactSizeIterator<Item = Bit>,
        level: bool,
        strength: Strength,
        line: usize,
    ) -> Parsed<()> {
        self.spend(bits.len())?;
        self.module.weak_drivers.extend(bits.map(|target| pull(target, level, strength, line)));
        Ok(())
    }

    pub fn pull_implicit_wires(&mut self, level: bool) {
        let mut wires: Vec<usize> = self.scratch.implicit_wires.drain().collect();
        wires.sort_unstable();
        let wires = wires.into_iter().map(|wire| &self.module.wires[wire]);
        self.module.weak_drivers.extend(wires.map(|wire| pull(wire.first, level, Strength::Pull, wire.line)));
    }
}

fn pull(target: Bit, level: bool, strength: Strength, line: usize) -> WeakDriver {
    WeakDriver { target, source: if level { ONE } else { ZERO }, strengths: [strength; 2], line }
}
