//! Runs a claimed difference through the simulator, which shares nothing with the model that it was found on.

use std::convert::Infallible;
use std::ops::Range;

use stuckat_kernel::good::GoodMachine;
use stuckat_netlist::{Logic, NetId, Test, Vectors};
use stuckat_run::{Job, for_each_response};

use crate::pair::{Pair, Stimulus};
use crate::start::StartValue;

/// A test on whose last vector an output is 0 in one circuit and 1 in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The test, with the reset first, in each circuit's own column order.
    pub tests: [Test; 2],
    /// Each circuit's start state.
    pub starts: [Vec<Logic>; 2],
    /// Each circuit's values of [`Pair::outputs`], at every vector.
    pub responses: [Vectors; 2],
    /// The first of those outputs that differs.
    pub output: usize,
}

/// The first column that is 0 in one circuit's record and 1 in the other's.
fn first_opposite([first, second]: &[Vectors; 2], vector: usize) -> Option<usize> {
    first.row(vector).zip(second.row(vector)).position(|(a, b)| a ^ b == Logic::One)
}

/// The values of some nets of a lowered circuit at every vector.
fn record(pair: &Pair<'_>, side: usize, test: &Test, start: &[Logic], nets: &[NetId]) -> Vectors {
    let (program, start) = (pair.program(side), &pair.lowered[side].plain.start(start));
    let (mut machine, mut values, mut row) =
        (GoodMachine::new(program, test, start), Vectors::new(nets.len()), Vec::new());
    while let Some(trace) = machine.next_window() {
        for vector in trace.vectors() {
            row.clear();
            row.extend(nets.iter().map(|&net| trace.value(program, net, vector)));
            values.push(&row);
        }
    }
    values
}

/// What a stimulus is to each circuit.
struct Replay<'a> {
    pair: &'a Pair<'a>,
    tests: [Test; 2],
    starts: [Vec<Logic>; 2],
}

impl<'a> Replay<'a> {
    fn new(pair: &'a Pair<'a>, stimulus: &Stimulus) -> Self {
        let value = |start: &StartValue| match *start {
            StartValue::Fixed(value) => Logic::from(value),
            StartValue::Free(column) => stimulus.start.get(0, column).into(),
        };
        let tests = pair.columns.each_ref().map(|columns| {
            let mut vectors = Vectors::new(columns.len());
            for vector in &pair.power_up.reset_vectors {
                vectors.push(&columns.iter().map(|&at| value(&vector[at])).collect::<Vec<_>>());
            }
            for vector in 0..stimulus.vectors.len() {
                vectors.push(&columns.iter().map(|&at| stimulus.vectors.get(vector, at).into()).collect::<Vec<_>>());
            }
            Test::from(vectors)
        });
        Self { pair, tests, starts: pair.power_up.states.each_ref().map(|state| state.iter().map(value).collect()) }
    }

    /// The vectors after the reset.
    fn compared(&self) -> Range<usize> {
        self.pair.power_up.reset_vectors.len()..self.tests[0].len()
    }

    fn record(&self, side: usize, nets: &[NetId]) -> Vectors {
        record(self.pair, side, &self.tests[side], &self.starts[side], nets)
    }

    /// The compared outputs of the design itself, as `sim` gives them.
    fn responses(&self, side: usize) -> Vectors {
        let Self { pair, tests, starts } = self;
        let job = Job::new(pair.circuits[side], &tests[side], &starts[side], &[]).expect("they were made for it");
        let mut responses = Vectors::new(pair.output_places.len());
        let Ok(()) = for_each_response::<Infallible>(&job, |_, response| {
            responses.push(&pair.output_places.iter().map(|places| response[places[side]]).collect::<Vec<_>>());
            Ok(())
        });
        responses
    }

    fn ever_differ(&self, nets: &[[NetId; 2]]) -> bool {
        let values = [0, 1].map(|side| self.record(side, &nets.iter().map(|nets| nets[side]).collect::<Vec<_>>()));
        self.compared().any(|vector| first_opposite(&values, vector).is_some())
    }
}

/// Whether an output is 0 against 1 at any vector of the stimulus.
pub(crate) fn shows_difference(pair: &Pair<'_>, stimulus: &Stimulus) -> bool {
    Replay::new(pair, stimulus).ever_differ(&pair.lowered_outputs())
}

/// A circuit, 0 or 1, in which a step of the stimulus needs more waves than the pair gives it.
pub(crate) fn unsettled_side(pair: &Pair<'_>, stimulus: &Stimulus) -> Option<usize> {
    let replay = Replay::new(pair, stimulus);
    (0..2).find(|&side| {
        let values = pair.lowered[side].plain.unsettled().map(|net| replay.record(side, &[net]));
        values.is_some_and(|values| (0..values.len()).any(|vector| values.get(vector, 0) == Logic::One))
    })
}

/// The difference at the stimulus's last vector, if there is one, and whether an inner net differed on the way.
pub(crate) fn replay(pair: &Pair<'_>, stimulus: &Stimulus) -> Option<(Difference, bool)> {
    let replay = Replay::new(pair, stimulus);
    let responses = [0, 1].map(|side| replay.responses(side));
    let output = first_opposite(&responses, replay.compared().next_back()?)?;
    let inner_difference = replay.ever_differ(&pair.inner_nets().collect::<Vec<_>>());
    Some((Difference { tests: replay.tests, starts: replay.starts, responses, output }, inner_difference))
}
