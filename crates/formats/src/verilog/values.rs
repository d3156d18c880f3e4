//! Turns expressions into aliases and single-bit functions.

use hashbrown::HashMap;
use stuckat_design::{Bit, Fit, Function, Kind, ONE, OPEN, Strength, UNKNOWN, ZERO};
use stuckat_netlist::{Driver, Logic};

use super::constant::number_of;
use super::expression::{Arithmetic, Expression, Extension};
use super::parser::{Parsed, Parser};

/// A bit as a function whose inputs are bits.
fn value_of(bit: Bit) -> Function {
    match bit {
        ZERO | ONE => Function::Constant((bit == ONE).into()),
        UNKNOWN => Function::Constant(Logic::X),
        _ => Function::Input(bit as usize),
    }
}

fn bit_of(value: Logic) -> Bit {
    value.known().map_or(UNKNOWN, |value| if value { ONE } else { ZERO })
}

/// The bits of values that read no net, in the opposite order.
fn constant_bits(values: &[Function]) -> Option<Vec<Bit>> {
    let bit = |value: &Function| match value {
        Function::Input(bit) => Some(*bit as Bit).filter(|&bit| bit == OPEN),
        _ => value.inputs().iter().all(|&bit| bit as Bit == OPEN).then(|| bit_of(value.evaluate(&|_| Logic::X))),
    };
    values.iter().rev().map(bit).collect()
}

/// Only `?:` passes on a z. Any other operator reads it as X.
fn with_z_as_x(value: &Function, is_passed_on: bool) -> Function {
    match value {
        Function::Input(bit) if *bit as Bit == OPEN && !is_passed_on => Function::Constant(Logic::X),
        Function::Gate(driver, pins) => {
            let is_data = |place: usize| is_passed_on && *driver == Driver::Mux && place > 0;
            Function::Gate(
                *driver,
                pins.iter().enumerate().map(|(place, pin)| with_z_as_x(pin, is_data(place))).collect(),
            )
        }
        other => other.clone(),
    }
}

