//! Runs a claimed difference through the simulator, which shares nothing with the model that it was found on.

use stuckat_kernel::GoodMachine;
use stuckat_netlist::{Logic, NetId, Test, Vectors};

use crate::pair::{Pair, StartValue, Stimulus};

/// A test on whose last vector an output is 0 in one circuit and 1 in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The test, in each circuit's own column order.
    pub tests: [Test; 2],
    /// Each circuit's start state.
    pub starts: [Vec<Logic>; 2],
    /// Each circuit's values of [`Pair::outputs`], at every vector.
    pub responses: [Vectors; 2],
    /// The first of those outputs that differs.
    pub output: usize,
}

fn are_opposite(a: Logic, b: Logic) -> bool {
    a ^ b == Logic::One
}

/// The values of some nets at every vector.
fn record(pair: &Pair<'_>, side: usize, test: &Test, start: &[Logic], nets: &[[NetId; 2]]) -> Vectors {
    let program = pair.program(side);
    let (mut machine, mut values, mut row) =
        (GoodMachine::new(program, test, start), Vectors::new(nets.len()), Vec::new());
    while let Some(trace) = machine.next_window() {
        for vector in trace.vectors() {
            row.clear();
            row.extend(nets.iter().map(|nets| trace.value(program, nets[side], vector)));
            values.push(&row);
        }
    }
    values
}

/// The difference at the stimulus's last vector, if there is one, and whether an inner net differed on the way.
pub(crate) fn replay(pair: &Pair<'_>, stimulus: &Stimulus) -> Option<(Difference, bool)> {
    let last = stimulus.vectors.len().checked_sub(1)?;
    let tests = pair.columns.each_ref().map(|columns| {
        let mut vectors = Vectors::new(columns.len());
        for vector in 0..=last {
            vectors.push(&columns.iter().map(|&at| stimulus.vectors.get(vector, at).into()).collect::<Vec<_>>());
        }
        Test::from(vectors)
    });
    let value = |start: &StartValue| match *start {
        StartValue::Fixed(value) => Logic::from(value),
        StartValue::Free(column) => stimulus.start.get(0, column).into(),
    };
    let starts = pair.starts.each_ref().map(|starts| starts.iter().map(value).collect::<Vec<_>>());
    let record_both = |nets: &[[NetId; 2]]| [0, 1].map(|side| record(pair, side, &tests[side], &starts[side], nets));
    let first_opposite =
        |[a, b]: &[Vectors; 2], vector| a.row(vector).zip(b.row(vector)).position(|(a, b)| are_opposite(a, b));

    let responses = record_both(&pair.outputs);
    let output = first_opposite(&responses, last)?;
    let inner = record_both(&pair.inner_nets().collect::<Vec<_>>());
    let inner_difference = (0..=last).any(|vector| first_opposite(&inner, vector).is_some());
    Some((Difference { tests, starts, responses, output }, inner_difference))
}
