//! The nodes that a group's faults can reach during some vectors.

use super::routes::{Edge, Routes};
use super::steady::Steady;
use crate::bits::ones;
use crate::group::Group;
use crate::program::{Literal, Node, Program, TRUE, node_of};

#[derive(Debug)]
pub(super) struct Cone<'a> {
    routes: &'a Routes,
    /// For each rail. With one rail for a node, the first stands for both.
    reached: Vec<bool>,
    /// The first `len` are the rails reached.
    members: Vec<Literal>,
    len: usize,
    edges: Vec<Edge>,
    /// One bit for each position, to sort with.
    chosen: Vec<u64>,
    in_order: Vec<u32>,
}

impl<'a> Cone<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let count = program.nodes.len();
        Self {
            routes: Routes::of(program),
            reached: vec![false; 2 * count],
            members: vec![0; 2 * count + 1],
            len: 0,
            edges: vec![[0; 2]; 2 * (program.readers.len() + program.flip_flops)],
            chosen: vec![0; count / 64 + 1],
            in_order: Vec::new(),
        }
    }

    /// Spreads from the faults and the differing flip-flops, and gives the nodes reached, each after those that it
    /// reads. A gate stops the spread if its other pin is out of reach and decides it throughout. Gives up past about
    /// `most_nodes`.
    ///
    /// `RAILS` must be 2 if the good circuit has an X. That stops one rail and not the other, so each spreads alone.
    pub(super) fn grow<const RAILS: usize>(
        &mut self,
        program: &Program,
        group: &Group,
        steady: &Steady,
        most_nodes: usize,
    ) -> Option<&[u32]> {
        let (reached, members) = (&mut self.reached[..], &mut self.members[..]);
        members[..self.len].iter().for_each(|&rail| reached[rail as usize] = false);
        let (first_flip_flop, data) = (program.flip_flop_nodes().start as u32, program.data_nodes());
        let (mut len, most) = (0, RAILS * most_nodes);
        let mut offer = |len: &mut usize, members: &mut [Literal], [rail, side]: Edge| {
            let [own, other] = [rail, side].map(|rail| if RAILS == 1 { rail & !1 } else { rail });
            let is_new = !reached[own as usize] & (reached[other as usize] | !steady.decides(side, rail));
            reached[own as usize] |= is_new;
            members[*len] = own;
            *len += usize::from(is_new);
        };
        let sites = group.sites.iter().filter(|(_, lanes)| !(*lanes & group.alive).is_empty());
        for (node, rail) in sites.flat_map(|&(node, _)| (0..RAILS as u32).map(move |rail| (node, rail))) {
            offer(&mut len, members, [2 * node + rail, TRUE ^ rail]);
        }
        for (flip_flop, flipped) in group.state.flip_flops.iter().zip(&group.state.rails) {
            for rail in (0..2).filter(|&rail| !flipped[rail as usize].is_empty()) {
                offer(&mut len, members, [2 * (first_flip_flop + flip_flop) + rail, TRUE ^ rail]);
            }
        }
        // A wave's edges are listed first and then followed, so that neither loop waits on the other's branches.
        let mut done = 0;
        while done < len && len <= most {
            let mut edge_count = 0;
            for &rail in &members[done..len] {
                let Node { first_reader, reader_count, .. } = program.nodes[node_of(rail)];
                let (first, count) = (first_reader as usize, reader_count as usize);
                let of_rail = |edge: Edge| if RAILS == 1 { edge } else { edge.map(|end| end ^ (rail & 1)) };
                let mut list = |count: usize| {
                    let listed = self.edges[edge_count..][..count].iter_mut();
                    listed.zip(&self.routes.edges[first..][..count]).for_each(|(to, &edge)| *to = of_rail(edge));
                };
                list(4);
                if count > 4 {
                    list(count);
                } else if data.contains(&node_of(rail)) {
                    self.edges[edge_count] =
                        of_rail([2 * (first_flip_flop + (node_of(rail) - data.start) as u32), TRUE]);
                    edge_count += 1;
                }
                edge_count += count;
            }
            done = len;
            self.edges[..edge_count].iter().for_each(|&edge| offer(&mut len, members, edge));
        }
        self.len = len;
        (len <= most).then(|| self.sort())
    }

    fn sort(&mut self) -> &[u32] {
        for &rail in &self.members[..self.len] {
            let position = self.routes.positions[node_of(rail)] as usize;
            self.chosen[position / 64] |= 1 << (position % 64);
        }
        self.in_order.clear();
        for (bits, nodes) in self.chosen.iter_mut().zip(self.routes.schedule.chunks(64)) {
            self.in_order.extend(ones(std::mem::take(bits)).map(|bit| nodes[bit]));
        }
        &self.in_order
    }
}