impl Parser<'_> {
    /// Reads an expression and drives the bits with it.
    pub fn assign(&mut self, targets: Vec<Bit>, strengths: [Strength; 2], line: usize) -> Parsed<()> {
        let expression = self.expression(0)?.rounded();
        let values = self.values(&expression, expression.width().max(targets.len()), expression.is_signed())?;
        for (target, value) in targets.into_iter().rev().zip(values) {
            let mut target = self.through(strengths, target, line);
            // `a & 1'b1` becomes another name for `a`, but does not pass on its z.
            if matches!((&expression, &value), (Expression::Bitwise(..) | Expression::Reduced(..), Function::Input(_)))
            {
                let buffered = self.nameless_bit(line);
                self.module.aliases.push((std::mem::replace(&mut target, buffered), buffered, line));
                self.module.never_floating.push(buffered);
            }
            self.drive(target, &value, line);
        }
        Ok(())
    }

    /// The bits of an expression on a port, which are new wires unless it only names some, and how they fit the port.
    pub fn connected_bits(&mut self, expression: Expression, line: usize) -> Parsed<(Vec<Bit>, Fit)> {
        let expression = match expression.rounded() {
            Expression::Bits(bits, _) if bits.is_empty() || bits.iter().any(|&bit| bit > OPEN) => {
                return Ok((bits, Fit::Exact));
            }
            Expression::Bits(bits, extension) => {
                let fit = match extension {
                    Extension::Zero => Fit::Padded(ZERO),
                    Extension::Fill if bits == [ZERO] => Fit::Padded(ZERO),
                    Extension::Fill => Fit::Disputed(ZERO),
                    Extension::Sign => Fit::Padded(bits[0]),
                };
                return Ok((bits, fit));
            }
            other => other,
        };
        let values = self.own_values(&expression)?;
        let fit = match constant_bits(&values).as_deref() {
            Some(constant @ [leftmost, ..]) => {
                let padding = if expression.is_signed() { *leftmost } else { ZERO };
                let wider = self.constant_value(&expression, constant.len() + 1)?;
                if wider == Some([&[padding], constant].concat()) {
                    Fit::Padded(padding)
                } else {
                    Fit::Disputed(padding)
                }
            }
            _ => Fit::Exact,
        };
        let mut bits = Vec::new();
        for value in values.iter().rev() {
            if let Function::Constant(constant) = value {
                bits.push(bit_of(*constant));
            } else {
                bits.push(self.nameless_bit(line));
                self.drive(bits[bits.len() - 1], value, line);
            }
        }
        Ok((bits, fit))
    }

    /// The bits of an expression that reads no net, leftmost first, in a context of that width.
    pub fn constant_value(&mut self, expression: &Expression, width: usize) -> Parsed<Option<Vec<Bit>>> {
        Ok(constant_bits(&self.values(expression, expression.width().max(width), expression.is_signed())?))
    }

    /// The inputs of `value` are bits.
    fn drive(&mut self, target: Bit, value: &Function, line: usize) {
        let value = match value {
            Function::Input(bit) => return self.module.aliases.push((target, *bit as Bit, line)),
            Function::Constant(value) => return self.module.aliases.push((target, bit_of(*value), line)),
            Function::Gate(..) => with_z_as_x(value, true),
        };
        let mut bits = vec![target];
        let mut places = HashMap::new();
        let function = value.substitute(&mut |bit| {
            Function::Input(*places.entry(bit).or_insert_with(|| {
                bits.push(bit as Bit);
                bits.len() - 2
            }))
        });
        self.module.add_item(Kind::Lut(function.into()), "", line, bits);
    }

    /// The bits of an expression that takes neither its width nor its sign from what is around it.
    fn own_values(&mut self, expression: &Expression) -> Parsed<Vec<Function>> {
        self.values(expression, expression.width(), expression.is_signed())
    }

    /// The expression's bits at a width that is no less than its own, rightmost first.
    fn values(&mut self, expression: &Expression, width: usize, is_signed: bool) -> Parsed<Vec<Function>> {
        self.spend(width)?;
        let mut values: Vec<Function> = match expression {
            Expression::Bits(bits, extension) => {
                let extends = *extension == Extension::Fill || (is_signed && *extension == Extension::Sign);
                let sign = bits.first().into_iter().filter(|_| extends).cycle();
                bits.iter().rev().chain(sign).take(width).map(|&bit| value_of(bit)).collect()
            }
            Expression::Real(_) => return Err(self.unsupported("real numbers within expressions")),
            Expression::Cast(_, operand) => {
                let mut values = self.own_values(operand)?;
                if let Some(sign) = values.last().filter(|_| is_signed).cloned() {
                    self.spend(sign.size().saturating_mul(width))?;
                    values.resize(width, sign);
                }
                values
            }
            Expression::Arithmetic(operator, operands) => {
                let result = self.calculated(*operator, operands, width, is_signed)?;
                (0..width).map(|place| Function::Constant((result >> place.min(127) & 1 == 1).into())).collect()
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

    /// The result of arithmetic, which is read only between constants of 0s and 1s.
    fn calculated(
        &mut self,
        operator: Arithmetic,
        [left, right]: &[Expression; 2],
        width: usize,
        is_signed: bool,
    ) -> Parsed<i128> {
        let number = |values: Vec<Function>, is_signed| number_of(&constant_bits(&values)?, is_signed);
        // A right shift brings in zeros, whatever the sign.
        let left = number(self.values(left, width, is_signed)?, is_signed && operator.0 != ">>");
        let right = match operator.is_right_apart() {
            true => number(self.own_values(right)?, right.is_signed()),
            false => number(self.values(right, width, is_signed)?, is_signed),
        };
        let result = left.zip(right).and_then(|(left, right)| match operator.0 {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            "%" => left.checked_rem(right),
            "**" => left.checked_pow(right.try_into().ok()?),
            ">>" => left.checked_shr(right.try_into().ok()?),
            _ => left.checked_mul(2i128.checked_pow(right.try_into().ok()?)?),
        });
        result.ok_or_else(|| self.behavioural(operator.0))
    }
}
