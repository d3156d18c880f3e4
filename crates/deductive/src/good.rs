//! The good values on the nodes' pins, with a bit for each node.

use stuckat_kernel::good::{BLOCK, Trace};
use stuckat_kernel::program::{Literal, Program};
use stuckat_kernel::simd::{Lanes, transpose};

/// For one rail, the nodes whose first pin has it set and those whose second pin has. The rails are "is 1" and
/// "is not 0", so that a node is the AND of its pins on both.
pub(crate) type Pins = [Lanes; 2];

/// The good circuit over 64 vectors.
#[derive(Default)]
pub(crate) struct GoodBlock {
    /// The first vector, once a block is loaded.
    first: Option<usize>,
    /// For each 512 nodes, each rail in use and each pin, a row for each vector.
    rows: Vec<[Lanes; BLOCK]>,
    /// The vectors at which an X matters. If there are none, the rails are equal and only one is kept.
    unknown: u64,
    /// The vector in hand, within the block.
    row: usize,
}

impl GoodBlock {
    /// Moves on to a vector.
    #[inline(always)]
    pub(crate) fn reach(&mut self, vector: usize, program: &Program, trace: &Trace) {
        self.row = (vector - trace.vectors().start) % BLOCK;
        let first = vector - self.row;
        if self.first.replace(first) == Some(first) {
            return;
        }
        let (block, count) = ((first - trace.vectors().start) / BLOCK, program.node_count());
        let rails = trace.rails(program, block);
        self.unknown = trace.unknown_vectors(block);
        let rails_in_use = self.rails_in_use();
        self.rows.resize(count.div_ceil(Lanes::COUNT) * 2 * rails_in_use, [Lanes::NONE; BLOCK]);
        for (index, [a, b]) in self.rows.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            let (start, rail) = (index / rails_in_use * Lanes::COUNT, index % rails_in_use);
            for offset in 0..Lanes::COUNT.min(count - start) {
                // "Is not 0" is the inverse of the kernel's rail for 0.
                let on_rail = |pin: Literal| rails[pin.inverted_if(rail == 1).rail()] ^ (rail as u64).wrapping_neg();
                let [pin_a, pin_b] = program.operands(start + offset);
                a[offset % 64].0[offset / 64] = on_rail(pin_a);
                b[offset % 64].0[offset / 64] = on_rail(pin_b);
            }
            transpose(a);
            transpose(b);
        }
    }

    #[inline(always)]
    fn rails_in_use(&self) -> usize {
        1 + usize::from(self.unknown != 0)
    }

    /// Whether an X matters at the vector in hand.
    #[inline(always)]
    pub(crate) fn has_unknown(&self) -> bool {
        self.unknown >> self.row & 1 == 1
    }

    /// Both rails of the pins of the `index`-th 512 nodes, at the vector in hand.
    #[inline(always)]
    pub(crate) fn pins(&self, index: usize) -> [Pins; 2] {
        let (first, row) = (2 * index * self.rails_in_use(), self.row % BLOCK);
        let second = first + 2 * (self.rails_in_use() - 1);
        [[self.rows[first][row], self.rows[first + 1][row]], [self.rows[second][row], self.rows[second + 1][row]]]
    }
}
