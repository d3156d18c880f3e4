//! The good circuit over a whole block at once, for circuits that soon forget their state.
//!
//! The flip-flops' values at all 64 vectors are guessed, and the logic is evaluated with time in the lanes. The data
//! inputs, moved one vector later, become the next guess. The first vector's state is given, so by induction over the
//! vectors a guess that gives itself again is right. That takes as many passes as the circuit remembers vectors.

use super::byte_value::{ByteValue, at_vector, held};
use super::trace::{BLOCK, derive_gates};
use crate::bits::low_bits;
use crate::program::Program;

/// A block that needs more passes is cheaper to step through.
const MOST_PASSES: usize = 16;

const FEWEST_VECTORS: usize = BLOCK / 2;

/// The blocks that are stepped through after a failure. It doubles with each failure in a row.
const FIRST_PAUSE: usize = 16;

/// Looks for the fixpoint of each block, for as long as that pays.
#[derive(Clone, Debug, Default)]
pub(super) struct BlockFixpoint {
    rails: Vec<u64>,
    pause: usize,
    blocks_to_skip: usize,
}

/// What is known of a block's states beforehand.
pub(super) struct BlockConditions<'a> {
    pub(super) len: usize,
    /// The vectors that follow a restart.
    pub(super) restarts: u64,
    /// The state at those vectors.
    pub(super) start: &'a [ByteValue],
}

impl BlockFixpoint {
    #[cfg(test)]
    pub(super) fn last_try_succeeded(&self) -> bool {
        self.pause == 0
    }

    /// If it succeeds, it has filled in the flip-flops' rails in `sources` and moved `state` past the block.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        conditions: &BlockConditions<'_>,
        sources: &mut [u64],
        state: &mut [ByteValue],
    ) -> bool {
        if conditions.len < FEWEST_VECTORS {
            return false;
        }
        if self.blocks_to_skip > 0 {
            self.blocks_to_skip -= 1;
            return false;
        }
        let first_state_rail = 2 * program.flip_flop_nodes().start;
        let first_data_rail = 2 * program.data_nodes().start;
        self.rails.resize(2 * program.data_nodes().end, 0);
        self.rails[..first_state_rail].copy_from_slice(&sources[..first_state_rail]);
        // The first guess is that no flip-flop changes.
        let data_rails = self.rails[first_data_rail..].as_chunks_mut().0;
        data_rails.iter_mut().zip(&*state).for_each(|(pair, &value)| *pair = held(value));
        self.guess_again(program, conditions, state);

        for _ in 0..MOST_PASSES {
            derive_gates(program, &mut self.rails);
            if !self.guess_again(program, conditions, state) {
                sources.copy_from_slice(&self.rails[..sources.len()]);
                for (value, data) in state.iter_mut().zip(self.rails[first_data_rail..].chunks_exact(2)) {
                    *value = at_vector(data, conditions.len - 1);
                }
                self.pause = 0;
                return true;
            }
        }
        self.pause = FIRST_PAUSE.max(self.pause.saturating_mul(2));
        self.blocks_to_skip = self.pause;
        self.rails = Vec::new();
        false
    }

    /// Clocks the data inputs' rails into the flip-flops', and gives whether that changed them.
    fn guess_again(&mut self, program: &Program, conditions: &BlockConditions<'_>, first_state: &[ByteValue]) -> bool {
        let BlockConditions { len, restarts, start } = *conditions;
        let (before_data, data) = self.rails.split_at_mut(2 * program.data_nodes().start);
        let guesses = before_data[2 * program.flip_flop_nodes().start..].chunks_exact_mut(2);
        let within = low_bits(len);
        let mut changes = 0;
        for ((guess, data), (&first, &start)) in guesses.zip(data.chunks_exact(2)).zip(first_state.iter().zip(start)) {
            for rail in 0..2 {
                let clocked = data[rail] << 1 | held(first)[rail] & 1;
                let new = (clocked & !restarts | held(start)[rail] & restarts) & within;
                changes |= guess[rail] ^ new;
                guess[rail] = new;
            }
        }
        changes != 0
    }
}
