//! Makes the tables that cones grow along, which all threads share.

use crate::program::{ConeTables, Literal, Program};

/// Depth-first order keeps few values alive, and level order keeps neighbouring operations independent. The schedule
/// has both: pieces of this many nodes of the first, each sorted by the second.
const PIECE: usize = 1024;

/// Makes the tables now, while a thread is idle, so that the first group need not wait for them.
pub fn prepare_cone_tables(program: &Program) {
    cone_tables(program);
}

pub(super) fn cone_tables(program: &Program) -> &ConeTables {
    program.cone_tables.get_or_init(|| {
        let count = program.nodes.len();
        let mut next_in_piece: Vec<u32> = (0..count as u32).step_by(PIECE).collect();
        let mut schedule = vec![0; count];
        let mut positions = vec![0; count];
        // Nodes are numbered by level.
        for node in 0..count {
            let position = &mut next_in_piece[program.place(node) / PIECE];
            schedule[*position as usize] = node as u32;
            positions[node] = *position;
            *position += 1;
        }

        let mut edges = Vec::with_capacity(program.readers.len());
        for (reader, pin) in (0..count).flat_map(|node| program.reading_pins(node)) {
            let operands = program.operands(reader);
            let inverts = operands[pin].is_inverted();
            edges.push([Literal::of(reader).inverted_if(inverts), operands[1 - pin].inverted_if(inverts)]);
        }
        edges.resize(program.readers.len(), [Literal::FALSE; 2]);
        ConeTables { schedule, positions, edges }
    })
}
