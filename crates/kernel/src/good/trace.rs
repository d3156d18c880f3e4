//! The good circuit's values over a window of the test, with time in the bits of a word.

use std::ops::Range;
use std::sync::OnceLock;

use stuckat_netlist::{Contents, Logic, MemoryArray, NetId};

use super::round_tables::RoundTables;
use crate::bits::low_bits;
use crate::program::{FIRST_INPUT, Literal, Node, Part, Program, UndrivenReach};

/// The vectors in a block: one for each bit of a `u64`.
pub const BLOCK: usize = 64;

/// Up to 64 vectors. Only the sources are recorded. The rest is worked out by whichever thread first needs it.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Both rails of each source.
    pub(crate) sources: Vec<u64>,
    /// Those of each memory at each vector, and then after the last.
    contents: Vec<Contents>,
    /// The vectors at which an X may reach an output or a flip-flop.
    unknown: u64,
    /// The same, but for outputs that are tied to X.
    unknown_in_logic: u64,
    rails: OnceLock<Vec<u64>>,
    /// The result of the escape screen: for each node, the vectors at which a change of it may have any consequence.
    pub(crate) escapes: OnceLock<Vec<u64>>,
}

impl Block {
    pub(super) fn new(program: &Program, sources: Vec<u64>, contents: Vec<Contents>, len: usize) -> Self {
        let pairs = sources[2 * FIRST_INPUT..].chunks_exact(2);
        let known = pairs.fold(u64::MAX, |known, pair| known & (pair[0] | pair[1]));
        // A faulty circuit may read any word.
        let has_unknown_word = contents.iter().any(|contents| contents.unknown_bits() > 0);
        let may_read_unknown = has_unknown_word || program.memories().iter().any(MemoryArray::may_make_unknown);
        let at_times = if may_read_unknown { u64::MAX } else { !known };
        let [unknown, unknown_in_logic] = [UndrivenReach::TiedOutputs, UndrivenReach::Logic]
            .map(|reach| low_bits(len) & if program.undriven_reach >= reach { u64::MAX } else { at_times });
        Self { sources, contents, unknown, unknown_in_logic, rails: OnceLock::new(), escapes: OnceLock::new() }
    }

    /// The memory that a block takes once all of it is worked out.
    pub(super) fn bytes(program: &Program) -> usize {
        8 * (3 * program.nodes.len() + 2 * program.source_count())
    }

    /// What each memory holds at one of its vectors, or after the last.
    #[inline(always)]
    pub(crate) fn contents(&self, program: &Program, bit: usize) -> &[Contents] {
        &self.contents[bit * program.memories().len()..][..program.memories().len()]
    }

    /// About the memory of what was recorded.
    fn recorded_bytes(&self, memories: usize) -> usize {
        let changes = self.contents.iter().zip(&self.contents[memories..]).filter(|(old, new)| !old.is_clone_of(new));
        let of_contents = size_of_val(&self.contents[..]) + changes.count() * Contents::BYTES_PER_CHANGE;
        size_of::<Self>() + size_of_val(&self.sources[..]) + of_contents
    }

    /// Both rails of every node.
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

/// A gate's two rails, from those of its operands.
#[inline(always)]
pub(super) fn gate_rails(Node { a, b, .. }: Node, rails: &[u64]) -> [u64; 2] {
    [rails[a.rail()] & rails[b.rail()], rails[(!a).rail()] | rails[(!b).rail()]]
}

/// Works out the gates' rails from the sources', for as many nodes as `rails` has room for.
pub(super) fn derive_gates(program: &Program, rails: &mut [u64]) {
    for (index, &node) in program.nodes[..rails.len() / 2].iter().enumerate().skip(program.source_count()) {
        [rails[2 * index], rails[2 * index + 1]] = gate_rails(node, rails);
    }
}

/// The part of a range of vectors that lies in one block.
#[derive(Clone)]
pub(crate) struct Span<'a> {
    pub(crate) block: &'a Block,
    /// The number of the block's first vector.
    pub(crate) base: usize,
    pub(crate) bits: Range<usize>,
}

impl Span<'_> {
    /// Its bits, as a mask.
    #[inline]
    pub(crate) fn mask(&self) -> u64 {
        low_bits(self.bits.end) & !low_bits(self.bits.start)
    }
}

/// The good circuit at one vector: the rails of its block, and its bit in them.
#[derive(Clone, Copy)]
pub(crate) struct GoodVector<'a> {
    pub(crate) rails: &'a [u64],
    pub(crate) bit: usize,
}

impl GoodVector<'_> {
    /// Whether a literal is 1, and whether it is 0.
    #[inline(always)]
    pub(crate) fn rails_of(self, literal: Literal) -> [bool; 2] {
        [self.rails[literal.rail()] >> self.bit & 1 == 1, self.rails[(!literal).rail()] >> self.bit & 1 == 1]
    }

    #[inline(always)]
    pub(crate) fn is_known(self, node: usize) -> bool {
        (self.rails[2 * node] | self.rails[2 * node + 1]) >> self.bit & 1 == 1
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
    vectors: Range<usize>,
    blocks: Vec<Block>,
    /// The restarts within the window and at both of its ends.
    restarts: Vec<usize>,
    pub(crate) round_tables: RoundTables,
}

impl Trace {
    pub(super) fn new(vectors: Range<usize>, blocks: Vec<Block>, restarts: Vec<usize>) -> Self {
        Self { vectors, blocks, restarts, round_tables: RoundTables::default() }
    }

    /// The most vectors whose trace stays within a bound on memory. It is a power of two.
    pub fn longest_window(program: &Program) -> usize {
        const WINDOW_BYTES: usize = 768 << 20;
        const MOST_BLOCKS: usize = 64;
        BLOCK << (WINDOW_BYTES / Block::bytes(program)).clamp(2, MOST_BLOCKS).ilog2()
    }

