//! Some windows of a stretch, which one thread at a time takes through the support screen's passes.

use std::sync::Arc;

use stuckat_core::Simd;

use super::conflicts::PartConflicts;
use super::memories::{mark_contents, mark_writes};
use super::segments::Segments;
use super::sweep::{Sweep, SweepMemory};
use crate::good::Trace;
use crate::program::Program;
use crate::simd::{Lanes, Vectorised, Word, dispatch, with_simd};

/// Some windows of a stretch.
///
/// [`SupportScreen::begin_stretch`](super::SupportScreen::begin_stretch) makes them.
pub struct SupportPart {
    program: Arc<Program>,
    simd: Simd,
    memory: SweepMemory,
    pub(super) conflicts: PartConflicts,
    segments: Option<Segments>,
    /// The marks on each data input at the last vector of each segment.
    pub(super) carried: Vec<Lanes>,
    /// Whether those have grown since its last pass.
    pub(super) has_new_marks: bool,
    rows_done: usize,
    notes_conflicts: bool,
}

impl SupportPart {
    pub(super) fn new(program: &Arc<Program>, simd: Simd, conflicts: PartConflicts) -> Self {
        Self {
            program: Arc::clone(program),
            simd,
            memory: SweepMemory::default(),
            conflicts,
            segments: None,
            carried: vec![Lanes::NONE; program.flip_flops],
            has_new_marks: false,
            rows_done: 0,
            notes_conflicts: false,
        }
    }

    /// Whether it has been given its windows.
    pub fn has_windows(&self) -> bool {
        self.segments.is_some()
    }

    /// Gives it windows that follow each other. All but the last of a stretch must be whole blocks.
    pub fn take_windows(&mut self, windows: &[Arc<Trace>]) {
        self.segments = Some(with_simd(
            self.simd,
            #[inline(always)]
            || Segments::new(windows),
        ));
    }

    /// Whether it is through the present pass.
    pub fn has_ended_pass(&self) -> bool {
        self.segments.as_ref().is_some_and(|segments| self.rows_done == segments.rows())
    }

    /// Goes on with the pass, for up to so many times the work of one sweep over the circuit.
    pub fn go_on(&mut self, sweeps: usize) {
        dispatch(self.simd, PassRows { part: self, rows: sweeps });
    }

    /// A pass that would find nothing new is left out.
    pub(super) fn begin_pass(&mut self, notes_conflicts: bool) {
        if std::mem::take(&mut self.has_new_marks) || (notes_conflicts && !self.notes_conflicts) {
            (self.rows_done, self.notes_conflicts) = (0, notes_conflicts);
        }
    }

    pub(super) fn segments(&self) -> &Segments {
        self.segments.as_ref().expect("a part gets its windows first")
    }

    /// For each flip-flop, the marks that a pass left at the start of each segment, and where it can have any there.
    pub(super) fn marks_left(&mut self) -> Vec<(Lanes, u64)> {
        let segments = self.segments.as_ref().expect("a part gets its windows first");
        let first_state = &segments.sources(0)[2 * self.program.flip_flop_nodes().start..];
        let markable = first_state.chunks_exact(2).map(|rails| (rails[0] | rails[1]) & segments.clocked[0]);
        let mut sweep = Sweep::new(&self.program, &mut self.memory);
        sweep.flip_flop_and_data_marks().1.iter().copied().zip(markable).collect()
    }
}

struct PassRows<'a> {
    part: &'a mut SupportPart,
    rows: usize,
}

impl Vectorised for PassRows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let SupportPart { program, memory, conflicts, segments, carried, rows_done, notes_conflicts, .. } = self.part;
        let segments = segments.as_ref().expect("a part gets its windows first");
        let mut sweep = Sweep::new(program, memory);
        if *rows_done == 0 {
            sweep.flip_flop_and_data_marks().1.copy_from_slice(carried);
        }
        for row in (0..segments.rows() - *rows_done).rev().take(self.rows) {
            sweep.settle(segments.sources(row), segments.present[row]);
            mark_writes(program, &mut sweep);
            if *notes_conflicts {
                conflicts.pass_back::<W>(&mut sweep);
            } else {
                sweep.pass_back::<W>(sweep.steps());
            }
            mark_contents(program, &mut sweep);
            let (flip_flops, data) = sweep.flip_flop_and_data_marks();
            for (data, flip_flop) in data.iter_mut().zip(flip_flops) {
                *data = W::load(flip_flop).and(W::splat(segments.clocked[row])).lanes();
            }
            *rows_done += 1;
            if *notes_conflicts && [2, 8, 64].contains(rows_done) {
                conflicts.close_latest(segments);
            }
        }
    }
}
