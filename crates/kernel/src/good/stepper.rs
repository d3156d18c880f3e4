//! The good circuit's next-state logic, one vector at a time. This is the only pass that cannot put time in the lanes.

#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use std::hint::select_unpredictable;

use stuckat_netlist::Logic;

use crate::program::{Literal, Program};
use crate::unchecked::Unchecked;

/// 0, 1 or X in a byte: one bit is set if it is 1, and another if it is not 0. So `&` on bytes is the three-valued AND.
pub(super) type ByteValue = u8;

const IS_ONE: ByteValue = 32;
const NOT_ZERO: ByteValue = 16;

#[inline(always)]
pub(super) fn from_rails([is_one, is_zero]: [bool; 2]) -> ByteValue {
    ByteValue::from(is_one) * IS_ONE + ByteValue::from(!is_zero) * NOT_ZERO
}

#[inline(always)]
pub(super) fn to_rails(value: ByteValue) -> [bool; 2] {
    [value & IS_ONE != 0, value & NOT_ZERO == 0]
}

pub(super) fn encode(value: Logic) -> ByteValue {
    from_rails(value.rails())
}

/// A value and its inverse. The bits are placed so that a value is also its own shift into a table in one register.
#[inline(always)]
fn with_inverse(value: ByteValue) -> [ByteValue; 2] {
    const ONE: ByteValue = IS_ONE | NOT_ZERO;
    const TABLE: u64 = u64::from_le_bytes([0, ONE, NOT_ZERO, NOT_ZERO, 0, 0, ONE, 0]);
    (TABLE.wrapping_shr(value.into()) as u16).to_le_bytes()
}

/// A gate that is left once constants and buffers are folded away.
#[derive(Clone, Copy, Default)]
struct FoldedGate {
    node: u32,
    a: Literal,
    b: Literal,
}

/// The gates that feed a flip-flop, without the buffers and without what constants decide. Sources keep their numbers.
#[derive(Clone, Debug)]
pub(super) struct Stepper {
    /// The rails of each gate's two operands, in the two halves of a word so that one load fetches both.
    gates: Vec<u64>,
    /// What each flip-flop's data input reads.
    data: Vec<Literal>,
    /// The value of each source and then of each gate, with its inverse.
    values: Vec<[ByteValue; 2]>,
}

impl Stepper {
    /// The logic that is left if each flip-flop for which `constants` gives a value keeps that value.
    pub(super) fn new(program: &Program, constants: impl Iterator<Item = Option<ByteValue>>) -> Self {
        let (sources, end) = (program.source_count(), program.data_nodes().end);
        let mut equal_to: Vec<Literal> = (0..end).map(Literal::of).collect();
        for (literal, value) in equal_to[program.flip_flop_nodes()].iter_mut().zip(constants) {
            let by_value = [Literal::FALSE, Literal::UNKNOWN, Literal::FALSE, Literal::TRUE];
            *literal = value.map_or(*literal, |value| by_value[usize::from(value / NOT_ZERO)]);
        }
        let folded = fold(program, &mut equal_to);
        let data = &equal_to[program.data_nodes()];

        let mut is_needed = vec![false; end];
        data.iter().for_each(|literal| is_needed[literal.node()] = true);
        for gate in folded.iter().rev() {
            is_needed[gate.a.node()] |= is_needed[gate.node as usize];
            is_needed[gate.b.node()] |= is_needed[gate.node as usize];
        }

        let mut renamed: Vec<Literal> = (0..end).map(Literal::of).collect();
        let mut gates = vec![0; folded.len() + 1];
        let mut count = 0;
        for gate in &folded {
            gates[count] = gate.a.through(&renamed).rail() as u64 | (gate.b.through(&renamed).rail() as u64) << 32;
            renamed[gate.node as usize] = Literal::of(sources + count);
            count += usize::from(is_needed[gate.node as usize]);
        }
        gates.truncate(count);

        let mut values = vec![with_inverse(encode(Logic::Zero)); sources + count];
        values[Literal::UNKNOWN.node()] = with_inverse(encode(Logic::X));
        Self { gates, data: data.iter().map(|literal| literal.through(&renamed)).collect(), values }
    }

    pub(super) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// Sets the sources from node `first` on.
    pub(super) fn set_sources(&mut self, first: usize, values: impl Iterator<Item = ByteValue>) {
        self.values[first..].iter_mut().zip(values).for_each(|(pair, value)| *pair = with_inverse(value));
    }

    /// Settles the gates, and gives each flip-flop's next value.
    pub(super) fn step(&mut self, next_state: &mut [ByteValue]) {
        let first_gate = self.values.len() - self.gates.len();
        let values = &mut self.values[..];
        let mut evaluate = |index: usize, operands: u64| {
            // SAFETY: `new` gave each source and gate a pair of values, and made every operand from one of them.
            unsafe {
                let rails = values.as_flattened();
                let value = rails.at(operands as u32 as usize) & rails.at((operands >> 32) as usize);
                *values.at_mut(first_gate + index) = with_inverse(value);
            }
        };
        // Counting the loop would cost as much as a gate does, so the gates go four at a time.
        let (fours, rest) = self.gates.as_chunks::<4>();
        for (index, four) in fours.iter().enumerate() {
            (0..4).for_each(|offset| evaluate(4 * index + offset, four[offset]));
        }
        (4 * fours.len()..).zip(rest).for_each(|(index, &operands)| evaluate(index, operands));
        let rails = values.as_flattened();
        next_state.iter_mut().zip(&self.data).for_each(|(value, literal)| *value = rails[literal.rail()]);
    }
}

/// Gives the gates that do real work, and notes in `equal_to` which literal each of the others repeats.
fn fold(program: &Program, equal_to: &mut [Literal]) -> Vec<FoldedGate> {
    // No branch here could be predicted. So every gate is written, and only one that is kept moves the count on.
    let mut kept = vec![FoldedGate::default(); equal_to.len() - program.source_count() + 1];
    let mut count = 0;
    for node in program.source_count()..equal_to.len() {
        let [a, b] = program.operands(node).map(|operand| operand.through(equal_to));
        // The constants have the lowest literals: 0, 1, X and the inverse of X.
        let (low, high) = (a.min(b), a.max(b));
        let is_kept = (low > Literal::TRUE) & (high > !Literal::UNKNOWN);
        let repeated = select_unpredictable(low == Literal::FALSE, Literal::FALSE, high);
        equal_to[node] = select_unpredictable(is_kept, Literal::of(node), repeated);
        kept[count] = FoldedGate { node: node as u32, a, b };
        count += usize::from(is_kept);
    }
    kept.truncate(count);
    kept
}
