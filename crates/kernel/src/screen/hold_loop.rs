//! Flip-flops that keep their value through short loops, such as the multiplexers of an enable and of a clock gate.
//!
//! A mark would go round a loop once for every vector that the value is held. This takes it through all of those
//! vectors in one step. Any choice of loops is exact, since the marks would come that way in the end.

use super::marks::Marks;
use crate::program::{Literal, Program};
use crate::simd::Word;

/// The longest path that is looked for among any nodes.
const LONGEST_PATH: usize = 7;
/// Further loops are looked for among so many nodes that have few readers, and so belong to the flip-flop's own logic.
const MOST_SEARCHED: usize = 40;
const FEW_READERS: usize = 3;
/// From there, a loop may pass so many other nodes: the flip-flop's output with its set and reset.
const LONGEST_TAIL: usize = 3;
const MOST_NODES: usize = 22;
/// The places after those of the nodes: the flip-flop's output, and whatever is on no loop.
const OUTPUT: usize = MOST_NODES;
const ELSEWHERE: usize = MOST_NODES + 1;

/// The nodes on some paths back from a flip-flop's data input to its output, from the data input on. Each has the places
/// of its two operands in the list.
#[derive(Clone, Debug, Default)]
pub(super) struct HoldLoop(Box<[(u32, [u8; 2])]>);

fn operands(program: &Program, node: usize) -> [usize; 2] {
    program.operands(node).map(Literal::node)
}

/// Searches depth first for a path of so many nodes from `node` back to `goal`. If there is one, it adds its nodes.
fn find_path(program: &Program, node: usize, goal: usize, longest: usize, nodes: &mut Vec<usize>) -> bool {
    if node < program.source_count() || longest == 0 {
        return node == goal;
    }
    // The operand at the lower level is more likely to lead straight to a flip-flop.
    let [a, b] = operands(program, node);
    let is_found = [a.min(b), a.max(b)].into_iter().any(|next| find_path(program, next, goal, longest - 1, nodes));
    nodes.extend(is_found.then_some(node));
    is_found
}

/// Adds the nodes near the data input that only its own logic reads, and the short ways from those to the flip-flop.
fn add_own_logic(program: &Program, data: usize, flip_flop: usize, nodes: &mut Vec<usize>) {
    let mut own = Vec::with_capacity(2 * MOST_SEARCHED + 1);
    own.push(data);
    for place in 0..MOST_SEARCHED {
        let Some(&node) = own.get(place) else { break };
        for next in operands(program, node).into_iter().filter(|&next| next >= program.source_count()) {
            if program.readers_of(next).len() > FEW_READERS {
                find_path(program, next, flip_flop, LONGEST_TAIL, nodes);
            } else if !own.contains(&next) {
                own.push(next);
            }
        }
    }
    nodes.extend(own);
}

impl HoldLoop {
    /// For each flip-flop its short loops, if it has any.
    pub(super) fn find_all(program: &Program) -> Vec<Self> {
        let (mut path, mut nodes) = (Vec::new(), Vec::new());
        let find = |(flip_flop, data)| {
            path.clear();
            find_path(program, data, flip_flop, LONGEST_PATH, &mut path);
            nodes.clone_from(&path);
            add_own_logic(program, data, flip_flop, &mut nodes);
            if !nodes.iter().any(|&node| operands(program, node).contains(&flip_flop)) {
                return Self::default();
            }
            [&mut nodes, &mut path]
                .into_iter()
                .find_map(|nodes| Self::among(program, nodes, flip_flop))
                .unwrap_or_default()
        };
        program.flip_flop_nodes().zip(program.data_nodes()).map(find).collect()
    }

    /// The loops that those nodes form, unless they are too many. The data input must be among them.
    fn among(program: &Program, nodes: &mut Vec<usize>, flip_flop: usize) -> Option<Self> {
        nodes.sort_unstable();
        nodes.dedup();
        let mut on_loops: Vec<usize> = Vec::new();
        for &node in &*nodes {
            let leads_back = operands(program, node).iter().any(|next| *next == flip_flop || on_loops.contains(next));
            on_loops.extend(leads_back.then_some(node));
        }
        on_loops.reverse();
        let place = |node: usize| match on_loops.iter().position(|&other| other == node) {
            Some(place) => place as u8,
            None if node == flip_flop => OUTPUT as u8,
            None => ELSEWHERE as u8,
        };
        let is_usable = on_loops.first() == nodes.last() && on_loops.len() <= MOST_NODES;
        is_usable
            .then(|| Self(on_loops.iter().map(|&node| (node as u32, operands(program, node).map(place))).collect()))
    }

    /// Adds to the data input's marks those that they would give it at earlier vectors by way of the loops.
    /// `clocked` has the vectors that do not follow a restart.
    #[inline(always)]
    pub(super) fn spread<W: Word>(&self, marks: &Marks<'_>, clocked: W, mut marked: W) -> W {
        if self.0.is_empty() {
            return marked;
        }
        // For each node, the vectors at which a mark on the data input gets that far.
        let mut reaches = [W::splat(0); ELSEWHERE + 1];
        reaches[0] = clocked;
        for (place, &(node, operands)) in self.0.iter().enumerate() {
            for (operand, passed) in operands.into_iter().zip(marks.on_pins(node as usize, reaches[place])) {
                reaches[usize::from(operand)] = reaches[usize::from(operand)].or(passed);
            }
        }
        // A parallel prefix, as in a carry-lookahead adder: each step doubles the distance that a mark can travel.
        let mut passes = reaches[OUTPUT].earlier(1);
        for distance in [1, 2, 4, 8, 16, 32] {
            marked = marked.or(passes.and(marked.earlier(distance)));
            passes = passes.and(passes.earlier(distance));
        }
        marked
    }
}
