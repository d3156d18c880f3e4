//! The escape screen: at which vectors can a fault with a good state reach an output or a flip-flop at all?
//!
//! Every known output and every data input is marked, and the marks go back to the sources within the vector. A fault
//! on a node that one of the eight markings leaves out changes none of them, so it needs no simulation at that vector.

use std::ops::Range;

use stuckat_core::{Settings, Simd};

use super::sweep::{Sweep, SweepMemory};
use crate::good::{Block, Trace};
use crate::program::{Program, Site};
use crate::simd::{Lanes, Vectorised, Word, dispatch};

/// The vectors of a block at which a fault may change its node, if the rest of the circuit is good.
#[inline(always)]
pub(crate) fn excited(program: &Program, rails: &[u64], site: Site) -> u64 {
    let [first, second] = program.masking_literals(site.node(), site.effect);
    !(rails[first.rail()] | rails[second.rail()])
}

/// One thread's memory for the escape screen. The results are kept in the trace, where all threads share them.
#[derive(Debug)]
pub struct EscapeScreen {
    settings: Settings,
    memory: SweepMemory,
}

impl EscapeScreen {
    /// If the settings turn the screens off, it lets every fault through that is excited.
    pub fn new(settings: Settings) -> Self {
        Self { settings, memory: SweepMemory::default() }
    }

    /// Screens the vectors, unless some thread has already.
    pub fn activity<'t>(&mut self, program: &'t Program, trace: &'t Trace, vectors: Range<usize>) -> Activity<'t> {
        let blocks = trace.spans(vectors).map(|span| {
            let escapes =
                self.settings.screen.then(|| escapes(program, span.block, &mut self.memory, self.settings.simd));
            ScreenedBlock { rails: span.block.rails(program), escapes, within: span.mask() }
        });
        Activity { program, blocks: blocks.collect() }
    }
}

struct ScreenedBlock<'t> {
    rails: &'t [u64],
    escapes: Option<&'t [u64]>,
    within: u64,
}

/// What the escape screen says about some vectors.
pub struct Activity<'t> {
    program: &'t Program,
    blocks: Vec<ScreenedBlock<'t>>,
}

impl Activity<'_> {
    /// Whether a fault that has the good state may change an output or a flip-flop at one of the vectors.
    #[inline]
    pub fn may_escape(&self, site: Site) -> bool {
        self.blocks.iter().any(|block| self.escapes_in(block, site) != 0)
    }

    /// The number of vectors at which it may.
    pub(crate) fn escapes(&self, site: Site) -> usize {
        self.blocks.iter().map(|block| self.escapes_in(block, site).count_ones() as usize).sum()
    }

    #[inline]
    fn escapes_in(&self, block: &ScreenedBlock<'_>, site: Site) -> u64 {
        let escapes = block.escapes.map_or(u64::MAX, |escapes| escapes[site.node()]);
        excited(self.program, block.rails, site) & escapes & block.within
    }
}

/// The block's escapes, which are worked out if they are not there yet.
fn escapes<'t>(program: &Program, block: &'t Block, memory: &mut SweepMemory, simd: Simd) -> &'t [u64] {
    block.escapes.get_or_init(|| dispatch(simd, FindEscapes { program, block, memory }))
}

struct FindEscapes<'a> {
    program: &'a Program,
    block: &'a Block,
    memory: &'a mut SweepMemory,
}

impl Vectorised for FindEscapes<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<W: Word>(self) -> Vec<u64> {
        let mut sweep = Sweep::new(self.program, self.memory);
        sweep.settle(&self.block.sources, u64::MAX);
        sweep.flip_flop_and_data_marks().1.fill(Lanes::ALL);
        let mut escapes = vec![0; self.program.nodes.len()];
        for chunk in sweep.chunks() {
            sweep.pass_back::<W>(chunk.clone());
            for step in chunk {
                escapes[sweep.node(step)] = sweep.marks::<W>(step).in_all_parts();
            }
        }
        escapes
    }
}
