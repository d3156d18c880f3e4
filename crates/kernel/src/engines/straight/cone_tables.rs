//! The tables that cones grow along, which all threads share.

use crate::program::{Literal, Program, Table};

/// So many edges are copied for every node, which saves most nodes a branch. Their list ends in as many spare ones.
pub(super) const USUAL_FANOUT: usize = 4;

/// Where a change of a rail leads: a rail of the gate that reads it, and the rail of that gate's other pin that can
/// block it. For a change of the opposite rail, invert both.
pub(super) type Edge = [Literal; 2];

#[derive(Debug)]
pub(crate) struct ConeTables {
    /// The nodes in depth-first order.
    pub(super) nodes_by_place: Vec<u32>,
    /// For each entry of [`Program::fanout`], where the node's rail for 1 leads.
    pub(super) edges: Vec<Edge>,
}

impl ConeTables {
    pub(crate) fn of(program: &Program) -> &Self {
        program.derived.get(Table::Cones, || Self::new(program))
    }

    fn new(program: &Program) -> Self {
        let mut edges = Vec::with_capacity(program.fanout.total() + USUAL_FANOUT);
        for (reader, pin) in (0..program.node_count()).flat_map(|node| program.reading_pins(node)) {
            let operands = program.operands(reader);
            let inverts = operands[pin].is_inverted();
            edges.push([Literal::of(reader).inverted_if(inverts), operands[1 - pin].inverted_if(inverts)]);
        }
        edges.extend([[Literal::FALSE; 2]; USUAL_FANOUT]);
        Self { nodes_by_place: program.schedule(1), edges }
    }
}
