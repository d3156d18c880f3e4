//! The steps that every vector of a test has.

use stuckat_netlist::Circuit;

/// Where an input's value in a step comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A clock that has this level in every vector.
    Level(bool),
    /// That input of the unrolled circuit.
    Column(usize),
}

/// When one output is observed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Strobes {
    /// The step after which it is observed, unless one of the others applies.
    pub usual_step: usize,
    /// Other steps, each with the column that is 1 where it applies.
    pub other_steps: Vec<(usize, usize)>,
    /// A column that is X at the vectors where the output is not observed at all, and else 0.
    pub mask: Option<usize>,
}

/// The shape of a test's vectors. A circuit is unrolled for one schedule, and then takes any test that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// For each step, the source of each input and then of the main clock.
    pub(crate) steps: Vec<Vec<Source>>,
    /// For each step, a column that is 0 at the vectors where it only repeats the step before, if it ever does.
    pub(crate) is_new: Vec<Option<usize>>,
    /// One for each output.
    pub(crate) strobes: Vec<Strobes>,
    /// The step after which the nets have "their values at the vector".
    pub(crate) shown_step: usize,
    /// The inputs of the unrolled circuit.
    pub(crate) columns: usize,
}

impl Schedule {
    /// That of a pattern file: the inputs and the observation, and then a pulse of the main clock. The unrolled circuit
    /// has the circuit's own inputs.
    pub fn of_patterns(circuit: &Circuit) -> Self {
        let (columns, idle) = (circuit.inputs().len(), circuit.clock_idles_high());
        let step = |clock| (0..columns).map(Source::Column).chain([Source::Level(clock)]).collect();
        let strobes = Strobes { usual_step: 0, other_steps: Vec::new(), mask: None };
        Self {
            steps: [idle, !idle, idle].map(step).into(),
            is_new: vec![None; 3],
            strobes: vec![strobes; circuit.outputs().len()],
            shown_step: 0,
            columns,
        }
    }
}
