//! The backward step that both screens share.
//!
//! A node is *marked* at a vector if its good value is relied on. A marked AND relies on one input that is 0 if it has
//! any, and else on both. So a circuit that agrees with the good one on those inputs agrees on the AND.
//!
//! Where both inputs are 0, either will do. So a word holds eight independent markings, one in each 64-bit part, and
//! each breaks such ties in its own way. The bits of a part are the 64 vectors of a block.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use crate::program::{Node, Program};
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

/// For each byte, a word whose part `p` is all ones if bit `p` of the byte is set.
static PARTS_OF_BYTE: [Lanes; 256] = {
    let mut table = [Lanes::NONE; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        table[entry / 8].0[entry % 8] = 0u64.wrapping_sub((entry as u64 / 8) >> (entry % 8) & 1);
        entry += 1;
    }
    table
};

/// For each node, a bit for each marking that breaks a tie in favour of pin `a`.
///
/// Any choice is exact. But one that follows a rule keeps clear of whole regions, and so rules out more faults than
/// a random one. There are four rules, and their opposites.
fn preferences(program: &Program) -> Vec<u8> {
    let mut paths_from_state = vec![0f32; program.nodes.len()];
    paths_from_state[program.flip_flop_nodes()].fill(1.0);
    let mut preferences = vec![0; program.nodes.len()];
    for (index, node) in program.nodes.iter().enumerate().skip(program.source_count()) {
        let (a, b) = (node.a.node(), node.b.node());
        paths_from_state[index] = paths_from_state[a] + paths_from_state[b];
        let rules = [
            paths_from_state[a] <= paths_from_state[b],
            program.nodes[a].reader_count >= program.nodes[b].reader_count,
            program.places[a] < program.places[b],
            a < b,
        ];
        let rules = rules.iter().fold(0, |bits, &rule| bits << 1 | u8::from(rule));
        preferences[index] = rules | !rules << 4;
    }
    preferences
}

/// The marks on a program's nodes, over one block.
pub(super) struct Marks<'a> {
    nodes: &'a [Node],
    preferences: &'a [u8],
    rails: &'a [u64],
    marks: &'a mut [Lanes],
}

impl<'a> Marks<'a> {
    #[inline(always)]
    pub(super) fn new(program: &'a Program, rails: &'a [u64], marks: &'a mut [Lanes]) -> Self {
        let count = program.nodes.len();
        Self {
            nodes: &program.nodes,
            preferences: &program.screen_preferences.get_or_init(|| preferences(program))[..count],
            rails: &rails[..2 * count],
            marks: &mut marks[..count],
        }
    }

    #[inline(always)]
    pub(super) fn get<W: Word>(&self, node: usize) -> W {
        W::load(&self.marks[node])
    }

    #[inline(always)]
    pub(super) fn set<W: Word>(&mut self, node: usize, mark: W) {
        self.marks[node] = mark.lanes();
    }

    /// The marks that pins `a` and `b` would get if the node had these.
    #[inline(always)]
    pub(super) fn on_pins<W: Word>(&self, node: usize, mark: W) -> [W; 2] {
        let Node { a, b, .. } = self.nodes[node];
        // SAFETY: the node is the program's, and so are its literals. `new` checked that each slice covers them all.
        let (preference, a_is_zero, b_is_zero) =
            unsafe { (self.preferences.at(node), self.rails.at((!a).rail()), self.rails.at((!b).rail())) };
        let a_is_zero = W::splat(*a_is_zero);
        let prefers_a = W::load(&PARTS_OF_BYTE[usize::from(*preference)]);
        let b_is_enough = W::splat(*b_is_zero).and_not(a_is_zero.and(prefers_a));
        let a_is_enough = a_is_zero.and_not(b_is_enough);
        [mark.and_not(b_is_enough), mark.and_not(a_is_enough)]
    }

    /// Passes a node's marks to the nodes on its pins. Gives each of those, with the marks that are new to it.
    #[inline(always)]
    pub(super) fn pass_back<W: Word>(&mut self, node: usize) -> [(usize, W); 2] {
        let Node { a, b, .. } = self.nodes[node];
        let [to_a, to_b] = self.on_pins::<W>(node, self.get(node));
        let mut passed = [(a.node(), to_a), (b.node(), to_b)];
        for (operand, mark) in &mut passed {
            // SAFETY: as in `on_pins`.
            let marks = unsafe { self.marks.at_mut(*operand) };
            let old = W::load(marks);
            *marks = old.or(*mark).lanes();
            *mark = mark.and_not(old);
        }
        passed
    }
}
