//! Parallel-pattern simulation of a combinational circuit without X: 512 vectors in the lanes.
//!
//! Faults that flip the same node share one propagation, and that ends as soon as all of its differences pass through
//! a single node, whose own propagation then serves them all. Inside a fanout-free region that is the next gate.

use stuckat_netlist::Status;

use crate::bits::SparseQueue;
use crate::live::LiveFault;
use crate::program::{FIRST_INPUT, Literal, Program, Site, node_of};
use crate::simd::{Lanes, Vectorised, Word};
use crate::trace::{BLOCK, Span};

/// What flipping a node does: it shows at once in some lanes, and in others it flips just one later node.
#[derive(Clone, Copy, Debug)]
struct Link {
    shows: Lanes,
    passes: Lanes,
    node: u32,
    next: u32,
}

/// The parallel-pattern kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct Patterns<'a> {
    program: &'a Program,
    good: Vec<Lanes>,
    /// For each node, the lanes in which some fault flips it; and after the propagation, those in which that shows.
    flips: Vec<Lanes>,
    flipped: SparseQueue,
    differences: Vec<Lanes>,
    differing: Vec<u32>,
    frontier: SparseQueue,
    links: Vec<Link>,
}

impl<'a> Patterns<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let count = program.nodes.len();
        Self {
            program,
            good: vec![Lanes::NONE; count],
            flips: vec![Lanes::NONE; count],
            flipped: SparseQueue::new(count),
            differences: vec![Lanes::NONE; count],
            differing: Vec::new(),
            frontier: SparseQueue::new(count),
            links: Vec::new(),
        }
    }

    #[inline(always)]
    fn good<W: Word>(&self, literal: Literal) -> W {
        W::load(&self.good[node_of(literal)]).xor(W::fill(literal.into()))
    }

    #[inline(always)]
    fn excited<W: Word>(&self, site: Site, within: W) -> W {
        let [first, second] = self.program.calming_literals(site);
        within.and_not(self.good::<W>(first).or(self.good(second)))
    }

    #[inline(always)]
    fn flip<W: Word>(&mut self, node: usize, lanes: W) {
        if lanes.any() {
            self.flips[node] = W::load(&self.flips[node]).or(lanes).lanes();
            self.flipped.insert(node);
        }
    }

    #[inline(always)]
    fn propagate<W: Word>(&mut self, origin: usize) -> Link {
        let program = self.program;
        let first_output = program.output_nodes().start;
        let (mut node, mut difference) = (origin, W::load(&self.flips[origin]));
        let mut shows = if origin >= first_output { difference } else { W::splat(0) };
        loop {
            if difference.any() {
                self.differences[node] = difference.lanes();
                self.differing.push(node as u32);
                for &reader in program.readers_of(node) {
                    if reader as usize >= first_output {
                        shows = shows.or(difference);
                    } else {
                        self.frontier.insert(reader as usize);
                    }
                }
            }
            let Some(next) = self.frontier.pop(node) else {
                difference = W::splat(0);
                break;
            };
            node = next;
            let gate = program.nodes[node];
            let a = self.good::<W>(gate.a).xor(W::load(&self.differences[node_of(gate.a)]));
            let b = self.good::<W>(gate.b).xor(W::load(&self.differences[node_of(gate.b)]));
            // A lane that has shown needs no more work.
            difference = a.and(b).xor(W::load(&self.good[node])).and_not(shows);
            if self.frontier.is_empty() {
                break;
            }
        }
        self.differing.drain(..).for_each(|node| self.differences[node as usize] = Lanes::NONE);
        self.flip(node, difference);
        Link { shows: shows.lanes(), passes: difference.lanes(), node: origin as u32, next: node as u32 }
    }
}

/// Simulates faults over up to eight consecutive blocks.
pub(crate) struct RunPatterns<'a, 'p, 'f> {
    pub(crate) kernel: &'a mut Patterns<'p>,
    pub(crate) spans: &'a [Span<'a>],
    pub(crate) faults: &'a mut [&'f mut LiveFault],
}

impl Vectorised for RunPatterns<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { kernel, spans, faults } = self;
        let program = kernel.program;
        let mut within = Lanes::NONE;
        for (part, span) in spans.iter().enumerate() {
            within.0[part] = span.mask();
            for input in FIRST_INPUT..program.source_count() {
                kernel.good[input].0[part] = span.block.sources[2 * input];
            }
        }
        let within = W::load(&within);
        for (index, node) in program.nodes.iter().enumerate().skip(program.source_count()) {
            kernel.good[index] = kernel.good::<W>(node.a).and(kernel.good(node.b)).lanes();
        }

        for fault in faults.iter() {
            kernel.flip(fault.site.node as usize, kernel.excited(fault.site, within));
        }
        let mut from = 0;
        while let Some(node) = kernel.flipped.pop(from) {
            let link = kernel.propagate::<W>(node);
            kernel.links.push(link);
            from = node;
        }
        for link in kernel.links.iter().rev() {
            let later = W::load(&link.passes).and(W::load(&kernel.flips[link.next as usize]));
            kernel.flips[link.node as usize] = W::load(&link.shows).or(later).lanes();
        }
        for fault in faults {
            let shows = kernel.excited(fault.site, within).and(W::load(&kernel.flips[fault.site.node as usize]));
            if shows.any()
                && let Some(lane) = shows.lanes().iter().next()
            {
                let vector = (spans[lane / BLOCK].base + lane % BLOCK) as u32;
                fault.status = fault.status.merge(Status::Detected { vector });
            }
        }
        kernel.links.drain(..).for_each(|link| kernel.flips[link.node as usize] = Lanes::NONE);
    }
}
