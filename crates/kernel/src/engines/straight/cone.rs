//! The fanout cone of a group: the nodes that its faults can reach during some vectors.

use super::cone_tables::{ConeTables, Edge, USUAL_FANOUT};
use crate::bits::ones;
use crate::faults::LaneGroup;
use crate::good::ConstantRails;
use crate::program::{Literal, Program};

#[derive(Debug)]
pub(super) struct Cone {
    /// For each rail, whether a fault can change it. If only one rail is followed, the first stands for both.
    is_reached: Vec<bool>,
    /// The first `len` are the rails that were reached.
    members: Vec<Literal>,
    len: usize,
    edges: Vec<Edge>,
    /// One bit for each place in the depth-first order, to sort with.
    chosen: Vec<u64>,
    in_order: Vec<u32>,
}

/// An edge to a rail of a source, which no other pin can block.
fn open_edge(rail: Literal) -> Edge {
    [rail, Literal::TRUE.inverted_if(rail.is_inverted())]
}

impl Cone {
    pub(super) fn new(program: &Program) -> Self {
        let count = program.nodes.len();
        Self {
            is_reached: vec![false; 2 * count],
            members: vec![Literal::FALSE; 2 * count + 1],
            len: 0,
            edges: vec![[Literal::FALSE; 2]; 2 * (program.fanout.total() + program.flip_flops) + USUAL_FANOUT],
            chosen: vec![0; count / 64 + 1],
            in_order: Vec::new(),
        }
    }

    /// Spreads from the faults and from the flip-flops that differ, and gives the nodes reached, each after those that
    /// it reads. A gate stops the spread if its other pin is out of reach and controls it throughout. It gives up past
    /// about `most_nodes`.
    ///
    /// An X blocks one rail and not the other. So if `RAILS` is 2, each spreads alone, and the cone may be smaller.
    pub(super) fn grow<const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &LaneGroup,
        constants: &ConstantRails,
        most_nodes: usize,
    ) -> Option<&[u32]> {
        let tables = ConeTables::of(program);
        let (is_reached, members) = (&mut self.is_reached[..], &mut self.members[..]);
        members[..self.len].iter().for_each(|rail| is_reached[rail.rail()] = false);
        let (first_flip_flop, data) = (program.flip_flop_nodes().start, program.data_nodes());
        let most_rails = RAILS * most_nodes;
        let mut len = 0;
        let mut follow = |len: &mut usize, members: &mut [Literal], [gate, other_pin]: Edge| {
            let followed = |rail: Literal| if RAILS == 1 { Literal::of(rail.node()) } else { rail };
            // Followed as one, both rails must be blocked. That is so if the rail for 0 is.
            let to_zero = RAILS == 1 && !gate.is_inverted();
            let is_blocked = constants.controls(other_pin.inverted_if(to_zero), gate.inverted_if(to_zero));
            let is_open = is_reached[followed(other_pin).rail()] | !is_blocked;
            let is_new = !is_reached[followed(gate).rail()] & is_open;
            is_reached[followed(gate).rail()] |= is_new;
            members[*len] = followed(gate);
            *len += usize::from(is_new);
        };

        for &(node, _) in group.sites.iter().filter(|(_, lanes)| !(*lanes & *group.alive()).is_empty()) {
            for rail in 0..RAILS {
                follow(&mut len, members, open_edge(Literal::of(node as usize).inverted_if(rail == 1)));
            }
        }
        for (flip_flop, flips) in group.states.iter() {
            for rail in (0..2).filter(|&rail| !flips[rail].is_empty()) {
                follow(&mut len, members, open_edge(Literal::of(first_flip_flop + flip_flop).inverted_if(rail == 1)));
            }
        }

        // A memory may give any word.
        for word in program.memories.word_flip_flops() {
            for rail in 0..RAILS {
                follow(&mut len, members, open_edge(Literal::of(first_flip_flop + word).inverted_if(rail == 1)));
            }
        }

        // Breadth first. A wave's edges are listed and then followed, so that neither loop waits on the other.
        let mut done = 0;
        while done < len && len <= most_rails {
            let mut edge_count = 0;
            for &rail in &members[done..len] {
                let readers = program.nodes[rail.node()].readers.places();
                let fanout = readers.len();
                let inverts = RAILS == 2 && rail.is_inverted();
                let mut list = |count: usize| {
                    let edges = &tables.edges[readers.start..][..count];
                    for (listed, [gate, other_pin]) in self.edges[edge_count..][..count].iter_mut().zip(edges) {
                        *listed = [gate.inverted_if(inverts), other_pin.inverted_if(inverts)];
                    }
                };
                list(USUAL_FANOUT);
                if fanout > USUAL_FANOUT {
                    list(fanout);
                } else if data.contains(&rail.node()) {
                    self.edges[edge_count] = open_edge(rail.moved_to(first_flip_flop + rail.node() - data.start));
                    edge_count += 1;
                }
                edge_count += fanout;
            }
            done = len;
            self.edges[..edge_count].iter().for_each(|&edge| follow(&mut len, members, edge));
        }
        self.len = len;
        (len <= most_rails).then(|| self.sort(program, tables))
    }

    fn sort(&mut self, program: &Program, tables: &ConeTables) -> &[u32] {
        for rail in &self.members[..self.len] {
            let position = program.place(rail.node());
            self.chosen[position / 64] |= 1 << (position % 64);
        }
        self.in_order.clear();
        for (bits, nodes) in self.chosen.iter_mut().zip(tables.nodes_by_place.chunks(64)) {
            self.in_order.extend(ones(std::mem::take(bits)).map(|bit| nodes[bit]));
        }
        &self.in_order
    }
}
