//! Turns expressions into aliases and single-bit functions.

use hashbrown::HashMap;
use stuckat_netlist::Logic;

use super::expression::Expression;
use super::parser::{Parsed, Parser};
use crate::design::{Bit, Kind, ONE, OPEN, UNKNOWN, ZERO};
use crate::function::Function;

impl Parser<'_> {
    /// Reads an expression and drives the bits with it.
    pub fn assign(&mut self, targets: Vec<Bit>, line: usize) -> Parsed<()> {
        let expression = self.expression(0)?;
        let values = self.values(&expression, expression.width().max(targets.len()), expression.is_signed())?;
        targets.into_iter().rev().zip(values).try_for_each(|(target, value)| self.drive(target, &value, line))
    }

    /// Reads an expression and gives its bits, which are new wires unless it only names some.
    pub fn connection(&mut self) -> Parsed<Vec<Bit>> {
        let line = self.lexer.line;
        let expression = match self.expression(0)? {
            Expression::Bits(bits, _) => return Ok(bits),
            other => other,
        };
        let mut bits = Vec::new();
        for value in self.own_values(&expression)?.iter().rev() {
            let wire = self.module.add_wire("", None, line);
            bits.push(self.module.wires[wire].first);
            self.drive(self.module.wires[wire].first, value, line)?;
        }
        Ok(bits)
    }

    /// The inputs of `value` are bits.
    fn drive(&mut self, target: Bit, value: &Function, line: usize) -> Parsed<()> {
        let plain = match value {
            Function::Input(bit) => Some(*bit as Bit),
            Function::Constant(value) => Some(value.known().map_or(UNKNOWN, |value| if value { ONE } else { ZERO })),
            Function::Gate(..) => None,
        };
        if let Some(bit) = plain {
            self.module.aliases.push((target, bit, line));
            return Ok(());
        }
        let (mut bits, mut places) = (vec![target], HashMap::new());
        let function = value.substitute(&mut |bit| {
            Function::Input(*places.entry(bit).or_insert_with(|| {
                bits.push(bit as Bit);
                bits.len() - 2
            }))
        });
        if bits.contains(&OPEN) {
            let mut name = String::new();
            self.module.push_bit_name(target, &mut name);
            return Err(self.error(format!("`{name}` can be z, and tri-state buses are not supported")));
        }
        self.module.add_item(Kind::Lut(function.into()), "", line, bits);
        Ok(())
    }

    /// The bits of an expression that takes neither its width nor its sign from what is around it.
    fn own_values(&mut self, expression: &Expression) -> Parsed<Vec<Function>> {
        self.values(expression, expression.width(), expression.is_signed())
    }

    /// The expression's bits at a width that is no less than its own, rightmost first.
    fn values(&mut self, expression: &Expression, width: usize, is_signed: bool) -> Parsed<Vec<Function>> {
        self.spend(width)?;
        let mut values: Vec<Function> = match expression {
            Expression::Bits(bits, _) => {
                let value = |&bit: &Bit| match bit {
                    ZERO | ONE => Function::Constant((bit == ONE).into()),
                    UNKNOWN => Function::Constant(Logic::X),
                    _ => Function::Input(bit as usize),
                };
                let sign = bits.first().into_iter().filter(|_| is_signed).cycle();
                bits.iter().rev().chain(sign).take(width).map(value).collect()
            }
            Expression::Joined(times, parts) => {
                let mut once = Vec::new();
                for part in parts.iter().rev() {
                    once.extend(self.own_values(part)?);
                }
                self.spend(once.iter().map(Function::size).sum::<usize>().saturating_mul(*times))?;
                once.iter().cycle().take(times * once.len()).cloned().collect()
            }
            Expression::Not(operand) => {
                self.values(operand, width, is_signed)?.into_iter().map(|value| !value).collect()
            }
            Expression::False(operand) => self.own_values(operand)?.into_iter().map(|value| !value).collect(),
            Expression::Reduced(driver, operand) => {
                vec![Function::join(*driver, self.own_values(operand)?)]
            }
            Expression::Bitwise(driver, operands) => {
                let mut terms = vec![Vec::new(); width];
                for operand in operands {
                    terms
                        .iter_mut()
                        .zip(self.values(operand, width, is_signed)?)
                        .for_each(|(terms, value)| terms.push(value));
                }
                terms.into_iter().map(|terms| Function::join(*driver, terms)).collect()
            }
            Expression::Choice(parts) => {
                let select = self.own_values(&parts[0])?.swap_remove(0);
                self.spend(select.size().saturating_mul(width))?;
                let pairs = self
                    .values(&parts[1], width, is_signed)?
                    .into_iter()
                    .zip(self.values(&parts[2], width, is_signed)?);
                pairs.map(|(if_zero, if_one)| Function::mux(select.clone(), if_zero, if_one)).collect()
            }
        };
        values.resize(width, Function::Constant(Logic::Zero));
        Ok(values)
    }
}
