//! Parallel-pattern single-fault propagation (PPSFP), for a combinational circuit without X: 512 vectors in the lanes.
//!
//! Faults that flip the same node share one propagation. That ends as soon as all of its differences pass through a
//! single node, a dominator, whose own propagation then serves them all. In a fanout-free region it is the next gate.

use std::ops::Range;
use std::sync::Arc;

use stuckat_core::Simd;

use crate::bits::SparseQueue;
use crate::faults::{LiveFault, MismatchKind};
use crate::good::{BLOCK, Trace};
use crate::program::{Literal, Program, Site};
use crate::simd::{Lanes, Vectorised, Word, dispatch};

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

/// A word for each of a few nodes. Any other has no lane set, and takes only four bytes.
#[derive(Debug)]
struct SparseWords {
    /// For each node, the place of its word. Place 0 is that of all the others.
    places: Vec<u32>,
    words: Vec<Lanes>,
    nodes: Vec<u32>,
}

impl SparseWords {
    fn new(nodes: usize) -> Self {
        Self { places: vec![0; nodes], words: vec![Lanes::NONE], nodes: Vec::new() }
    }

    #[inline(always)]
    fn get<W: Word>(&self, node: usize) -> W {
        W::load(&self.words[self.places[node] as usize])
    }

    #[inline(always)]
    fn set<W: Word>(&mut self, node: usize, word: W) {
        if self.places[node] == 0 {
            self.places[node] = self.words.len() as u32;
            self.words.push(word.lanes());
            self.nodes.push(node as u32);
        } else {
            self.words[self.places[node] as usize] = word.lanes();
        }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.places[node as usize] = 0);
        self.words.truncate(1);
    }
}

/// Each node's good value at the vectors of a round, which all threads share.
#[derive(Debug)]
pub(super) struct GoodWords(Vec<Lanes>);

impl GoodWords {
    pub(super) fn of(program: &Program, trace: &Trace, vectors: Range<usize>, simd: Simd) -> Arc<Self> {
        trace.round_tables.get(vectors.clone(), || dispatch(simd, FindGoodWords { program, trace, vectors }))
    }

    #[inline(always)]
    fn get<W: Word>(&self, literal: Literal) -> W {
        W::load(&self.0[literal.node()]).xor(W::fill(literal.is_inverted().into()))
    }

    /// Those of the lanes in which the fault flips its node.
    #[inline(always)]
    fn excited<W: Word>(&self, program: &Program, site: Site, lanes: W) -> W {
        let [first, second] = program.masking_literals(site.node(), site.effect);
        lanes.and_not(self.get::<W>(first).or(self.get(second)))
    }
}

struct FindGoodWords<'a> {
    program: &'a Program,
    trace: &'a Trace,
    vectors: Range<usize>,
}

impl Vectorised for FindGoodWords<'_> {
    type Output = GoodWords;

    #[inline(always)]
    fn run<W: Word>(self) -> GoodWords {
        let Self { program, trace, vectors } = self;
        let mut good = GoodWords(Vec::with_capacity(program.node_count()));
        good.0.resize(program.source_count(), Lanes::NONE);
        for (part, span) in trace.spans(vectors).enumerate() {
            program.input_nodes().for_each(|input| good.0[input].0[part] = span.block.sources[2 * input]);
        }
        for node in &program.nodes[program.source_count()..] {
            good.0.push(good.get::<W>(node.a).and(good.get(node.b)).lanes());
        }
        good
    }
}

/// One thread's memory for the kernel.
#[derive(Debug)]
pub(super) struct Ppsfp {
    /// The lanes in which some fault flips a node. After the propagation, those in which that is observed.
    flips: SparseWords,
    flipped_nodes: SparseQueue,
    /// The lanes in which a node differs during one propagation.
    differences: SparseWords,
    frontier: SparseQueue,
    propagations: Vec<Propagation>,
}

impl Ppsfp {
    /// The blocks of vectors that fit in the lanes.
    pub(super) const BLOCKS: usize = Lanes::COUNT / BLOCK;

    pub(super) fn new(program: &Program) -> Self {
        let count = program.nodes.len();
        Self {
            flips: SparseWords::new(count),
            flipped_nodes: SparseQueue::new(count),
            differences: SparseWords::new(count),
            frontier: SparseQueue::new(count),
            propagations: Vec::new(),
        }
    }

    #[inline(always)]
    fn faulty<W: Word>(&self, good: &GoodWords, literal: Literal) -> W {
        good.get::<W>(literal).xor(self.differences.get(literal.node()))
    }

    #[inline(always)]
    fn flip<W: Word>(&mut self, node: usize, lanes: W) {
        if lanes.any() {
            self.flips.set(node, lanes.or(self.flips.get(node)));
            self.flipped_nodes.insert(node);
        }
    }

    #[inline(always)]
    fn propagate<W: Word>(&mut self, program: &Program, good: &GoodWords, origin: usize) -> Propagation {
        let first_output = program.output_nodes().start;
        let mut node = origin;
        let mut difference: W = self.flips.get(origin);
        let mut observed = if origin >= first_output { difference } else { W::splat(0) };
        loop {
            if difference.any() {
                self.differences.set(node, difference);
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
            let faulty = self.faulty::<W>(good, a).and(self.faulty(good, b));
            difference = faulty.xor(W::load(&good.0[node])).and_not(observed);
            if self.frontier.is_empty() {
                break;
            }
        }
        self.differences.clear();
        self.flip(node, difference);
        let (observed, passed_on) = (observed.lanes(), difference.lanes());
        Propagation { observed, passed_on, node: origin as u32, dominator: node as u32 }
    }
}

/// Simulates any number of faults over up to [`Ppsfp::BLOCKS`] blocks.
pub(super) struct RunPpsfp<'a, 'f> {
    pub(super) kernel: &'a mut Ppsfp,
    pub(super) program: &'a Program,
    pub(super) good: &'a GoodWords,
    pub(super) trace: &'a Trace,
    pub(super) vectors: Range<usize>,
    pub(super) faults: &'a mut [&'f mut LiveFault],
}

impl Vectorised for RunPpsfp<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { kernel, program, good, trace, vectors, faults } = self;
        let spans = trace.spans(vectors);
        let vector_of_first_lane = spans.clone().next().map_or(0, |span| span.base);
        let mut in_use = Lanes::NONE;
        spans.enumerate().for_each(|(part, span)| in_use.0[part] = span.mask());
        let in_use = W::load(&in_use);

        // Forwards, each flipped node is propagated as far as its dominator.
        for fault in faults.iter() {
            kernel.flip(fault.site.node(), good.excited(program, fault.site, in_use));
        }
        let mut from = 0;
        while let Some(node) = kernel.flipped_nodes.pop(from) {
            let propagation = kernel.propagate::<W>(program, good, node);
            kernel.propagations.push(propagation);
            from = node;
        }
        // Backwards, each learns from its dominator where the flip is observed.
        for Propagation { observed, passed_on, node, dominator } in kernel.propagations.iter().rev() {
            let observed_later = W::load(passed_on).and(kernel.flips.get(*dominator as usize));
            kernel.flips.set(*node as usize, W::load(observed).or(observed_later));
        }

        for fault in faults {
            let observed = good.excited(program, fault.site, in_use).and(kernel.flips.get(fault.site.node()));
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
        kernel.propagations.clear();
        kernel.flips.clear();
    }
}
