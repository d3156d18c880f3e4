//! The scan chains of a circuit.

use crate::Logic;

/// Flip-flops that shift from an input to an output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanChain {
    /// The scan input.
    pub input: usize,
    /// From the input on: each flip-flop's place, and whether it holds the inverse of what was shifted in.
    pub cells: Vec<(usize, bool)>,
    /// The scan output.
    pub output: usize,
    /// Whether that gives the inverse of what was shifted in.
    pub inverts: bool,
}

/// Chains that hold every flip-flop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanChains {
    /// The inputs' values that make them shift.
    pub shifting: Vec<Logic>,
    /// The chains.
    pub chains: Vec<ScanChain>,
}

impl ScanChains {
    /// The cycles that loading takes.
    pub fn longest(&self) -> usize {
        self.chains.iter().map(|chain| chain.cells.len()).max().unwrap_or(0)
    }
}

impl ScanChain {
    /// The scan input's values in so many cycles, after which the flip-flops have that state.
    pub fn shifted_in(&self, state: &[Logic], cycles: usize) -> Vec<Logic> {
        std::iter::repeat_n(Logic::Zero, cycles - self.cells.len()).chain(self.last_first(state, false)).collect()
    }

    /// The scan output's values in so many cycles from that state. What follows the state is X.
    pub fn shifted_out(&self, state: &[Logic], cycles: usize) -> Vec<Logic> {
        self.last_first(state, self.inverts).chain(std::iter::repeat(Logic::X)).take(cycles).collect()
    }

    fn last_first(&self, state: &[Logic], inverts: bool) -> impl Iterator<Item = Logic> {
        let cells = self.cells.iter().rev();
        cells.map(move |&(cell, is_inverted)| if is_inverted == inverts { state[cell] } else { !state[cell] })
    }
}
