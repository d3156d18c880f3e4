//! The good circuit's values over a window of the test, with time in the bits of a word.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use stuckat_netlist::{Logic, NetId};

use crate::bits::low_bits;
use crate::program::{FIRST_INPUT, Program, Site};

/// Vectors in a block.
pub(crate) const BLOCK: usize = 64;

/// Up to 64 vectors. Only the sources are recorded; the rest is worked out by whichever thread first needs it.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// A rail for each literal of a source.
    pub(crate) sources: Vec<u64>,
    /// The vectors at which some net may be X.
    pub(crate) unknown: u64,
    rails: OnceLock<Vec<u64>>,
    /// For each node, the vectors at which a change of it may reach an output or a flip-flop.
    pub(crate) escapes: OnceLock<Vec<u64>>,
}

impl Block {
    pub(crate) fn new(program: &Program, sources: Vec<u64>, len: usize) -> Self {
        let known =
            sources[2 * FIRST_INPUT..].chunks_exact(2).fold(u64::MAX, |known, pair| known & (pair[0] | pair[1]));
        let unknown = if program.has_undriven_net() { u64::MAX } else { !known };
        Self { sources, unknown: unknown & low_bits(len), rails: OnceLock::new(), escapes: OnceLock::new() }
    }

    /// The most memory that a block takes.
    pub(crate) fn bytes(program: &Program) -> usize {
        8 * (3 * program.nodes.len() + 2 * program.source_count())
    }

    /// A rail for every literal.
    #[inline]
    pub(crate) fn rails(&self, program: &Program) -> &[u64] {
        self.rails.get_or_init(|| {
            let mut rails = vec![0; 2 * program.nodes.len()];
            rails[..self.sources.len()].copy_from_slice(&self.sources);
            derive_gates(program, &mut rails);
            rails
        })
    }
}

/// Works out the gates' rails from the sources', for as many nodes as `rails` has room for.
pub(crate) fn derive_gates(program: &Program, rails: &mut [u64]) {
    for (index, node) in program.nodes[..rails.len() / 2].iter().enumerate().skip(program.source_count()) {
        let (a, b) = (node.a as usize, node.b as usize);
        (rails[2 * index], rails[2 * index + 1]) = (rails[a] & rails[b], rails[a ^ 1] | rails[b ^ 1]);
    }
}

/// The vectors of a block at which a fault may change its node, if the rest of the circuit is good.
#[inline(always)]
pub(crate) fn excited(program: &Program, rails: &[u64], site: Site) -> u64 {
    let [first, second] = program.calming_literals(site);
    !(rails[first as usize] | rails[second as usize])
}

/// The part of a run of vectors that lies in one block.
#[derive(Clone)]
pub(crate) struct Span<'a> {
    pub(crate) block: &'a Block,
    /// The number of the block's first vector.
    pub(crate) base: usize,
    pub(crate) bits: Range<usize>,
}

impl Span<'_> {
    #[inline]
    pub(crate) fn mask(&self) -> u64 {
        low_bits(self.bits.end) & !low_bits(self.bits.start)
    }
}

/// A net's good value at 64 vectors, the first at bit 0. Where neither bit is set, it is X or past the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Waveform {
    /// Where it is 1.
    pub ones: u64,
    /// Where it is 0.
    pub zeros: u64,
}

/// The good circuit's values over a window of the test. Threads may share it.
#[derive(Clone, Debug)]
pub struct Trace {
    identity: u64,
    vectors: Range<usize>,
    blocks: Vec<Block>,
    /// The restarts within the window and at both of its ends.
    restarts: Vec<usize>,
}

impl Trace {
    pub(crate) fn new(vectors: Range<usize>, blocks: Vec<Block>, restarts: Vec<usize>) -> Self {
        static NEXT_IDENTITY: AtomicU64 = AtomicU64::new(0);
        Self { identity: NEXT_IDENTITY.fetch_add(1, Ordering::Relaxed), vectors, blocks, restarts }
    }

    /// A number that only this trace and its copies have, for those who keep what they derived from it.
    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    /// The vectors that it covers, counted from the start of the test.
    pub fn vectors(&self) -> Range<usize> {
        self.vectors.clone()
    }

    /// A net's value at one of those vectors.
    #[inline]
    pub fn value(&self, program: &Program, net: NetId, vector: usize) -> Logic {
        let offset = vector - self.vectors.start;
        let waveform = self.waveform(program, net, offset / BLOCK);
        match (waveform.ones >> (offset % BLOCK) & 1, waveform.zeros >> (offset % BLOCK) & 1) {
            (1, _) => Logic::One,
            (_, 1) => Logic::Zero,
            _ => Logic::X,
        }
    }

    /// A net's values over the window's `block`-th 64 vectors.
    #[inline]
    pub fn waveform(&self, program: &Program, net: NetId, block: usize) -> Waveform {
        let literal = program.net_literals[net.index()] as usize;
        let within = low_bits(self.vectors.len() - BLOCK * block);
        let block = &self.blocks[block];
        let rails = if literal < block.sources.len() { &block.sources } else { block.rails(program) };
        Waveform { ones: rails[literal] & within, zeros: rails[literal ^ 1] & within }
    }

    /// For each literal, the vectors of the window's `block`-th 64 at which it is 1. Bits past the end mean nothing.
    pub fn rails(&self, program: &Program, block: usize) -> &[u64] {
        self.blocks[block].rails(program)
    }

    /// The memory of the inputs and flip-flops, from which the rest is worked out.
    pub(crate) fn recorded_bytes(&self) -> usize {
        self.blocks.iter().map(|block| size_of::<Block>() + size_of_val(&block.sources[..])).sum()
    }

    /// The number of 64-vector blocks.
    pub(crate) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// How many response columns are X at the vector.
    pub(crate) fn unknown_outputs(&self, program: &Program, vector: usize) -> usize {
        let count = |span: Span<'_>| {
            let outputs = span.block.rails(program)[2 * program.output_nodes().start..].chunks_exact(2);
            outputs.filter(|pair| (pair[0] | pair[1]) & span.mask() == 0).count()
        };
        self.spans(vector..vector + 1).filter(|span| span.block.unknown & span.mask() != 0).map(count).sum()
    }

    /// Whether a restart comes just before the vector, which may be the one past the window's end.
    pub(crate) fn restarts_at(&self, vector: usize) -> bool {
        self.restarts.binary_search(&vector).is_ok()
    }

    /// The first restart after the vector, or the end of the window.
    pub(crate) fn next_restart(&self, vector: usize) -> usize {
        let index = self.restarts.partition_point(|&restart| restart <= vector);
        self.restarts.get(index).copied().unwrap_or(self.vectors.end)
    }

    pub(crate) fn spans(&self, vectors: Range<usize>) -> impl DoubleEndedIterator<Item = Span<'_>> + Clone {
        assert!(self.vectors.start <= vectors.start && vectors.end <= self.vectors.end, "vectors outside the trace");
        let first = (vectors.start - self.vectors.start) / BLOCK;
        let end = if vectors.is_empty() { first } else { (vectors.end - self.vectors.start).div_ceil(BLOCK) };
        (first..end).map(move |index| {
            let base = self.vectors.start + BLOCK * index;
            let bits = vectors.start.saturating_sub(base)..BLOCK.min(vectors.end - base);
            Span { block: &self.blocks[index], base, bits }
        })
    }

    /// Whether some net may be X at one of the vectors.
    pub(crate) fn has_unknown(&self, vectors: Range<usize>) -> bool {
        self.spans(vectors).any(|span| span.block.unknown & span.mask() != 0)
    }
}
