//! The good circuit's next-state logic, one vector at a time. This is the only pass that cannot put time in the lanes.
#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use stuckat_netlist::Logic;

use crate::program::{Literal, Program, TRUE, UNKNOWN, node_of};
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

/// The gates that feed a flip-flop, without the buffers. Sources keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Stepper {
    /// Each gate's two literals.
    gates: Vec<u64>,
    data: Vec<Literal>,
    values: Vec<[Code; 2]>,
}

impl Stepper {
    pub(crate) fn new(program: &Program) -> Self {
        let (sources, end) = (program.source_count(), program.data_nodes().end);
        let mut needed = vec![false; end];
        needed[program.data_nodes()].fill(true);
        for node in (sources..end).rev() {
            let is_needed = needed[node];
            needed[node_of(program.nodes[node].a)] |= is_needed;
            needed[node_of(program.nodes[node].b)] |= is_needed;
        }
        let mut gates = Vec::with_capacity(end - sources);
        let mut renamed: Vec<Literal> = (0..end as u32).map(|node| 2 * node).collect();
        for node in (sources..end).filter(|&node| needed[node]) {
            let [a, b] = [program.nodes[node].a, program.nodes[node].b].map(|old| renamed[node_of(old)] ^ (old & 1));
            renamed[node] = if b == TRUE { a } else { 2 * (sources + gates.len()) as u32 };
            if b != TRUE {
                gates.push(u64::from(a) | u64::from(b) << 32);
            }
        }
        let mut values = vec![both_literals(encode(Logic::Zero)); sources + gates.len()];
        values[node_of(UNKNOWN)] = both_literals(encode(Logic::X));
        Self { gates, data: renamed[program.data_nodes()].to_vec(), values }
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
