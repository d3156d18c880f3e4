//! The nodes that a group's faults can reach during some vectors.

use std::ops::Range;

use crate::bits::ones;
use crate::group::Group;
use crate::program::{Literal, Node, Program, TRUE, node_of};
use crate::trace::Trace;

/// Tells which good values do not change during a round. The round's groups share it.
#[derive(Debug, Default)]
pub(super) struct Steady {
    /// The trace's identity and the vectors.
    round: Option<(u64, Range<usize>)>,
    always_one: Vec<bool>,
}

impl Steady {
    pub(super) fn cover(&mut self, program: &Program, trace: &Trace, vectors: Range<usize>) {
        let round = Some((trace.identity(), vectors.clone()));
        if std::mem::replace(&mut self.round, round.clone()) == round {
            return;
        }
        self.always_one.clear();
        self.always_one.resize(2 * program.nodes.len(), true);
        for span in trace.spans(vectors) {
            let within = span.mask();
            self.always_one
                .iter_mut()
                .zip(span.block.rails(program))
                .for_each(|(one, rail)| *one &= !rail & within == 0);
        }
    }

    #[inline]
    pub(super) fn is_one(&self, literal: Literal) -> bool {
        self.always_one[literal as usize]
    }
}

/// A program's nodes and edges, laid out for growing cones.
#[derive(Clone, Debug)]
pub(crate) struct Routes {
    /// The nodes in the order in which their code runs.
    schedule: Vec<u32>,
    positions: Vec<u32>,
    /// For each entry of the program's readers, the reader and the literal on its other pin.
    edges: Vec<[u32; 2]>,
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
            let side = |Node { a, b, .. }| if node_of(a) == node { b } else { a };
            edges.extend(program.readers_of(node).iter().map(|&reader| [reader, side(program.nodes[reader as usize])]));
        }
        edges.resize(program.readers.len(), [0; 2]);
        Self { schedule, positions, edges }
    }
}

#[derive(Debug)]
pub(super) struct Cone<'a> {
    routes: &'a Routes,
    reached: Vec<bool>,
    /// The first `len` are the nodes reached.
    members: Vec<u32>,
    len: usize,
    edges: Vec<[u32; 2]>,
    /// One bit for each position, to sort with.
    chosen: Vec<u64>,
}

impl<'a> Cone<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let count = program.nodes.len();
        Self {
            routes: Routes::of(program),
            reached: vec![false; count],
            members: vec![0; count + 1],
            len: 0,
            edges: vec![[0; 2]; program.readers.len() + program.flip_flops],
            chosen: vec![0; count / 64 + 1],
        }
    }

    /// Spreads from the faults and the differing flip-flops. A gate stops the spread if its other input is out of
    /// reach and 0 throughout. Gives up past `most_nodes`.
    pub(super) fn grow(&mut self, program: &Program, group: &Group, steady: &Steady, most_nodes: usize) -> bool {
        let (reached, members) = (&mut self.reached[..], &mut self.members[..]);
        members[..self.len].iter().for_each(|&node| reached[node as usize] = false);
        let (first_flip_flop, data) = (program.flip_flop_nodes().start as u32, program.data_nodes());
        let mut len = 0;
        let mut offer = |len: &mut usize, members: &mut [u32], node: u32, side: Literal| {
            let is_new = !reached[node as usize] & (reached[node_of(side)] | !steady.is_one(side ^ 1));
            reached[node as usize] |= is_new;
            members[*len] = node;
            *len += usize::from(is_new);
        };
        let sites = group.sites.iter().filter(|(_, lanes)| !(*lanes & group.alive).is_empty()).map(|site| site.0);
        for node in sites.chain(group.state.flip_flops.iter().map(|flip_flop| first_flip_flop + flip_flop)) {
            offer(&mut len, members, node, TRUE);
        }
        // A wave's edges are listed first and then followed, so that neither loop waits on the other's branches.
        let mut done = 0;
        while done < len && len <= most_nodes {
            let mut edge_count = 0;
            for &node in &members[done..len] {
                let Node { first_reader, reader_count, .. } = program.nodes[node as usize];
                let (first, count) = (first_reader as usize, reader_count as usize);
                self.edges[edge_count..][..4].copy_from_slice(&self.routes.edges[first..][..4]);
                if count > 4 {
                    self.edges[edge_count..][..count].copy_from_slice(&self.routes.edges[first..][..count]);
                } else if data.contains(&(node as usize)) {
                    self.edges[edge_count] = [first_flip_flop + node - data.start as u32, TRUE];
                    edge_count += 1;
                }
                edge_count += count;
            }
            done = len;
            self.edges[..edge_count].iter().for_each(|&[reader, side]| offer(&mut len, members, reader, side));
        }
        self.len = len;
        len <= most_nodes
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The nodes that were reached, each after those that it reads.
    pub(super) fn in_order(&mut self) -> &[u32] {
        let members = &mut self.members[..self.len];
        for &node in &*members {
            let position = self.routes.positions[node as usize] as usize;
            self.chosen[position / 64] |= 1 << (position % 64);
        }
        let positions = (0..)
            .zip(&mut self.chosen)
            .flat_map(|(word, bits)| ones(std::mem::take(bits)).map(move |bit| 64 * word + bit));
        positions
            .enumerate()
            .for_each(|(index, position): (usize, usize)| members[index] = self.routes.schedule[position]);
        members
    }
}
