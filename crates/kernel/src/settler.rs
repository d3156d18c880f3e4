//! The good circuit over a whole block at once, for circuits that soon forget their state.
//!
//! The flip-flops' values at all 64 vectors are guessed, the logic is evaluated with time in the lanes, and the data
//! inputs, one vector later, become the next guess. The first vector's state is given, so by induction over the vectors
//! a guess that gives itself again is right. That takes as many passes as the circuit remembers vectors.

use crate::bits::low_bits;
use crate::program::Program;
use crate::stepper::{Code, from_rails, to_rails};
use crate::trace::{BLOCK, derive_gates};

/// A block that needs more passes is stepped through. So is one of fewer than twice as many vectors.
const MOST_PASSES: usize = BLOCK / 4;
/// The blocks that are stepped through after a failure. It doubles with each one in a row.
const FIRST_PAUSE: usize = 16;

/// Tries blocks for as long as that pays.
#[derive(Clone, Debug)]
pub(crate) struct Settler {
    most_passes: usize,
    rails: Vec<u64>,
    pub(crate) pause: usize,
    blocks_to_skip: usize,
}

/// What is known of a block's states beforehand.
pub(crate) struct Given<'a> {
    pub(crate) len: usize,
    /// The vectors that follow a restart.
    pub(crate) restarts: u64,
    pub(crate) start: &'a [Code],
}

impl Settler {
    /// A step leaves out the gates that feed only outputs, and has `stepped_gates` left.
    pub(crate) fn new(program: &Program, stepped_gates: usize) -> Self {
        // A node costs a pass about twice what it costs a step.
        let affordable = BLOCK * (stepped_gates + program.source_count()) / (2 * program.data_nodes().end);
        Self { most_passes: affordable.min(MOST_PASSES), rails: Vec::new(), pause: 0, blocks_to_skip: 0 }
    }

    /// If it succeeds, it has filled in the flip-flops' rails in `sources` and moved `state` past the block.
    pub(crate) fn settle(
        &mut self,
        program: &Program,
        given: &Given<'_>,
        sources: &mut [u64],
        state: &mut [Code],
    ) -> bool {
        if given.len < 2 * MOST_PASSES {
            return false;
        }
        if self.blocks_to_skip > 0 {
            self.blocks_to_skip -= 1;
            return false;
        }
        let (flip_flops, data) = (2 * program.flip_flop_nodes().start, 2 * program.data_nodes().start);
        let within = low_bits(given.len);
        self.rails.resize(2 * program.data_nodes().end, 0);
        self.rails[..flip_flops].copy_from_slice(&sources[..flip_flops]);
        let spread = |code: Code| <[bool; 2]>::from(to_rails(code)).map(|is_set| 0u64.wrapping_sub(is_set.into()));
        self.rails[data..].as_chunks_mut().0.iter_mut().zip(&*state).for_each(|(pair, &code)| *pair = spread(code));
        for pass in 0..=self.most_passes {
            let (guesses, next) = self.rails.split_at_mut(data);
            let pairs = guesses[flip_flops..].chunks_exact_mut(2).zip(next.chunks_exact(2));
            let mut changed = 0;
            for ((guess, next), (&first, &start)) in pairs.zip(state.iter().zip(given.start)) {
                for rail in 0..2 {
                    let clocked = next[rail] << 1 | spread(first)[rail] & 1;
                    let new = (clocked & !given.restarts | spread(start)[rail] & given.restarts) & within;
                    changed |= std::mem::replace(&mut guess[rail], new) ^ new;
                }
            }
            if pass > 0 && changed == 0 {
                sources.copy_from_slice(&self.rails[..sources.len()]);
                let is_set = |rail: u64| rail >> (given.len - 1) & 1 == 1;
                for (code, next) in state.iter_mut().zip(self.rails[data..].chunks_exact(2)) {
                    *code = from_rails(is_set(next[0]), is_set(next[1]));
                }
                self.pause = 0;
                return true;
            }
            derive_gates(program, &mut self.rails);
        }
        self.pause = FIRST_PAUSE.max(self.pause.saturating_mul(2));
        (self.blocks_to_skip, self.rails) = (self.pause, Vec::new());
        false
    }
}
