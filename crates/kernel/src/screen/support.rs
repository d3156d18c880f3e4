//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that conflicts with no mark of one marking is neither
//! detected nor potential. Nor can one be observed after that marking's last conflict, once its state is good.
//!
//! A stretch is cut into parts for the threads, and the 64 segments of a part go back side by side.
//! What each leaves at its start is given to the end of the one
//! before, and the pass is repeated until that adds nothing. A further mark on a known value is harmless, so marks that
//! are slow to settle are given to all earlier segments at once.

use std::sync::Arc;

use stuckat_core::Simd;

use super::conflicts::Conflicts;
use super::support_part::SupportPart;
use crate::good::BLOCK;
use crate::program::{Program, Site};
use crate::simd::Lanes;

/// If no more than one flip-flop in so many gets new marks from a pass, the next is likely to be the last.
const FEW_FLIP_FLOPS_IN: usize = 64;

const BLOCKS_IN_LONG_STRETCH: usize = 64;

/// Finds, for each fault, the vector after which the test cannot observe it. Give it the test from last to first.
pub struct SupportScreen {
    program: Arc<Program>,
    simd: Simd,
    conflicts: Conflicts,
    /// The marks that the later stretches put on each data input, in the last segment.
    carried: Vec<Lanes>,
    /// The passes that the stretch in hand has had.
    passes: usize,
    /// Whether the present one notes its conflicts, which only the last needs to.
    may_be_last: bool,
}

impl SupportScreen {
    /// A screen for those faults.
    pub fn new(program: &Arc<Program>, sites: impl Iterator<Item = Site>, simd: Simd) -> Self {
        let (conflicts, carried) = (Conflicts::new(program, sites), vec![Lanes::NONE; program.flip_flops]);
        Self { program: Arc::clone(program), simd, conflicts, carried, passes: 0, may_be_last: false }
    }

    /// How many vectors to put in a stretch of so many parts. Long segments need few passes, but it holds their
    /// sources twice.
    pub fn longest_stretch(program: &Program, parts: usize) -> usize {
        const PART_BYTES: usize = 16 << 20;
        const MOST_BLOCKS: usize = 512;
        BLOCK * (parts * PART_BYTES / (16 * program.source_count())).min(MOST_BLOCKS)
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

    /// Begins the first pass over a stretch that ends where the last one began, and gives its parts in order of time.
    pub fn begin_stretch(&mut self, parts: usize) -> Vec<SupportPart> {
        (self.passes, self.may_be_last) = (0, false);
        let new_part = |_| SupportPart::new(&self.program, self.simd, self.conflicts.of_new_part());
        let mut parts: Vec<_> = (0..parts).map(new_part).collect();
        parts.last_mut().into_iter().for_each(|last| last.carried.clone_from(&self.carried));
        parts
    }

    /// Ends a pass that every part is through. Gives true if that ends the stretch, and else begins the next pass.
    pub fn end_pass(&mut self, parts: &mut [SupportPart]) -> bool {
        self.passes += 1;
        let is_long = parts.iter().map(|part| part.segments().rows()).sum::<usize>() >= BLOCKS_IN_LONG_STRETCH;
        let widening = Widening::after(self.passes, is_long);
        let mut handovers = vec![Handover::default(); self.program.flip_flops];
        for part in parts.iter_mut().rev() {
            let left = part.marks_left();
            for ((handover, carried), (left, markable)) in handovers.iter_mut().zip(&mut part.carried).zip(left) {
                let before = *carried;
                handover.carry_back(left, markable, carried, widening);
                part.has_new_marks |= *carried != before;
            }
        }
        let newly_marked = handovers.iter().filter(|handover| !handover.new.is_empty()).count();
        if self.may_be_last && newly_marked == 0 {
            parts
                .iter()
                .rev()
                .for_each(|part| self.conflicts.add_part(&self.program, &part.conflicts, part.segments()));
            self.conflicts.end_stretch();
            self.carried = handovers.iter().map(|handover| handover.marks).collect();
            return true;
        }
        // Long segments often settle at the second pass, however many marks the first one found.
        self.may_be_last = newly_marked <= self.program.flip_flops / FEW_FLIP_FLOPS_IN
            || widening >= Widening::AllMarkings
            || (self.passes == 1 && is_long);
        parts.iter_mut().for_each(|part| part.begin_pass(self.may_be_last));
        false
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
    fn after(pass: usize, is_long: bool) -> Self {
        let last_passes = if is_long { [1, 2, 8] } else { [1, 7, 12] };
        let steps = [Self::Nowhere, Self::EarlierSegments, Self::AllMarkings, Self::Everywhere];
        steps[last_passes.partition_point(|&last| last < pass)]
    }
}

/// What the later parts of a stretch give to the one before them, for one flip-flop.
#[derive(Clone, Copy, Default)]
struct Handover {
    /// The marks at the start of the next part, in the place of the last segment, and whether it can have any.
    marks: Lanes,
    markable: u64,
    /// All of each marking in which some later segment has got a new mark.
    new: Lanes,
}

impl Handover {
    /// Gives the marks that each segment of a part left at its start to the segment before it.
    fn carry_back(&mut self, left: Lanes, markable: u64, carried: &mut Lanes, widening: Widening) {
        let unwidened = (Lanes(left.0.map(|marking| marking >> 1)) | self.marks) & !*carried;
        let mut new = unwidened;
        if widening >= Widening::EarlierSegments {
            new = Lanes(new.0.map(|marking| u64::MAX.checked_shr(marking.leading_zeros()).unwrap_or(0))) | self.new;
        }
        if widening >= Widening::AllMarkings {
            new = Lanes([new.0.iter().fold(0, |all, marking| all | marking); 8]);
        }
        if widening == Widening::Everywhere {
            new = Lanes::ALL;
        }
        *carried = *carried | new & Lanes([markable >> 1 | self.markable; 8]);
        self.marks = Lanes(left.0.map(|marking| marking << 63));
        self.markable = markable << 63;
        self.new = self.new | Lanes(unwidened.0.map(|marking| u64::from(marking != 0).wrapping_neg()));
    }
}
