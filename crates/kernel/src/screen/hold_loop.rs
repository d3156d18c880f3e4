//! Flip-flops that keep their value through a short loop, such as the multiplexer of an enable.
//!
//! A mark would go round the loop once for every vector that the value is held. This takes it through all of those
//! vectors in one step.

use super::marks::Marks;
use crate::program::{Literal, Program};
use crate::simd::Word;

const LONGEST_LOOP: usize = 7;

/// A path back from a flip-flop's data input to its output.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HoldLoop {
    /// Each node on the path, with the pin by which the path leaves it.
    steps: [(u32, u8); LONGEST_LOOP],
    len: usize,
}

impl HoldLoop {
    /// For each flip-flop a short loop, which is empty if it has none.
    pub(super) fn find_all(program: &Program) -> Vec<Self> {
        let find = |(flip_flop, data)| {
            let mut found = Self::default();
            found.extend(program, data, flip_flop);
            found
        };
        program.flip_flop_nodes().zip(program.data_nodes()).map(find).collect()
    }

    /// Searches depth first for a path from `node` back to `goal`, and gives whether there is one.
    fn extend(&mut self, program: &Program, node: usize, goal: usize) -> bool {
        if node < program.source_count() || self.len == LONGEST_LOOP {
            return node == goal;
        }
        let operands = program.operands(node).map(Literal::node);
        // The operand at the lower level is more likely to lead straight to a flip-flop.
        let first = usize::from(operands[1] < operands[0]);
        self.len += 1;
        for pin in [first, 1 - first] {
            self.steps[self.len - 1] = (node as u32, pin as u8);
            if self.extend(program, operands[pin], goal) {
                return true;
            }
        }
        self.len -= 1;
        false
    }

    /// Adds to the data input's marks those that they would give it at earlier vectors by way of the loop.
    /// `clocked` has the vectors that do not follow a restart.
    #[inline(always)]
    pub(super) fn spread<W: Word>(&self, marks: &Marks<'_>, clocked: W, mut marked: W) -> W {
        if self.len == 0 {
            return marked;
        }
        // The vectors at which a mark gets all the way round.
        let mut holds = clocked;
        for &(node, pin) in &self.steps[..self.len] {
            let [to_a, to_b] = marks.on_pins(node as usize, holds);
            holds = if pin == 0 { to_a } else { to_b };
        }
        // A parallel prefix, as in a carry-lookahead adder: each step doubles the distance that a mark can travel.
        let mut passes = holds.earlier(1);
        for distance in [1, 2, 4, 8, 16, 32] {
            marked = marked.or(passes.and(marked.earlier(distance)));
            passes = passes.and(passes.earlier(distance));
        }
        marked
    }
}
