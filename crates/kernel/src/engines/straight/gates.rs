//! Two-valued logic, as the compiler writes it down. Each gate makes a *value*, and constants are folded on the way.

use crate::program::Literal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// It has a slot to itself: the constant, a mask or a flip-flop.
    Fixed,
    /// The rail of the good circuit that is its first pin.
    Good,
    And,
    Xor,
    /// Its pins are the select, the input for 0 and the input for 1.
    Multiplexer,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub(super) function: Function,
    /// How many pins read it, up to a few. What is read after the logic counts twice, so that it is never fused away.
    pub(super) readers: u8,
    pub(super) pins: [Literal; 3],
}

/// The gates by their values, each after those that it reads.
#[derive(Debug, Default)]
pub(super) struct Gates(pub(super) Vec<Gate>);

impl Gates {
    /// Leaves only the constant.
    pub(super) fn reset(&mut self) {
        self.0.clear();
        self.fixed();
    }

    #[inline(always)]
    fn push(&mut self, function: Function, pins: [Literal; 3]) -> Literal {
        self.0.push(Gate { function, readers: 0, pins });
        Literal::of(self.0.len() - 1)
    }

    #[inline(always)]
    fn read(&mut self, literal: Literal) -> Literal {
        let gate = &mut self.0[literal.node()];
        gate.readers = gate.readers.saturating_add(1);
        literal
    }

    pub(super) fn fixed(&mut self) -> Literal {
        self.push(Function::Fixed, [Literal::FALSE; 3])
    }

    #[inline]
    pub(super) fn good(&mut self, rail: Literal) -> Literal {
        self.push(Function::Good, [rail, Literal::FALSE, Literal::FALSE])
    }

    #[inline(always)]
    pub(super) fn and(&mut self, a: Literal, b: Literal) -> Literal {
        match (a.min(b), a.max(b)) {
            (Literal::FALSE, _) => Literal::FALSE,
            (Literal::TRUE, other) => other,
            (a, b) => self.unfolded_and(a, b),
        }
    }

    #[inline(always)]
    fn unfolded_and(&mut self, a: Literal, b: Literal) -> Literal {
        let pins = [self.read(a), self.read(b), Literal::FALSE];
        self.push(Function::And, pins)
    }

    pub(super) fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }

    #[inline]
    pub(super) fn multiplexer(&mut self, select: Literal, if_zero: Literal, if_one: Literal) -> Literal {
        match (select, if_zero, if_one) {
            (Literal::FALSE, chosen, _) | (Literal::TRUE, _, chosen) => chosen,
            _ if if_zero == if_one => if_zero,
            (_, Literal::FALSE, _) => self.and(select, if_one),
            (_, Literal::TRUE, _) => self.or(!select, if_one),
            (_, _, Literal::FALSE) => self.and(!select, if_zero),
            (_, _, Literal::TRUE) => self.or(select, if_zero),
            _ if if_zero == !if_one => {
                let pins = [self.read(select), self.read(if_zero), Literal::FALSE];
                self.push(Function::Xor, pins)
            }
            _ => {
                let pins = [self.read(select), self.read(if_zero), self.read(if_one)];
                self.push(Function::Multiplexer, pins)
            }
        }
    }

    /// The literal as a value that lasts to the end of the vector. A fixed one is copied, since clocking may write it.
    pub(super) fn kept(&mut self, literal: Literal) -> Literal {
        let is_fixed = literal.node() != Literal::FALSE.node() && self.0[literal.node()].function == Function::Fixed;
        let kept = if is_fixed { self.unfolded_and(literal, Literal::TRUE) } else { literal };
        self.read(kept);
        self.read(kept)
    }

    /// Whether nothing reads the value but whatever it was kept for.
    pub(super) fn is_only_kept(&self, value: usize) -> bool {
        self.0[value].readers == 2
    }
}