    /// Adds the vectors that follow its own, which must be whole blocks.
    pub(super) fn append(&mut self, later: Self) {
        assert!(later.vectors.start == self.vectors.end && self.vectors.len().is_multiple_of(BLOCK));
        self.vectors.end = later.vectors.end;
        self.blocks.extend(later.blocks);
        self.restarts.extend(later.restarts);
        self.restarts.dedup();
    }

    /// The trace of a [part](Program::part) of the program, given its sources.
    /// It has the blocks that those vectors lie in.
    pub fn of_part(
        &self,
        whole: &Program,
        Part { program: part, sources: nodes }: &Part,
        vectors: Range<usize>,
    ) -> Self {
        let of_span = |span: Span<'_>| {
            let (rails, mut sources) = (span.block.rails(whole), span.block.sources[..2 * FIRST_INPUT].to_vec());
            sources.extend(nodes.iter().flat_map(|&node| [rails[2 * node as usize], rails[2 * node as usize + 1]]));
            Block::new(part, sources, Vec::new(), span.bits.end)
        };
        let first = self.spans(vectors.clone()).next().map_or(vectors.start, |span| span.base);
        Self::new(first..vectors.end, self.spans(vectors).map(of_span).collect(), Vec::new())
    }

    /// The vectors that it covers, counted from the start of the test.
    #[inline]
    pub fn vectors(&self) -> Range<usize> {
        self.vectors.clone()
    }

    /// A net's value at one of those vectors.
    #[inline]
    pub fn value(&self, program: &Program, net: NetId, vector: usize) -> Logic {
        self.literal_value(program, program.net_literal(net), vector)
    }

    /// The flip-flops' values when the vector is applied.
    pub fn state(&self, program: &Program, vector: usize) -> Vec<Logic> {
        self.values_of(program, program.flip_flop_nodes(), vector)
    }

    /// The values that the clock gives the flip-flops after the vector.
    pub fn next_state(&self, program: &Program, vector: usize) -> Vec<Logic> {
        self.values_of(program, program.data_nodes(), vector)
    }

    /// The outputs' values at the vector.
    pub fn response(&self, program: &Program, vector: usize) -> Vec<Logic> {
        self.values_of(program, program.output_nodes(), vector)
    }

    fn values_of(&self, program: &Program, nodes: Range<usize>, vector: usize) -> Vec<Logic> {
        nodes.map(|node| self.literal_value(program, Literal::of(node), vector)).collect()
    }

    #[inline]
    fn literal_value(&self, program: &Program, literal: Literal, vector: usize) -> Logic {
        let offset = vector - self.vectors.start;
        let waveform = self.literal_waveform(program, literal, offset / BLOCK);
        let is_set = |rail: u64| rail >> (offset % BLOCK) & 1 == 1;
        Logic::from_rails([is_set(waveform.ones), is_set(waveform.zeros)])
    }

    /// A net's values over the window's `block`-th 64 vectors.
    #[inline]
    pub fn waveform(&self, program: &Program, net: NetId, block: usize) -> Waveform {
        self.literal_waveform(program, program.net_literal(net), block)
    }

    #[inline]
    fn literal_waveform(&self, program: &Program, literal: Literal, block: usize) -> Waveform {
        let within = low_bits(self.vectors.len() - BLOCK * block);
        let block = &self.blocks[block];
        let rails = if literal.rail() < block.sources.len() { &block.sources } else { block.rails(program) };
        Waveform { ones: rails[literal.rail()] & within, zeros: rails[(!literal).rail()] & within }
    }

    /// Both rails of every node, over the window's `block`-th 64 vectors. Bits past the end mean nothing.
    pub fn rails(&self, program: &Program, block: usize) -> &[u64] {
        self.blocks[block].rails(program)
    }

    /// The vectors of the `block`-th 64 at which an X may reach an output or a flip-flop.
    pub fn unknown_vectors(&self, block: usize) -> u64 {
        self.blocks[block].unknown
    }

    /// Whether that is so at any of these vectors.
    pub fn has_unknown(&self, vectors: Range<usize>) -> bool {
        self.spans(vectors).any(|span| span.block.unknown & span.mask() != 0)
    }

    /// The same, for a kernel that ignores an output where the good circuit has X. One that is tied to X does not count.
    pub fn has_unknown_in_logic(&self, vectors: Range<usize>) -> bool {
        self.spans(vectors).any(|span| span.block.unknown_in_logic & span.mask() != 0)
    }

    /// Whether the escape screen has been through these vectors.
    pub fn is_screened(&self, vectors: Range<usize>) -> bool {
        self.spans(vectors).all(|span| span.block.escapes.get().is_some())
    }

    /// Whether a restart comes just before the vector, which may be the one past the window's end.
    pub fn restarts_at(&self, vector: usize) -> bool {
        self.restarts.binary_search(&vector).is_ok()
    }

    /// The first restart after the vector, or the end of the window.
    pub(crate) fn next_restart(&self, vector: usize) -> usize {
        let index = self.restarts.partition_point(|&restart| restart <= vector);
        self.restarts.get(index).copied().unwrap_or(self.vectors.end)
    }

    /// The memory of the inputs and flip-flops, from which the rest is worked out.
    pub fn recorded_bytes(&self) -> usize {
        let memories = |span: &Span<'_>| span.block.contents.len() / (span.bits.end + 1);
        self.spans(self.vectors()).map(|span| span.block.recorded_bytes(memories(&span))).sum()
    }

    /// Cuts some of its vectors at the edges between blocks.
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
}
