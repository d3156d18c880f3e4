//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that conflicts with no mark of one marking is neither
//! detected nor potential. Nor can one be observed after that marking's last conflict, once its state is good.
//!
//! The 64 segments of a stretch go back side by side. What each leaves at its start is given to the end of the one
//! before, and the pass is repeated until that adds nothing. A further mark on a known value is harmless, so marks that
//! are slow to settle are given to all earlier segments at once.

use std::sync::Arc;

use stuckat_core::Simd;

use super::conflicts::Conflicts;
use super::memories::{mark_contents, mark_writes};
use super::segments::Segments;
use super::sweep::{Sweep, SweepMemory};
use crate::good::{BLOCK, Trace};
use crate::program::{Program, Site};
use crate::simd::{Lanes, Vectorised, Word, dispatch};

/// If no more than one flip-flop in so many gets new marks from a pass, the next is likely to be the last.
const FEW_FLIP_FLOPS_IN: usize = 64;

const LONG_SEGMENT: usize = 64;

/// Finds, for each fault, the vector after which the test cannot observe it. Give it the test from last to first.
pub struct SupportScreen {
    program: Arc<Program>,
    simd: Simd,
    memory: SweepMemory,
    conflicts: Conflicts,
    /// The marks on each data input at the last vector of each segment.
    carried: Vec<Lanes>,
}

impl SupportScreen {
    /// A screen for those faults.
    pub fn new(program: &Arc<Program>, sites: impl Iterator<Item = Site>, simd: Simd) -> Self {
        let (conflicts, carried) = (Conflicts::new(program, sites), vec![Lanes::NONE; program.flip_flops]);
        Self { program: Arc::clone(program), simd, memory: SweepMemory::default(), conflicts, carried }
    }

    /// How many vectors to give it at once. Long segments need few passes, but it holds their sources twice.
    pub fn longest_stretch(&self) -> usize {
        const STRETCH_BYTES: usize = 16 << 20;
        const MOST_BLOCKS: usize = 512;
        BLOCK * (STRETCH_BYTES / (16 * self.program.source_count())).min(MOST_BLOCKS)
    }

    /// Whether earlier vectors could still change a result.
    pub fn is_open(&self) -> bool {
        self.conflicts.is_open()
    }

    /// If the fault has the good state at this vector or a later one, the rest of the test cannot observe it.
    /// It is 0 for a fault that the test cannot observe at all.
    pub fn observable_until(&self, site: Site) -> u32 {
        self.conflicts.observable_until(site)
    }

    /// Screens some windows that follow each other, and that end where those of the last call began.
    pub fn screen(&mut self, windows: &[Trace]) {
        dispatch(self.simd, ScreenStretch { screen: self, windows });
    }
}

struct ScreenStretch<'a> {
    screen: &'a mut SupportScreen,
    windows: &'a [Trace],
}

impl Vectorised for ScreenStretch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let SupportScreen { program, memory, conflicts, carried, .. } = self.screen;
        let (segments, mut sweep) = (Segments::new(self.windows), Sweep::new(program, memory));
        // Only the last pass needs its conflicts noted.
        let mut may_be_last = false;
        for pass in 1.. {
            sweep.flip_flop_and_data_marks().1.copy_from_slice(carried);
            for row in (0..segments.rows()).rev() {
                sweep.settle(segments.sources(row), segments.present[row]);
                mark_writes(program, &mut sweep);
                if may_be_last {
                    conflicts.pass_back::<W>(&mut sweep);
                } else {
                    sweep.pass_back::<W>(sweep.steps());
                }
                mark_contents(program, &mut sweep);
                let (flip_flops, data) = sweep.flip_flop_and_data_marks();
                for (data, flip_flop) in data.iter_mut().zip(flip_flops) {
                    *data = W::load(flip_flop).and(W::splat(segments.clocked[row])).lanes();
                }
                if may_be_last && [2, 8, 64].contains(&(segments.rows() - row)) {
                    conflicts.close_latest(&sweep, &segments);
                }
            }
            let first_state = &segments.sources(0)[2 * program.flip_flop_nodes().start..];
            let markable = first_state.chunks_exact(2).map(|rails| (rails[0] | rails[1]) & segments.clocked[0]);
            let widening = Widening::after(pass, segments.rows());
            let newly_marked = carry_back(sweep.flip_flop_and_data_marks().1, markable, carried, widening);
            if may_be_last && newly_marked == 0 {
                break;
            }
            // Long segments often settle at the second pass, however many marks the first one found.
            may_be_last = newly_marked <= program.flip_flops / FEW_FLIP_FLOPS_IN
                || widening >= Widening::AllMarkings
                || (pass == 1 && segments.rows() >= LONG_SEGMENT);
        }
        conflicts.end_stretch(&sweep, &segments);
        // The first segment's marks go to the last one of the stretch before.
        for (carried, left) in carried.iter_mut().zip(sweep.flip_flop_and_data_marks().1) {
            *carried = Lanes(left.0.map(|part| part << 63));
        }
    }
}

/// Where a new mark at the start of a segment goes, besides the end of the one before. Each step is less precise.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Widening {
    Nowhere,
    EarlierSegments,
    AllMarkings,
    Everywhere,
}

impl Widening {
    /// Short segments cut more paths, and a pass over them is cheap. So they get more passes at each step.
    fn after(pass: usize, rows: usize) -> Self {
        let last_passes = if rows >= LONG_SEGMENT { [1, 2, 8] } else { [1, 7, 12] };
        let steps = [Self::Nowhere, Self::EarlierSegments, Self::AllMarkings, Self::Everywhere];
        steps[last_passes.partition_point(|&last| last < pass)]
    }
}

/// Gives the marks that each segment left at its start to the one before it, and counts the flip-flops with new ones.
#[inline(always)]
fn carry_back(left: &[Lanes], markable: impl Iterator<Item = u64>, carried: &mut [Lanes], widening: Widening) -> usize {
    let mut newly_marked = 0;
    for ((left, markable), carried) in left.iter().zip(markable).zip(carried) {
        let mut new = Lanes(left.0.map(|part| part >> 1)) & !*carried;
        newly_marked += usize::from(!new.is_empty());
        if widening >= Widening::EarlierSegments {
            new = Lanes(new.0.map(|part| u64::MAX.checked_shr(part.leading_zeros()).unwrap_or(0)));
        }
        if widening >= Widening::AllMarkings {
            new = Lanes([new.0.iter().fold(0, |all, part| all | part); 8]);
        }
        if widening == Widening::Everywhere {
            new = Lanes::ALL;
        }
        *carried = *carried | new & Lanes([markable >> 1; 8]);
    }
    newly_marked
}
