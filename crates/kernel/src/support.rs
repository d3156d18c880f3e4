//! The backward step that both screens share.
//!
//! A node is *marked* at a vector if its good value is relied on. A marked AND relies on one input that is 0 if it has
//! any, and else on both. So a circuit that agrees with the good one on those inputs agrees on the AND. Either 0 will
//! do, and each of a word's eight parts chooses in its own way, over 64 vectors.
#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use crate::program::{Node, Program, node_of};
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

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
fn choices(program: &Program) -> Vec<u8> {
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

/// Marks on a program's nodes, over one block.
pub(crate) struct Marks<'a> {
    nodes: &'a [Node],
    choices: &'a [u8],
    rails: &'a [u64],
    marks: &'a mut [Lanes],
}

impl<'a> Marks<'a> {
    #[inline(always)]
    pub(crate) fn new(program: &'a Program, rails: &'a [u64], marks: &'a mut [Lanes]) -> Self {
        let count = program.nodes.len();
        Self {
            nodes: &program.nodes,
            choices: &program.choices.get_or_init(|| choices(program))[..count],
            rails: &rails[..2 * count],
            marks: &mut marks[..count],
        }
    }

    #[inline(always)]
    pub(crate) fn get<W: Word>(&self, node: usize) -> W {
        W::load(&self.marks[node])
    }

    #[inline(always)]
    pub(crate) fn set<W: Word>(&mut self, node: usize, mark: W) {
        self.marks[node] = mark.lanes();
    }

    /// What a node would pass to its pins `a` and `b` of the given marks.
    #[inline(always)]
    pub(crate) fn passed<W: Word>(&self, node: usize, mark: W) -> [W; 2] {
        let Node { a, b, .. } = self.nodes[node];
        // SAFETY: the node is the program's, and so are its literals. `new` checked that each slice covers them all.
        let (choice, a_zero, b_zero) =
            unsafe { (self.choices.at(node), self.rails.at(a as usize ^ 1), self.rails.at(b as usize ^ 1)) };
        let (a_zero, b_zero) = (W::splat(*a_zero), W::splat(*b_zero));
        let only_b = b_zero.and_not(a_zero.and(W::load(&PREFERS_A[usize::from(*choice)])));
        let only_a = a_zero.and_not(only_b);
        [mark.and_not(only_b), mark.and_not(only_a)]
    }

    /// Passes a node's marks to the nodes on its pins. Gives each of those, and the marks that are new to it.
    #[inline(always)]
    pub(crate) fn pass_back<W: Word>(&mut self, node: usize) -> [(usize, W); 2] {
        let (Node { a, b, .. }, [to_a, to_b]) = (self.nodes[node], self.passed::<W>(node, self.get(node)));
        let mut passed = [(node_of(a), to_a), (node_of(b), to_b)];
        for (operand, mark) in &mut passed {
            // SAFETY: as in `passed`.
            let marks = unsafe { self.marks.at_mut(*operand) };
            let old = W::load(marks);
            *marks = old.or(*mark).lanes();
            *mark = mark.and_not(old);
        }
        passed
    }
}
