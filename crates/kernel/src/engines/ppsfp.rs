//! Parallel-pattern single-fault propagation (PPSFP), for a combinational circuit without X: 512 vectors in the lanes.
//!
//! Faults that flip the same node share one propagation. That ends as soon as all of its differences pass through a
//! single node, a dominator, whose own propagation then serves them all. In a fanout-free region it is the next gate.

use std::ops::Range;

use crate::bits::SparseQueue;
use crate::faults::{LiveFault, MismatchKind};
use crate::good::{BLOCK, Trace};
use crate::program::{Literal, Program, Site};
use crate::simd::{Lanes, Vectorised, Word};

/// What flipping a node does.
#[derive(Clone, Copy, Debug)]
struct Propagation {
    /// The lanes in which it reached an output on the way.
    observed: Lanes,
    /// The lanes in which it flips the dominator.
    passed_on: Lanes,
    node: u32,
    dominator: u32,
}

/// The kernel's memory, for one program.
#[derive(Debug)]
pub(super) struct Ppsfp {
    good: Vec<Lanes>,
    /// For each node, the lanes in which some fault flips it. After the propagation, those in which that is observed.
    flips: Vec<Lanes>,
    flipped_nodes: SparseQueue,
    /// For each node, the lanes in which it differs during one propagation.
    differences: Vec<Lanes>,
    differing_nodes: Vec<u32>,
    frontier: SparseQueue,
    propagations: Vec<Propagation>,
}

impl Ppsfp {
    /// The blocks of vectors that fit in the lanes.
    pub(super) const BLOCKS: usize = Lanes::COUNT / BLOCK;

    pub(super) fn new(program: &Program) -> Self {
        let count = program.nodes.len();
        Self {
            good: vec![Lanes::NONE; count],
            flips: vec![Lanes::NONE; count],
            flipped_nodes: SparseQueue::new(count),
            differences: vec![Lanes::NONE; count],
            differing_nodes: Vec::new(),
            frontier: SparseQueue::new(count),
            propagations: Vec::new(),
        }
    }

    #[inline(always)]
    fn good<W: Word>(&self, literal: Literal) -> W {
        W::load(&self.good[literal.node()]).xor(W::fill(literal.is_inverted().into()))
    }

    #[inline(always)]
    fn faulty<W: Word>(&self, literal: Literal) -> W {
        self.good::<W>(literal).xor(W::load(&self.differences[literal.node()]))
    }

    /// Those of the lanes in which the fault flips its node.
    #[inline(always)]
    fn excited<W: Word>(&self, program: &Program, site: Site, lanes: W) -> W {
        let [first, second] = program.masking_literals(site.node(), site.effect);
        lanes.and_not(self.good::<W>(first).or(self.good(second)))
    }

    #[inline(always)]
    fn flip<W: Word>(&mut self, node: usize, lanes: W) {
        if lanes.any() {
            self.flips[node] = W::load(&self.flips[node]).or(lanes).lanes();
            self.flipped_nodes.insert(node);
        }
    }

    #[inline(always)]
    fn propagate<W: Word>(&mut self, program: &Program, origin: usize) -> Propagation {
        let first_output = program.output_nodes().start;
        let mut node = origin;
        let mut difference = W::load(&self.flips[origin]);
        let mut observed = if origin >= first_output { difference } else { W::splat(0) };
        loop {
            if difference.any() {
                self.differences[node] = difference.lanes();
                self.differing_nodes.push(node as u32);
                for &reader in program.readers_of(node) {
                    if reader as usize >= first_output {
                        observed = observed.or(difference);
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
            let [a, b] = program.operands(node);
            // A lane that has been observed needs no more work.
            difference = self.faulty::<W>(a).and(self.faulty(b)).xor(W::load(&self.good[node])).and_not(observed);
            if self.frontier.is_empty() {
                break;
            }
        }
        self.differing_nodes.drain(..).for_each(|node| self.differences[node as usize] = Lanes::NONE);
        self.flip(node, difference);
        let (observed, passed_on) = (observed.lanes(), difference.lanes());
        Propagation { observed, passed_on, node: origin as u32, dominator: node as u32 }
    }
}

/// Simulates any number of faults over up to [`Ppsfp::BLOCKS`] blocks.
pub(super) struct RunPpsfp<'a, 'f> {
    pub(super) kernel: &'a mut Ppsfp,
    pub(super) program: &'a Program,
    pub(super) trace: &'a Trace,
    pub(super) vectors: Range<usize>,
    pub(super) faults: &'a mut [&'f mut LiveFault],
}

impl Vectorised for RunPpsfp<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { kernel, program, trace, vectors, faults } = self;
        let spans = trace.spans(vectors);
        let vector_of_first_lane = spans.clone().next().map_or(0, |span| span.base);
        let mut in_use = Lanes::NONE;
        for (part, span) in spans.enumerate() {
            in_use.0[part] = span.mask();
            for input in program.input_nodes() {
                kernel.good[input].0[part] = span.block.sources[2 * input];
            }
        }
        let in_use = W::load(&in_use);
        for (index, node) in program.nodes.iter().enumerate().skip(program.source_count()) {
            kernel.good[index] = kernel.good::<W>(node.a).and(kernel.good(node.b)).lanes();
        }

        // Forwards, each flipped node is propagated as far as its dominator.
        for fault in faults.iter() {
            kernel.flip(fault.site.node(), kernel.excited(program, fault.site, in_use));
        }
        let mut from = 0;
        while let Some(node) = kernel.flipped_nodes.pop(from) {
            let propagation = kernel.propagate::<W>(program, node);
            kernel.propagations.push(propagation);
            from = node;
        }
        // Backwards, each learns from its dominator where the flip is observed.
        for Propagation { observed, passed_on, node, dominator } in kernel.propagations.iter().rev() {
            let observed_later = W::load(passed_on).and(W::load(&kernel.flips[*dominator as usize]));
            kernel.flips[*node as usize] = W::load(observed).or(observed_later).lanes();
        }

        for fault in faults {
            let observed = kernel.excited(program, fault.site, in_use).and(W::load(&kernel.flips[fault.site.node()]));
            // Without X, an output that differs has the opposite value.
            if observed.any() {
                for vector in observed.lanes().iter().map(|lane| vector_of_first_lane + lane) {
                    fault.note_at(MismatchKind::Opposite, vector, 0);
                    if fault.has_met_goal(vector + 1) {
                        break;
                    }
                }
            }
        }
        kernel.propagations.drain(..).for_each(|done| kernel.flips[done.node as usize] = Lanes::NONE);
    }
}
