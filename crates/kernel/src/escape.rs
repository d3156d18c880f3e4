//! The escape screen: at which vectors can a fault with a good state reach an output or a flip-flop at all?
//!
//! Every known output and every data input is marked, and the marks go back to the sources within the vector. A fault
//! on a node that some part leaves unmarked changes none of them, so it needs no simulation at that vector.

use crate::program::{Program, node_of};
use crate::simd::{Lanes, Vectorised, Word};
use crate::support::pin_marks;

pub(crate) struct FindEscapes<'a> {
    pub(crate) program: &'a Program,
    pub(crate) choices: &'a [u8],
    pub(crate) rails: &'a [u64],
    /// One for each node. They are clear before and after.
    pub(crate) marks: &'a mut [Lanes],
}

impl Vectorised for FindEscapes<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<W: Word>(self) -> Vec<u64> {
        let Self { program, choices, rails, marks } = self;
        marks[program.data_nodes()].fill(Lanes::ALL);
        for output in program.output_nodes() {
            marks[output] = W::splat(rails[2 * output] | rails[2 * output + 1]).lanes();
        }
        let mut escapes = vec![0; program.nodes.len()];
        for (index, node) in program.nodes.iter().enumerate().rev() {
            let mark = W::load(&marks[index]);
            let (to_a, to_b) = pin_marks(node, choices[index], rails, mark);
            marks[node_of(node.a)] = W::load(&marks[node_of(node.a)]).or(to_a).lanes();
            marks[node_of(node.b)] = W::load(&marks[node_of(node.b)]).or(to_b).lanes();
            marks[index] = Lanes::NONE;
            escapes[index] = mark.lanes().0.iter().fold(u64::MAX, |all, part| all & part);
        }
        escapes
    }
}
