//! The making of candidates.

use stuckat_anneal::{Mutations, Sequence};
use stuckat_netlist::SplitMix64;
use stuckat_prove::biased_sequence;

use crate::pair::{Pair, Stimulus};

/// Where candidates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moves {
    Annealed,
    /// Each is uniformly random, whatever the scores: the baseline.
    Random,
}

/// How the candidates of a batch are made. Each follows from a seed of its own, so either thread can make any.
pub(super) enum Origin {
    /// New sequences of this length.
    Drawn { len: usize, moves: Moves },
    /// Neighbours of a chain's current point. In its first batch, the first candidate is that point itself.
    Moved { from: Stimulus, mutations: Mutations, is_first: bool },
}

impl Origin {
    pub(super) fn candidate(&self, pair: &Pair<'_>, batch_seed: u64, number: usize) -> Stimulus {
        let random = &mut SplitMix64::new(SplitMix64::new(batch_seed.wrapping_add(number as u64)).next_u64());
        match *self {
            Self::Drawn { len, moves } => {
                let draw = if moves == Moves::Random { Sequence::random } else { biased_sequence };
                Stimulus { start: draw(pair.power_up.free_values, 1, random), vectors: draw(pair.width(), len, random) }
            }
            Self::Moved { ref from, is_first: true, .. } if number == 0 => from.clone(),
            Self::Moved { ref from, ref mutations, .. } => {
                let mut moved = from.clone();
                mutations.apply(&mut moved.vectors, random);
                while moved.start.width() > 0 && random.next_bool() {
                    moved.start.flip(0, random.below(moved.start.width()));
                }
                moved
            }
        }
    }
}
