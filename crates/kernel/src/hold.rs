//! Flip-flops that keep their value through a short loop. Marks would go round it once for every vector held, so the
//! screen takes them through a whole run of such vectors in one step.

use crate::program::{Program, node_of};
use crate::simd::Word;
use crate::support::Marks;

const LONGEST_LOOP: usize = 7;

/// A way back from a flip-flop's data input to its output: each node, with the pin to leave it by.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HoldLoop {
    steps: [(u32, u8); LONGEST_LOOP],
    len: usize,
}

impl HoldLoop {
    /// For each flip-flop a short loop, which is empty if it has none.
    pub(crate) fn find_all(program: &Program) -> Vec<Self> {
        let find = |(flip_flop, data)| {
            let mut found = Self::default();
            found.extend(program, data, flip_flop);
            found
        };
        program.flip_flop_nodes().zip(program.data_nodes()).map(find).collect()
    }

    fn extend(&mut self, program: &Program, node: usize, goal: usize) -> bool {
        if node < program.source_count() || self.len == LONGEST_LOOP {
            return node == goal;
        }
        let operands = [program.nodes[node].a, program.nodes[node].b].map(node_of);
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

    /// The data input's marks, with those that they give it at earlier vectors by way of the loop. `clocked` has the
    /// vectors that do not follow a restart.
    #[inline(always)]
    pub(crate) fn spread<W: Word>(&self, marks: &Marks<'_>, clocked: W, mut marked: W) -> W {
        if self.len == 0 {
            return marked;
        }
        let mut holds = clocked;
        for &(node, pin) in &self.steps[..self.len] {
            let [to_a, to_b] = marks.passed(node as usize, holds);
            holds = if pin == 0 { to_a } else { to_b };
        }
        let mut passes = holds.earlier(1);
        for distance in [1, 2, 4, 8, 16, 32] {
            marked = marked.or(passes.and(marked.earlier(distance)));
            passes = passes.and(passes.earlier(distance));
        }
        marked
    }
}
