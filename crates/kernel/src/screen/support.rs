//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that conflicts with no mark of one marking is neither
//! detected nor potential. Nor can one be observed after that marking's last conflict, once its state is good.
//!
//! The marks from two sets of outputs are the union of each set's. So other threads can *pre-mark* earlier vectors from
//! their own outputs, and only what the later vectors add to that has to be spread in order.

use std::ops::Range;

use super::marker::Marker;
use crate::bits::ones;
use crate::good::Trace;
use crate::program::{Effect, Program, Site};
use crate::simd::{Lanes, Vectorised, Word};

/// A node with a fault that some marking has had no conflict with yet.
#[derive(Clone, Copy)]
struct OpenNode {
    node: u32,
    /// As [`Marker::conflicts`] gives them. An effect that no fault has counts as being in conflict with all.
    conflicts: u32,
}

/// The screen's state as it goes through a test from the last vector to the first.
pub(super) struct BackwardPass {
    /// As in [`Marker::mark`].
    carried: Vec<Lanes>,
    /// In the order of the nodes, and so of the marks in memory.
    open_nodes: Vec<OpenNode>,
    /// For each node and effect, the end of the block in which the last of the markings came into conflict with it.
    observable_until: Vec<[u32; Effect::ALL.len()]>,
}

impl BackwardPass {
    pub(super) fn new(program: &Program, sites: impl Iterator<Item = Site>) -> Self {
        let nodes = 0..program.nodes.len() as u32;
        let mut open_nodes: Vec<_> = nodes.map(|node| OpenNode { node, conflicts: u32::MAX }).collect();
        sites.for_each(|site| open_nodes[site.node()].conflicts &= !(0xff << (8 * site.effect as u32)));
        open_nodes.retain(|open| open.conflicts != u32::MAX);
        Self {
            carried: vec![Lanes::NONE; program.flip_flops],
            open_nodes,
            observable_until: vec![[0; Effect::ALL.len()]; program.nodes.len()],
        }
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open_nodes.is_empty()
    }

    pub(super) fn observable_until(&self, site: Site) -> u32 {
        self.observable_until[site.node()][site.effect as usize]
    }
}

/// The top bit of each byte that has all of its bits set.
#[inline(always)]
fn full_bytes(bytes: u32) -> u32 {
    ((bytes & 0x7f7f_7f7f) + 0x0101_0101) & bytes & 0x8080_8080
}

/// A part of a block's marks: those from its own outputs, and from the later blocks that were pre-marked with it.
pub(super) struct PreMarked {
    data_marks: Vec<Lanes>,
    carried: Vec<Lanes>,
    /// For each node, as [`Marker::conflicts`] gives them.
    conflicts: Vec<u32>,
}

/// Pre-marks whole blocks of a trace, the last first.
pub(super) struct PreMarkBlocks<'a> {
    pub(super) program: &'a Program,
    pub(super) marker: &'a mut Marker,
    pub(super) trace: &'a Trace,
    pub(super) vectors: Range<usize>,
}

impl Vectorised for PreMarkBlocks<'_> {
    type Output = Vec<PreMarked>;

    #[inline(always)]
    fn run<W: Word>(self) -> Vec<PreMarked> {
        let Self { program, marker, trace, vectors } = self;
        let mut carried = vec![Lanes::NONE; program.flip_flops];
        let mut blocks = Vec::new();
        for span in trace.spans(vectors).rev() {
            marker.mark::<W>(trace, &span, &mut carried, None);
            let rails = span.block.rails(program);
            let mut conflicts = vec![0; program.nodes.len()];
            for (node, conflicts) in conflicts.iter_mut().enumerate() {
                *conflicts = marker.conflicts::<W>(rails, node);
            }
            blocks.push(PreMarked { data_marks: marker.data_marks().to_vec(), carried: carried.clone(), conflicts });
        }
        blocks
    }
}

/// Takes the backward pass through whole blocks of a trace.
pub(super) struct ScreenBlocks<'a> {
    pub(super) program: &'a Program,
    pub(super) pass: &'a mut BackwardPass,
    pub(super) marker: &'a mut Marker,
    pub(super) trace: &'a Trace,
    pub(super) vectors: Range<usize>,
    /// One for each block, the last first, or none at all.
    pub(super) pre_marked: &'a [PreMarked],
}

impl Vectorised for ScreenBlocks<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { program, pass, marker, trace, vectors, pre_marked } = self;
        let BackwardPass { carried, open_nodes, observable_until } = pass;
        for (index, span) in trace.spans(vectors).rev().enumerate() {
            let pre_marked = pre_marked.get(index);
            let is_complete = |block: &PreMarked| {
                carried.iter().zip(&block.data_marks).all(|(&carried, &old)| (carried & !old).is_empty())
            };
            let has_new_marks = !pre_marked.is_some_and(is_complete);
            if has_new_marks {
                marker.mark::<W>(trace, &span, carried, pre_marked.map(|block| &block.data_marks[..]));
            }
            for (carried, &old) in carried.iter_mut().zip(pre_marked.map_or(&[][..], |block| &block.carried)) {
                *carried = if has_new_marks { *carried | old } else { old };
            }

            let rails = span.block.rails(program);
            let mut still_open = 0;
            for at in 0..open_nodes.len() {
                let OpenNode { node, conflicts: before } = open_nodes[at];
                let new = if has_new_marks { marker.conflicts::<W>(rails, node as usize) } else { 0 };
                let conflicts = before | new | pre_marked.map_or(0, |block| block.conflicts[node as usize]);
                for effect in ones(u64::from(full_bytes(conflicts) ^ full_bytes(before))).map(|bit| bit / 8) {
                    observable_until[node as usize][effect] = (span.base + span.bits.end) as u32;
                }
                open_nodes[still_open] = OpenNode { node, conflicts };
                still_open += usize::from(conflicts != u32::MAX);
            }
            open_nodes.truncate(still_open);
        }
    }
}
