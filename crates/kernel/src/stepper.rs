//! The good circuit's next-state logic, one vector at a time. This is the only pass that cannot put time in the lanes.
#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use stuckat_netlist::Logic;

use crate::program::{Literal, Program, TRUE, UNKNOWN, node_of};
use crate::unchecked::Unchecked;

/// A literal's value in a byte. With 0 as `00`, X as `01` and 1 as `11`, AND is the machine's own.
pub(crate) type Code = u8;

/// The codes of a node's two literals, by the code of the plain one.
const PAIRS: [[Code; 2]; 4] = [[0, 3], [1, 1], [1, 1], [3, 0]];

pub(crate) fn encode(value: Logic) -> Code {
    match value {
        Logic::Zero => 0,
        Logic::X => 1,
        Logic::One => 3,
    }
}

/// The gates that feed a flip-flop, without the buffers. Sources keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Stepper {
    gates: Vec<[Literal; 2]>,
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
                gates.push([a, b]);
            }
        }
        let mut values = vec![PAIRS[0]; sources + gates.len()];
        values[node_of(UNKNOWN)] = PAIRS[1];
        Self { gates, data: renamed[program.data_nodes()].to_vec(), values }
    }

    /// Sets the sources from node `first` on.
    pub(crate) fn set_sources(&mut self, first: usize, codes: impl Iterator<Item = Code>) {
        self.values[first..].iter_mut().zip(codes).for_each(|(pair, code)| *pair = PAIRS[usize::from(code & 3)]);
    }

    /// Settles the gates, and gives each flip-flop's next value.
    pub(crate) fn step(&mut self, next_state: &mut [Code]) {
        let first = self.values.len() - self.gates.len();
        let values = &mut self.values[..];
        for (index, &[a, b]) in self.gates.iter().enumerate() {
            // SAFETY: `new` gave each source and gate a pair of values, and made every literal from one of them.
            unsafe {
                let codes = values.as_flattened();
                *values.at_mut(first + index) = PAIRS[usize::from(codes.at(a as usize) & codes.at(b as usize) & 3)];
            }
        }
        let codes = values.as_flattened();
        next_state.iter_mut().zip(&self.data).for_each(|(code, &literal)| *code = codes[literal as usize]);
    }
}
