//! The good circuit's next-state logic, one vector at a time. This is the only pass that cannot put time in the lanes.
#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use std::hint::select_unpredictable;

use stuckat_netlist::Logic;

use crate::program::{FALSE, Literal, Program, TRUE, UNKNOWN, node_of};
use crate::unchecked::Unchecked;

/// A literal's value in a byte: one bit if it is 1, and one if it is not 0. So AND is the machine's own.
pub(crate) type Code = u8;

const IS_ONE: Code = 32;
const NOT_ZERO: Code = 16;

#[inline(always)]
pub(crate) fn from_rails(one: bool, zero: bool) -> Code {
    Code::from(one) * IS_ONE + Code::from(!zero) * NOT_ZERO
}

#[inline(always)]
pub(crate) fn to_rails(code: Code) -> (bool, bool) {
    (code & IS_ONE != 0, code & NOT_ZERO == 0)
}

pub(crate) fn encode(value: Logic) -> Code {
    from_rails(value == Logic::One, value == Logic::Zero)
}

/// The codes of a node's two literals. A code is its own shift into a table that fits in a register.
#[inline(always)]
fn both_literals(code: Code) -> [Code; 2] {
    const ONE: Code = IS_ONE | NOT_ZERO;
    const TABLE: u64 = u64::from_le_bytes([0, ONE, NOT_ZERO, NOT_ZERO, 0, 0, ONE, 0]);
    (TABLE.wrapping_shr(code.into()) as u16).to_le_bytes()
}

/// The gates that feed a flip-flop, without the buffers and what constants decide. Sources keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Stepper {
    /// Each gate's two literals.
    gates: Vec<u64>,
    data: Vec<Literal>,
    values: Vec<[Code; 2]>,
}

impl Stepper {
    /// The logic that is left if the flip-flops for which `fixed` gives a value keep it.
    pub(crate) fn new(program: &Program, fixed: impl Iterator<Item = Option<Code>>) -> Self {
        let (sources, end) = (program.source_count(), program.data_nodes().end);
        let mut same_as: Vec<Literal> = (0..end as u32).map(|node| 2 * node).collect();
        for (literal, code) in same_as[program.flip_flop_nodes()].iter_mut().zip(fixed) {
            *literal = code.map_or(*literal, |code| [FALSE, UNKNOWN, FALSE, TRUE][usize::from(code / NOT_ZERO)]);
        }
        let through = |table: &[Literal], literal: Literal| table[node_of(literal)] ^ (literal & 1);
        // No branch here could be predicted, so each gate is written whether or not it is kept.
        let (mut kept, mut count) = (vec![[0; 3]; end - sources + 1], 0);
        for node in sources..end {
            let [a, b] = [program.nodes[node].a, program.nodes[node].b].map(|old| through(&same_as, old));
            let (low, high) = (a.min(b), a.max(b));
            let is_gate = (low > TRUE) & (high > UNKNOWN + 1);
            let folded = select_unpredictable(low == FALSE, FALSE, high);
            same_as[node] = select_unpredictable(is_gate, 2 * node as u32, folded);
            kept[count] = [node as u32, a, b];
            count += usize::from(is_gate);
        }
        let mut needed = vec![false; end];
        same_as[program.data_nodes()].iter().for_each(|&literal| needed[node_of(literal)] = true);
        for &[node, a, b] in kept[..count].iter().rev() {
            needed[node_of(a)] |= needed[node as usize];
            needed[node_of(b)] |= needed[node as usize];
        }
        let mut renamed: Vec<Literal> = (0..end as u32).map(|node| 2 * node).collect();
        let (mut gates, mut len) = (vec![0; count + 1], 0);
        for &[node, a, b] in &kept[..count] {
            gates[len] = u64::from(through(&renamed, a)) | u64::from(through(&renamed, b)) << 32;
            renamed[node as usize] = 2 * (sources + len) as u32;
            len += usize::from(needed[node as usize]);
        }
        gates.truncate(len);
        let mut values = vec![both_literals(encode(Logic::Zero)); sources + len];
        values[node_of(UNKNOWN)] = both_literals(encode(Logic::X));
        let data = same_as[program.data_nodes()].iter().map(|&literal| through(&renamed, literal)).collect();
        Self { gates, data, values }
    }

    pub(crate) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// Sets the sources from node `first` on.
    pub(crate) fn set_sources(&mut self, first: usize, codes: impl Iterator<Item = Code>) {
        self.values[first..].iter_mut().zip(codes).for_each(|(pair, code)| *pair = both_literals(code));
    }

    /// Settles the gates, and gives each flip-flop's next value.
    pub(crate) fn step(&mut self, next_state: &mut [Code]) {
        let first = self.values.len() - self.gates.len();
        let values = &mut self.values[..];
        let mut evaluate = |index: usize, pins: u64| {
            // SAFETY: `new` gave each source and gate a pair of values, and made every literal from one of them.
            unsafe {
                let codes = values.as_flattened();
                let code = codes.at(pins as u32 as usize) & codes.at((pins >> 32) as usize);
                *values.at_mut(first + index) = both_literals(code);
            }
        };
        // The loop is bound by its loads and its own counting, so pins come in one word and gates four at a time.
        let (fours, rest) = self.gates.as_chunks::<4>();
        for (index, four) in fours.iter().enumerate() {
            (0..4).for_each(|offset| evaluate(4 * index + offset, four[offset]));
        }
        (4 * fours.len()..).zip(rest).for_each(|(index, &pins)| evaluate(index, pins));
        let codes = values.as_flattened();
        next_state.iter_mut().zip(&self.data).for_each(|(code, &literal)| *code = codes[literal as usize]);
    }
}
