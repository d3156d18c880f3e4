//! The tables that cones grow along, which all threads share.

use crate::program::{Literal, Node, Program, node_of};

/// A gate's rail, and the rail of its other pin that meets the edge there. The other rail's edge inverts both.
pub(super) type Edge = [Literal; 2];

/// A program's nodes and edges, laid out for growing cones.
#[derive(Clone, Debug)]
pub(crate) struct Routes {
    /// The nodes in the order in which their code runs.
    pub(super) schedule: Vec<u32>,
    pub(super) positions: Vec<u32>,
    /// For each entry of the program's readers, where the node's rail for 1 leads.
    pub(super) edges: Vec<Edge>,
}

impl Routes {
    pub(crate) fn of(program: &Program) -> &Self {
        program.routes.get_or_init(|| Self::new(program))
    }

    fn new(program: &Program) -> Self {
        // Depth-first order keeps few values alive, and level order keeps neighbours independent. Pieces of the first,
        // each sorted by the second, give both.
        const PIECE: usize = 1024;
        let count = program.nodes.len();
        let mut free: Vec<u32> = (0..count as u32).step_by(PIECE).collect();
        let (mut schedule, mut positions) = (vec![0; count], vec![0; count]);
        for (node, &place) in program.places.iter().enumerate() {
            let position = &mut free[place as usize / PIECE];
            (schedule[*position as usize], positions[node]) = (node as u32, *position);
            *position += 1;
        }
        let mut edges = Vec::with_capacity(program.readers.len());
        for node in 0..count {
            let mut previous = None;
            edges.extend(program.readers_of(node).iter().map(|&reader| {
                // A gate that has the node on both pins is listed twice.
                let (Node { a, b, .. }, is_repeat) =
                    (program.nodes[reader as usize], previous.replace(reader) == Some(reader));
                let (own, other) = if node_of(a) == node && !is_repeat { (a, b) } else { (b, a) };
                [2 * reader + (own & 1), other ^ (own & 1)]
            }));
        }
        edges.resize(program.readers.len(), [0; 2]);
        Self { schedule, positions, edges }
    }
}
