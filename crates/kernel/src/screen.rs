//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that no mark of some part meets is neither detected nor
//! potential, and neither is one that has a good state once that part's marks are behind it.
//!
//! Marks from two sources are the union of each one's. So other threads can draft the earlier vectors from their own
//! outputs, and only what the later vectors add to that has to be spread in order.

use std::ops::Range;

use crate::bits::ones;
use crate::marker::Marker;
use crate::program::{Program, Site};
use crate::simd::{Lanes, Vectorised, Word};
use crate::trace::Trace;

/// A node with a fault that some part's marks have not met yet.
#[derive(Clone, Copy)]
struct Pending {
    node: u32,
    /// A byte for each effect, with the parts that have met it. One that no fault has counts as met by all.
    met_by: u32,
}

/// Takes a test's vectors from the last to the first.
pub(crate) struct Screen<'a> {
    program: &'a Program,
    /// As in [`Marker::mark`].
    carried: Vec<Lanes>,
    /// In the order of the nodes, and so of the marks in memory.
    pending: Vec<Pending>,
    /// For each node and effect, a vector from which on that fault cannot show if its state is good.
    horizons: Vec<[u32; 4]>,
}

impl<'a> Screen<'a> {
    pub(crate) fn new(program: &'a Program, sites: &[Site]) -> Self {
        let nodes = 0..program.nodes.len() as u32;
        let mut pending: Vec<_> = nodes.map(|node| Pending { node, met_by: u32::MAX }).collect();
        sites.iter().for_each(|site| pending[site.node as usize].met_by &= !(0xff << (8 * site.effect as u32)));
        pending.retain(|pending| pending.met_by != u32::MAX);
        Self {
            program,
            carried: vec![Lanes::NONE; program.flip_flops],
            pending,
            horizons: vec![[0; 4]; program.nodes.len()],
        }
    }

    /// Whether earlier windows could still change a horizon.
    pub(crate) fn is_open(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The horizon of one of its faults, which is 0 if the test cannot show the fault.
    pub(crate) fn horizon(&self, site: Site) -> u32 {
        self.horizons[site.node as usize][site.effect as usize]
    }
}

/// The top bit of each byte that has all of its bits.
#[inline(always)]
fn full_bytes(bytes: u32) -> u32 {
    ((bytes & 0x7f7f_7f7f) + 0x0101_0101) & bytes & 0x8080_8080
}

/// Some of a block's marks: all that its own outputs give, and those of the blocks that were drafted with it.
pub(crate) struct Draft {
    data_marks: Vec<Lanes>,
    carried: Vec<Lanes>,
    /// For each node, as [`Pending::met_by`].
    met_by: Vec<u32>,
}

/// Drafts whole blocks of a trace, the last first.
pub(crate) struct DraftBlocks<'a, 'p> {
    pub(crate) program: &'p Program,
    pub(crate) marker: &'a mut Marker<'p>,
    pub(crate) trace: &'a Trace,
    pub(crate) vectors: Range<usize>,
}

impl Vectorised for DraftBlocks<'_, '_> {
    type Output = Vec<Draft>;

    #[inline(always)]
    fn run<W: Word>(self) -> Vec<Draft> {
        let Self { program, marker, trace, vectors } = self;
        let (mut carried, mut drafts) = (vec![Lanes::NONE; program.flip_flops], Vec::new());
        for span in trace.spans(vectors).rev() {
            marker.mark::<W>(trace, &span, &mut carried, None);
            let (rails, mut met_by) = (span.block.rails(program), vec![0; program.nodes.len()]);
            for (node, met_by) in met_by.iter_mut().enumerate() {
                *met_by = marker.meet::<W>(rails, node);
            }
            drafts.push(Draft { data_marks: marker.data_marks().to_vec(), carried: carried.clone(), met_by });
        }
        drafts
    }
}

/// Carries a screen's marks back through whole blocks of a trace. `drafts` has one for each, the last first, or none.
pub(crate) struct ScreenBlocks<'a, 'p> {
    pub(crate) screen: &'a mut Screen<'p>,
    pub(crate) marker: &'a mut Marker<'p>,
    pub(crate) trace: &'a Trace,
    pub(crate) vectors: Range<usize>,
    pub(crate) drafts: &'a [Draft],
}

impl Vectorised for ScreenBlocks<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let (Screen { program, carried, pending, horizons }, marker) = (self.screen, self.marker);
        for (index, span) in self.trace.spans(self.vectors).rev().enumerate() {
            let (draft, rails) = (self.drafts.get(index), span.block.rails(program));
            let adds_nothing = |draft: &Draft| {
                carried.iter().zip(&draft.data_marks).all(|(&carried, &old)| (carried & !old).is_empty())
            };
            let has_marks = !draft.is_some_and(adds_nothing);
            if has_marks {
                marker.mark::<W>(self.trace, &span, carried, draft.map(|draft| &draft.data_marks[..]));
            }
            for (carried, &drafted) in carried.iter_mut().zip(draft.map_or(&[][..], |draft| &draft.carried)) {
                *carried = if has_marks { *carried | drafted } else { drafted };
            }
            let mut kept = 0;
            for at in 0..pending.len() {
                let Pending { node, met_by: before } = pending[at];
                let met = if has_marks { marker.meet::<W>(rails, node as usize) } else { 0 };
                let met_by = before | met | draft.map_or(0, |draft| draft.met_by[node as usize]);
                for effect in ones(u64::from(full_bytes(met_by) ^ full_bytes(before))).map(|bit| bit / 8) {
                    horizons[node as usize][effect] = (span.base + span.bits.end) as u32;
                }
                pending[kept] = Pending { node, met_by };
                kept += usize::from(met_by != u32::MAX);
            }
            pending.truncate(kept);
        }
    }
}
