//! Takes one group through a round, on events or on straight-line code, whichever is cheaper.

use std::ops::Range;
use std::sync::Arc;

use super::events::Events;
use super::straight::StraightLine;
use crate::faults::{LaneGroup, LiveFault, Observations};
use crate::good::{BLOCK, Span, Trace};
use crate::program::Program;
use crate::screen::excited;
use crate::simd::{Lanes, Vectorised, Word, transpose};

/// Which kernel simulates the groups. Tests and benchmarks force one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// PPSFP where it applies. Any other group starts on events, and changes to straight-line code if that pays.
    #[default]
    Adaptive,
    /// Events alone.
    Events,
    /// Straight-line code alone.
    StraightLine,
}

/// The memory of the two kernels, and the group that they are working on.
#[derive(Debug)]
pub(super) struct SequentialKernels {
    group: LaneGroup,
    events: Events,
    straight_line: Option<StraightLine>,
    /// What the next cone will probably need at least, going by the last ones. A cone that is given up is work lost.
    likely_cone: usize,
}

impl SequentialKernels {
    pub(super) fn new(program: &Arc<Program>, observations: Observations) -> Self {
        let group = LaneGroup::new(program, observations);
        Self { group, events: Events::new(program), straight_line: None, likely_cone: 0 }
    }
}

pub(super) struct RunGroup<'a, 'f> {
    pub(super) kernels: &'a mut SequentialKernels,
    pub(super) program: &'a Program,
    pub(super) strategy: Strategy,
    pub(super) trace: &'a Trace,
    /// There is no restart within them.
    pub(super) vectors: Range<usize>,
    pub(super) faults: &'a mut [&'f mut LiveFault],
}

impl Vectorised for RunGroup<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(mut self) {
        self.kernels.group.load(self.faults);
        if self.trace.has_unknown(self.vectors.clone()) || self.faults.iter().any(|fault| fault.has_unknown_state()) {
            self.simulate::<W, 2>();
        } else {
            self.simulate::<W, 1>();
        }
        if self.trace.restarts_at(self.vectors.end) {
            self.kernels.group.states.clear();
        }
        self.kernels.group.unload(self.faults);
    }
}

/// Where the events left off, and the largest cone for which straight-line code would be cheaper from there.
struct Changeover {
    vector: usize,
    largest_cone: usize,
}

impl RunGroup<'_, '_> {
    #[inline(always)]
    fn simulate<W: Word, const RAILS: usize>(&mut self) {
        let (program, trace, end) = (self.program, self.trace, self.vectors.end);
        let largest_cone = if self.strategy == Strategy::StraightLine { usize::MAX } else { 0 };
        let mut next = Changeover { vector: self.vectors.start, largest_cone };
        while next.vector < end {
            if next.largest_cone > 0 {
                let SequentialKernels { group, straight_line, likely_cone, .. } = self.kernels;
                let kernel = straight_line.get_or_insert_with(|| StraightLine::new(program));
                match kernel.compile(program, group, trace, self.vectors.clone(), next.largest_cone) {
                    Some(cone) => {
                        *likely_cone = cone / 2;
                        return kernel.run::<W, RAILS>(program, group, trace, next.vector..end);
                    }
                    None => *likely_cone = next.largest_cone.saturating_mul(2),
                }
            }
            self.kernels.events.begin::<RAILS>(&self.kernels.group);
            next = self.run_events::<W, RAILS>(next.vector);
            self.kernels.events.end::<RAILS>(&mut self.kernels.group);
        }
    }

    /// Runs events to the end of the round, or until compiling looks worth a try.
    #[inline(always)]
    fn run_events<W: Word, const RAILS: usize>(&mut self, from: usize) -> Changeover {
        // Groups differ, so the guess fades.
        self.kernels.likely_cone -= self.kernels.likely_cone / 16;
        let smallest_cone = self.kernels.likely_cone.max(self.kernels.group.sites.len());
        let mut evaluated = 0;
        let mut excitations = [Lanes::NONE; BLOCK];
        let mut escapes = [Lanes::NONE; BLOCK];
        for span in self.trace.spans(from..self.vectors.end) {
            let rails = span.block.rails(self.program);
            self.find_excited_lanes(&span, &mut excitations, &mut escapes);
            let SequentialKernels { group, events, .. } = self.kernels;
            for bit in span.bits.clone() {
                let vector = span.base + bit;
                // The escape screen holds only for a lane with the good state.
                let seeds = (escapes[bit] | (excitations[bit] & events.differing_lanes())) & *group.alive();
                if !(seeds | events.differing_lanes()).is_empty() {
                    evaluated += events.step::<W, RAILS>(group, (rails, bit), vector, seeds);
                }
                let largest_cone = break_even(evaluated / (vector + 1 - from), self.vectors.end - vector - 1);
                if self.strategy == Strategy::Adaptive && largest_cone > smallest_cone {
                    return Changeover { vector: vector + 1, largest_cone };
                }
            }
        }
        Changeover { vector: self.vectors.end, largest_cone: 0 }
    }

    /// For each vector of the span, the lanes whose fault is excited, and those in which it may also escape.
    #[inline(always)]
    fn find_excited_lanes(&self, span: &Span<'_>, excitations: &mut [Lanes; BLOCK], escapes: &mut [Lanes; BLOCK]) {
        let rails = span.block.rails(self.program);
        let node_escapes = span.block.escapes.get();
        for (lane, fault) in self.faults.iter().enumerate() {
            let excited = excited(self.program, rails, fault.site);
            excitations[lane % 64].0[lane / 64] = excited;
            escapes[lane % 64].0[lane / 64] = excited & node_escapes.map_or(u64::MAX, |all| all[fault.site.node()]);
        }
        transpose(excitations);
        transpose(escapes);
    }
}

/// The size of cone for which compiling and running costs as much as the events would.
#[inline(always)]
fn break_even(events_per_vector: usize, vectors_left: usize) -> usize {
    // Measured, in units of one straight-line operation.
    const EVENT_COST: usize = 9;
    const COMPILE_COST: usize = 15;
    events_per_vector * EVENT_COST * vectors_left / (COMPILE_COST + vectors_left)
}
