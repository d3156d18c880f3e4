//! A vector with don't-cares, and all that follows from it in the good circuit.

use stuckat_kernel::program::{Literal, Program};

use super::queue::Queue;

/// Values for some inputs, and the nodes that they decide by three-valued simulation.
#[derive(Clone)]
pub struct Cube<'a> {
    program: &'a Program,
    /// For each literal, whether it is 1.
    pub(super) rails: Vec<bool>,
    assigned: usize,
    queue: Queue,
}

impl<'a> Cube<'a> {
    /// Only the held inputs have values. They are given by column.
    pub fn new(program: &'a Program, held: &[(usize, bool)]) -> Self {
        let mut cube =
            Self { program, rails: vec![false; 2 * program.node_count()], assigned: 0, queue: Queue::new(program) };
        cube.rails[Literal::TRUE.rail()] = true;
        (program.source_count()..program.node_count()).for_each(|node| _ = cube.evaluate(node));
        let input =
            |&(column, value): &(usize, bool)| Literal::of(program.input_nodes().start + column).inverted_if(!value);
        cube.assign(&held.iter().map(input).collect::<Vec<_>>());
        cube
    }

    /// The value of the input in that column, if it has one.
    pub fn input(&self, column: usize) -> Option<bool> {
        self.value(self.program.input_nodes().start + column)
    }

    /// How many inputs have no value.
    pub fn dont_cares(&self) -> usize {
        self.program.input_nodes().len() - self.assigned
    }

    #[inline]
    pub(super) fn holds(&self, literal: Literal) -> bool {
        self.rails[literal.rail()]
    }

    #[inline]
    pub(super) fn value(&self, node: usize) -> Option<bool> {
        let own = Literal::of(node);
        (self.holds(own) | self.holds(!own)).then(|| self.holds(own))
    }

    /// Makes literals of inputs 1. None may be 0 already.
    pub(super) fn assign(&mut self, inputs: &[Literal]) {
        for &input in inputs {
            debug_assert!(!self.holds(!input));
            if !std::mem::replace(&mut self.rails[input.rail()], true) {
                self.assigned += 1;
                self.queue.push_readers(self.program, input.node());
            }
        }
        while let Some(node) = self.queue.pop() {
            if self.evaluate(node) {
                self.queue.push_readers(self.program, node);
            }
        }
    }

    /// Makes a node X, and so all that it helped to decide. What is left holds whatever a fault does to that node.
    /// Notes the literals that were 1, for [`recall`](Self::recall).
    pub(super) fn forget(&mut self, node: usize, forgotten: &mut Vec<Literal>) {
        let Some(value) = self.value(node) else { return };
        forgotten.push(Literal::of(node).inverted_if(!value));
        self.rails[2 * node..][..2].fill(false);
        self.queue.push_readers(self.program, node);
        while let Some(node) = self.queue.pop() {
            if let Some(value) = self.value(node)
                && self.evaluate(node)
            {
                forgotten.push(Literal::of(node).inverted_if(!value));
                self.queue.push_readers(self.program, node);
            }
        }
    }

    pub(super) fn recall(&mut self, forgotten: &mut Vec<Literal>) {
        forgotten.drain(..).for_each(|literal| self.rails[literal.rail()] = true);
    }

    /// Says whether the node changed.
    #[inline]
    fn evaluate(&mut self, node: usize) -> bool {
        let [a, b] = self.program.operands(node);
        let new = [self.holds(a) & self.holds(b), self.holds(!a) | self.holds(!b)];
        let rails = &mut self.rails[2 * node..][..2];
        let has_changed = *rails != new;
        rails.copy_from_slice(&new);
        has_changed
    }
}
