//! The backward step that both screens share.
//!
//! A node is *marked* at a vector if its good value is relied on. A marked AND relies on one input that is 0 if it has
//! any, and else on both. So a circuit that agrees with the good one on those inputs agrees on the AND. Either 0 will
//! do, and each of a word's eight parts chooses in its own way, over 64 vectors.

use crate::program::{Node, Program, node_of};
use crate::simd::{Lanes, Word};

/// For each way in which the eight parts may choose, the parts that prefer pin `a`.
static PREFERS_A: [Lanes; 256] = {
    let mut table = [Lanes::NONE; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        table[entry / 8].0[entry % 8] = 0u64.wrapping_sub((entry as u64 / 8) >> (entry % 8) & 1);
        entry += 1;
    }
    table
};

/// For each node, the parts that prefer its pin `a`. Any choice is exact, but one that follows a rule keeps clear of
/// whole regions, and so rules out more faults than a random one. There are four rules, and their opposites.
pub(crate) fn choices(program: &Program) -> Vec<u8> {
    let mut paths_from_state = vec![0f32; program.nodes.len()];
    paths_from_state[program.flip_flop_nodes()].fill(1.0);
    let mut choices = vec![0; program.nodes.len()];
    for (index, node) in program.nodes.iter().enumerate().skip(program.source_count()) {
        let (a, b) = (node_of(node.a), node_of(node.b));
        paths_from_state[index] = paths_from_state[a] + paths_from_state[b];
        let rules = [
            paths_from_state[a] <= paths_from_state[b],
            program.nodes[a].reader_count >= program.nodes[b].reader_count,
            program.places[a] < program.places[b],
            a < b,
        ];
        let rules = rules.iter().fold(0, |bits, &rule| bits << 1 | u8::from(rule));
        choices[index] = rules | !rules << 4;
    }
    choices
}

/// The marks that a node passes to its pins `a` and `b`.
#[inline(always)]
pub(crate) fn pin_marks<W: Word>(node: &Node, choice: u8, rails: &[u64], mark: W) -> (W, W) {
    let (a_zero, b_zero) = (W::splat(rails[(node.a ^ 1) as usize]), W::splat(rails[(node.b ^ 1) as usize]));
    let prefers_a = W::load(&PREFERS_A[usize::from(choice)]);
    let only_b = b_zero.and_not(a_zero.and(prefers_a));
    let only_a = a_zero.and_not(only_b);
    (mark.and_not(only_b), mark.and_not(only_a))
}
