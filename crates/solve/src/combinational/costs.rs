//! Goldstein's measures of testability (SCOAP), counted in inputs. They only guide choices.

use stuckat_kernel::program::{Literal, Program};

use super::{is_output, side_input};

/// About how many inputs it takes to control each literal, and to observe each node.
pub struct Costs {
    controlling: Vec<f32>,
    observing: Vec<f32>,
}

impl Costs {
    /// The costs in a program without flip-flops.
    pub fn new(program: &Program) -> Self {
        let mut controlling = vec![f32::INFINITY; 2 * program.node_count()];
        controlling[Literal::TRUE.rail()] = 0.0;
        controlling[2 * program.input_nodes().start..2 * program.input_nodes().end].fill(1.0);
        for node in program.source_count()..program.node_count() {
            let ([a, b], own) = (program.operands(node), Literal::of(node));
            controlling[own.rail()] = controlling[a.rail()] + controlling[b.rail()];
            controlling[(!own).rail()] = controlling[(!a).rail()].min(controlling[(!b).rail()]);
        }
        let mut observing = vec![0.0; program.node_count()];
        for node in (0..program.node_count()).rev().filter(|&node| !is_output(program, node)) {
            let through = |reader: usize| observing[reader] + controlling[side_input(program, reader, node).rail()];
            let readers = program.readers_of(node).iter();
            observing[node] = readers.map(|&reader| through(reader as usize)).fold(f32::INFINITY, f32::min);
        }
        Self { controlling, observing }
    }

    /// The cost of making the literal 1.
    #[inline]
    pub(super) fn of_controlling(&self, literal: Literal) -> f32 {
        self.controlling[literal.rail()]
    }

    #[inline]
    pub(super) fn of_observing(&self, node: usize) -> f32 {
        self.observing[node]
    }
}
