//! How the two circuits come to the state in which the comparison begins.

use stuckat_netlist::{Circuit, Logic};

/// How the flip-flops start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// At their declared values, else at 0. Before a [`Reset`], those with none power up at any value.
    #[default]
    Declared,
    /// All at this value.
    All(bool),
    /// Those of the same name in the same arbitrary state, and the others as [`Declared`](Self::Declared).
    Any,
}

impl Start {
    /// The word that the JSON uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Declared => "declared",
            Self::All(false) => "0",
            Self::All(true) => "1",
            Self::Any => "any",
        }
    }
}

/// An input that is held for the first vectors. Outputs are compared only once every reset has ended.
///
/// The other inputs may do anything meanwhile, and so may this one afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reset {
    /// The input's name in the first circuit.
    pub input: String,
    /// The value at which it is held.
    pub value: bool,
    /// For how many vectors: from 1 to [`MOST_VECTORS`](Self::MOST_VECTORS).
    pub vectors: usize,
}

impl Reset {
    /// The proof holds a copy of both circuits for each vector of the reset.
    pub const MOST_VECTORS: usize = 256;

    /// Holds `input` at `value` for that many vectors.
    pub fn new(input: impl Into<String>, value: bool, vectors: usize) -> Self {
        Self { input: input.into(), value, vectors }
    }
}

/// A flip-flop's start value, or an input's value during the reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StartValue {
    Fixed(bool),
    /// Any value. A stimulus has its choice in that column of its start.
    Free(usize),
}

/// An input that a [`Reset`] holds.
pub(crate) struct HeldInput {
    pub(crate) input: usize,
    pub(crate) value: bool,
    pub(crate) vectors: usize,
}

/// All that happens before the first vector whose outputs are compared.
#[derive(Clone, Debug)]
pub(crate) struct PowerUp {
    /// Each circuit's flip-flops.
    pub(crate) states: [Vec<StartValue>; 2],
    /// The vectors of the reset, in the first circuit's column order.
    pub(crate) reset_vectors: Vec<Vec<StartValue>>,
    /// How many free values these have between them.
    pub(crate) free_values: usize,
}

impl PowerUp {
    /// `namesakes` are the places of the flip-flops that have the same name.
    pub(crate) fn new(circuits: [&Circuit; 2], namesakes: &[[usize; 2]], start: Start, resets: &[HeldInput]) -> Self {
        let mut free_values = 0;
        let mut free = || {
            free_values += 1;
            StartValue::Free(free_values - 1)
        };
        let mut shared = circuits.map(|circuit| vec![None; circuit.flip_flops().len()]);
        for &[first, second] in namesakes.iter().filter(|_| start == Start::Any) {
            shared[0][first] = Some(free());
            shared[1][second] = shared[0][first];
        }
        let init = if let Start::All(value) = start { Some(value.into()) } else { None };
        let states = [0, 1].map(|side| {
            let value = |(declared, shared): (Logic, &Option<StartValue>)| match *shared {
                Some(shared) => shared,
                None if declared == Logic::X && !resets.is_empty() => free(),
                None => StartValue::Fixed(declared == Logic::One),
            };
            circuits[side].start_state(init).into_iter().zip(&shared[side]).map(value).collect()
        });
        let reset_vector = |vector| {
            let value = |column| {
                let held = resets.iter().find(|reset| reset.input == column && vector < reset.vectors);
                held.map_or_else(&mut free, |reset| StartValue::Fixed(reset.value))
            };
            (0..circuits[0].inputs().len()).map(value).collect()
        };
        let reset_len = resets.iter().map(|reset| reset.vectors).max().unwrap_or(0);
        let reset_vectors = (0..reset_len).map(reset_vector).collect();
        Self { states, reset_vectors, free_values }
    }
}
