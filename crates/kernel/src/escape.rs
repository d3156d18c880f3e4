//! The escape screen: at which vectors can a fault with a good state reach an output or a flip-flop at all?
//!
//! Every known output and every data input is marked, and the marks go back to the sources within the vector. A fault
//! on a node that some part leaves unmarked changes none of them, so it needs no simulation at that vector.

use crate::program::Program;
use crate::simd::{Lanes, Vectorised, Word};
use crate::support::Marks;

pub(crate) struct FindEscapes<'a> {
    pub(crate) program: &'a Program,
    pub(crate) rails: &'a [u64],
    /// One for each node. They are clear before and after.
    pub(crate) marks: &'a mut [Lanes],
}

impl Vectorised for FindEscapes<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<W: Word>(self) -> Vec<u64> {
        let Self { program, rails, marks } = self;
        marks[program.data_nodes()].fill(Lanes::ALL);
        for output in program.output_nodes() {
            marks[output] = W::splat(rails[2 * output] | rails[2 * output + 1]).lanes();
        }
        let mut marks = Marks::new(program, rails, marks);
        let mut escapes = vec![0; program.nodes.len()];
        for (node, escape) in escapes.iter_mut().enumerate().rev() {
            *escape = marks.get::<W>(node).in_all_parts();
            marks.pass_back::<W>(node);
            marks.set(node, W::splat(0));
        }
        escapes
    }
}
