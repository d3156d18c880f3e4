//! Times, such as `'period / 2 + 5ns'`, and the variables of Spec blocks.

use hashbrown::HashMap;

use super::Result;
use super::lexer::Lexer;
use crate::error::excerpt;

const PREFIXES: [(&str, f64); 9] =
    [("", 1.0), ("m", 1e-3), ("u", 1e-6), ("n", 1e-9), ("p", 1e-12), ("f", 1e-15), ("k", 1e3), ("M", 1e6), ("G", 1e9)];

/// Femtoseconds.
pub(super) type Time = u64;

#[derive(Default)]
pub(super) struct Variables(HashMap<String, f64>);

impl Variables {
    /// A variable has one value here, so no Category or Selector has anything to choose.
    pub fn read_spec(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(word) = lexer.next_in_block()? {
            if word.keyword() != "Category" {
                return Err(lexer.unread(&word, "in a Spec block"));
            }
            lexer.open_named_block()?;
            while let Some(name) = lexer.next_in_block()? {
                if !lexer.eat(b'=')? {
                    return Err(lexer.error(format!("Min, Typ and Max are not read; give {name} one value with `=`")));
                }
                let value = self.quoted(lexer)?;
                lexer.define(&mut self.0, name, value)?;
                lexer.expect(b';')?;
            }
        }
        Ok(())
    }

    /// Rounding makes times equal that differ only by the error of floating point.
    pub fn time(&self, lexer: &mut Lexer) -> Result<Time> {
        let femtoseconds = (self.quoted(lexer)? * 1e15).round();
        if !(0.0..Time::MAX as f64).contains(&femtoseconds) {
            return Err(lexer.error("a time must be between 0 and five hours"));
        }
        Ok(femtoseconds as Time)
    }

    fn quoted(&self, lexer: &mut Lexer) -> Result<f64> {
        lexer.expect(b'\'')?;
        let value = self.sum(lexer, 0)?;
        lexer.expect(b'\'').map(|()| value)
    }

    fn sum(&self, lexer: &mut Lexer, depth: usize) -> Result<f64> {
        let mut value = self.product(lexer, depth)?;
        while let Some(sign @ (b'+' | b'-')) = lexer.peek()? {
            lexer.expect(sign)?;
            let term = self.product(lexer, depth)?;
            value += if sign == b'+' { term } else { -term };
        }
        Ok(value)
    }

    fn product(&self, lexer: &mut Lexer, depth: usize) -> Result<f64> {
        let mut value = self.factor(lexer, depth)?;
        while let Some(sign @ (b'*' | b'/')) = lexer.peek()? {
            lexer.expect(sign)?;
            let factor = self.factor(lexer, depth)?;
            value = if sign == b'*' { value * factor } else { value / factor };
        }
        Ok(value)
    }

    fn factor(&self, lexer: &mut Lexer, depth: usize) -> Result<f64> {
        lexer.check_depth(depth)?;
        match lexer.peek()? {
            Some(b'-') => lexer.expect(b'-').and_then(|()| Ok(-self.factor(lexer, depth + 1)?)),
            Some(b'(') => {
                lexer.expect(b'(')?;
                let value = self.sum(lexer, depth + 1)?;
                lexer.expect(b')').map(|()| value)
            }
            Some(b'0'..=b'9' | b'.') => Ok(number(lexer)? * unit(lexer)?),
            Some(b'@') => Err(lexer.error("`@` is not read in a time; count from the start of the cycle")),
            _ => {
                let name = lexer.word()?;
                self.0.get(&name.text).copied().ok_or_else(|| lexer.error(format!("no Spec block defines {name}")))
            }
        }
    }
}

fn number(lexer: &mut Lexer) -> Result<f64> {
    let mut text = lexer.run(|byte| byte.is_ascii_digit() || byte == b'.')?;
    if let Some(exponent) = lexer.bytes.take_if(|byte| matches!(byte, b'e' | b'E'))? {
        text.push(exponent);
        text.extend(lexer.bytes.take_if(|byte| matches!(byte, b'+' | b'-'))?);
        text.extend(lexer.run(|byte| byte.is_ascii_digit())?);
    }
    let text = String::from_utf8_lossy(&text);
    text.parse().map_err(|_| lexer.error(format!("`{}` is not a number", excerpt(&text))))
}

/// FAN_ATPG writes a space before the unit.
fn unit(lexer: &mut Lexer) -> Result<f64> {
    if !lexer.peek()?.is_some_and(|byte| byte.is_ascii_alphabetic()) {
        return Ok(1.0);
    }
    let unit = lexer.word()?;
    let prefix = ["s", "Hz", "V", "A"].iter().find_map(|base| unit.text.strip_suffix(base));
    let known = PREFIXES.iter().find(|(name, _)| Some(*name) == prefix);
    known.map(|&(_, scale)| scale).ok_or_else(|| lexer.error(format!("{unit} is not a unit such as `ns`")))
}
