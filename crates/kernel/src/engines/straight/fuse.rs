//! The second step of compiling: turns gates into operations. An AND that only one other AND reads becomes a part of
//! that one's operation, and so is never stored or loaded. Gates that nothing needs are left out.

use std::hint::select_unpredictable;

use super::code::{Kind, Operation, Side};
use super::gates::{Function, Gate, Gates};
use crate::program::Literal;

/// Gives the operations that the wanted values need, the last first. `is_needed` is scratch memory.
pub(super) fn fuse(
    Gates(gates): &Gates,
    wanted: impl Iterator<Item = Literal>,
    is_needed: &mut Vec<bool>,
    operations: &mut Vec<Operation>,
) {
    is_needed.clear();
    is_needed.resize(gates.len(), false);
    wanted.for_each(|literal| is_needed[literal.node()] = true);
    operations.clear();
    for (value, &Gate { function, pins: [a, b, c], .. }) in gates.iter().enumerate().rev() {
        if !is_needed[value] {
            continue;
        }
        let (kind, pins) = match function {
            Function::Fixed => continue,
            Function::And => and(side(gates, a), side(gates, b)),
            Function::Good => (Kind::GOOD, [Literal::FALSE; 4]),
            Function::Xor => (Kind::xor(a.is_inverted() != b.is_inverted()), [a, b, Literal::FALSE, Literal::FALSE]),
            Function::Multiplexer => {
                let [if_zero, if_one] = select_unpredictable(a.is_inverted(), [c, b], [b, c]);
                (Kind::multiplexer(if_zero.is_inverted(), if_one.is_inverted()), [a, if_zero, if_one, Literal::FALSE])
            }
        };
        pins.iter().for_each(|pin| is_needed[pin.node()] = true);
        operations.push(Operation { kind, result: value as u32, pins: pins.map(|pin| pin.node() as u32) });
    }
}

#[inline(always)]
fn side(gates: &[Gate], literal: Literal) -> (Side, [Literal; 2]) {
    let Gate { function, readers, pins: [a, b, _] } = gates[literal.node()];
    let pair = Side::pair(u8::from(a.is_inverted()) + u8::from(b.is_inverted()), literal.is_inverted());
    let pins = select_unpredictable(a.is_inverted(), [b, a], [a, b]);
    let is_fused = (function == Function::And) & (readers == 1);
    select_unpredictable(is_fused, (pair, pins), (Side::pin(literal.is_inverted()), [literal, Literal::FALSE]))
}

#[inline(always)]
fn and(one: (Side, [Literal; 2]), other: (Side, [Literal; 2])) -> (Kind, [Literal; 4]) {
    let [(first, [a, b]), (second, [c, d])] = select_unpredictable(one.0 >= other.0, [one, other], [other, one]);
    (Kind::and(first, second), [a, select_unpredictable(first.pins() == 2, b, c), c, d])
}
