//! Takes one group through a round, on events or on straight-line code, whichever is cheaper.

use std::ops::Range;
use std::sync::Arc;

use super::events::{Events, GateGraph};
use super::straight::{ConeTables, StraightLine};
use super::trial::Trial;
use super::work::Work;
use crate::faults::{LaneGroup, LiveFault, Observations};
use crate::good::{BLOCK, GoodVector, Span, Trace};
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

/// Makes the kernels' tables now, while a thread is idle, so that the first group need not wait for them.
pub fn prepare_tables(program: &Program) {
    GateGraph::of(program);
    ConeTables::of(program);
}

/// The memory of the two kernels, and the group that they are working on.
#[derive(Debug)]
pub(super) struct SequentialKernels {
    group: LaneGroup,
    events: Events,
    straight_line: Option<StraightLine>,
    /// What the next cone will probably need at least, going by the last ones. A cone that is given up is work lost.
    likely_cone: usize,
    pub(super) work: Work,
}

impl SequentialKernels {
    pub(super) fn new(program: &Arc<Program>, observations: Observations) -> Self {
        let group = LaneGroup::new(program, observations);
        Self { group, events: Events::new(program), straight_line: None, likely_cone: 0, work: Work::default() }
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
    /// As in [`LaneGroup`].
    pub(super) may_assume_known: bool,
}

impl Vectorised for RunGroup<'_, '_> {
    /// The strays, which have not been through the round.
    type Output = Lanes;

    #[inline(always)]
    fn run<W: Word>(mut self) -> Lanes {
        self.kernels.group.load(self.faults);
        self.kernels.group.may_assume_known = self.may_assume_known;
        let has_unknown =
            self.trace.has_unknown(self.vectors.clone()) || self.faults.iter().any(|fault| fault.has_unknown_state());
        self.kernels.events.shares.clear();
        self.simulate::<W>();
        self.note_activity();
        if self.trace.restarts_at(self.vectors.end) {
            self.kernels.group.states.clear();
        }
        if has_unknown {
            self.note_own_unknowns();
        }
        let SequentialKernels { group, work, .. } = self.kernels;
        group.unload(self.faults);
        work.group_vectors += self.vectors.len();
        work.fault_vectors += self.vectors.len() * self.faults.len();
        work.strays += group.strays.iter().count();
        group.strays
    }
}

/// Where the events left off, and the largest cone for which straight-line code would be cheaper from there.
struct Changeover {
    vector: usize,
    largest_cone: usize,
    needs_two_rails: bool,
}

impl RunGroup<'_, '_> {
    #[inline(always)]
    fn simulate<W: Word>(&mut self) {
        let (program, trace, end) = (self.program, self.trace, self.vectors.end);
        let largest_cone = if self.strategy == Strategy::StraightLine { usize::MAX } else { 0 };
        let needs_two_rails =
            self.faults.iter().any(|fault| fault.has_unknown_state() || fault.rounds_with_own_unknown > 0);
        let mut next = Changeover { vector: self.vectors.start, largest_cone, needs_two_rails };
        while next.vector < end {
            if next.largest_cone > 0 {
                let SequentialKernels { group, straight_line, likely_cone, work, .. } = self.kernels;
                let kernel = straight_line.get_or_insert_with(|| StraightLine::new(program));
                match kernel.compile(program, group, trace, self.vectors.clone(), next.largest_cone) {
                    Some(cone) => {
                        *likely_cone = cone / 2;
                        work.compiled_nodes += cone;
                        work.operations += kernel.operation_count() * (end - next.vector);
                        return kernel.run::<W>(program, group, trace, next.vector..end);
                    }
                    None => *likely_cone = next.largest_cone.saturating_mul(2),
                }
            }
            let Changeover { vector, needs_two_rails, .. } = next;
            next = if needs_two_rails { self.on_events::<W, 2>(vector) } else { self.on_events::<W, 1>(vector) };
        }
    }

    /// Tells each fault how busy it is. A short sample can miss a burst, so the old figure fades slowly.
    #[inline(always)]
    fn note_activity(&mut self) {
        for (lane, fault) in self.faults.iter_mut().enumerate() {
            let faded = fault.events_per_vector - fault.events_per_vector.div_ceil(4);
            fault.events_per_vector = faded.max(self.kernels.events.shares.events_per_vector(lane));
        }
    }

    /// Tells each fault whether to expect an X of its own in the next rounds.
    #[inline(always)]
    fn note_own_unknowns(&mut self) {
        // A stray's X may be gone by the end of the round, and is likely to come again.
        const ROUNDS_AFTER_STRAYING: u8 = 8;
        let Some(span) = self.trace.spans(self.vectors.clone()).next_back() else { return };
        let last = GoodVector { rails: span.block.rails(self.program), bit: span.bits.end - 1 };
        let group = &self.kernels.group;
        let mut ends_with_one = Lanes::NONE;
        for (flip_flop, &[one, zero]) in group.states.iter() {
            if last.is_known(self.program.data_nodes().start + flip_flop) {
                ends_with_one = ends_with_one | (one ^ zero);
            }
        }
        for (lane, fault) in self.faults.iter_mut().enumerate() {
            let expected = if group.strays.get(lane) { ROUNDS_AFTER_STRAYING } else { ends_with_one.get(lane).into() };
            fault.rounds_with_own_unknown = fault.rounds_with_own_unknown.saturating_sub(1).max(expected);
        }
    }

    /// Runs events to the end of the round, or until compiling looks worth a try.
    #[inline(always)]
    fn on_events<W: Word, const RAILS: usize>(&mut self, from: usize) -> Changeover {
        self.kernels.events.begin::<W, RAILS>(&self.kernels.group);
        // Groups differ, so the guess fades.
        self.kernels.likely_cone -= self.kernels.likely_cone / 16;
        let smallest_cone = self.kernels.likely_cone.max(self.kernels.group.sites.len());
        let end = self.vectors.end;
        let mut trial = Trial::new(from..end);
        self.kernels.events.remembers = trial.remembers();
        let mut excitations = [Lanes::NONE; BLOCK];
        let mut escapes = [Lanes::NONE; BLOCK];
        for span in self.trace.spans(from..end) {
            let rails = span.block.rails(self.program);
            self.find_excited_lanes(&span, &mut excitations, &mut escapes);
            let SequentialKernels { group, events, work, .. } = self.kernels;
            events.enter_block();
            for bit in span.bits.clone() {
                let vector = span.base + bit;
                // The escape screen holds only for a lane with the good state.
                let seeds = (escapes[bit] | (excitations[bit] & events.differing_lanes())) & *group.alive();
                let Ok(count) = events.step::<W, RAILS>(group, GoodVector { rails, bit }, vector, seeds) else {
                    return Changeover { vector, largest_cone: 0, needs_two_rails: true };
                };
                work.events += count;
                let largest_cone = trial.note(vector, count, events.differing_gates());
                events.remembers = trial.remembers();
                // Straight-line code that assumes most nodes to be known spares the second rail.
                let largest_cone =
                    largest_cone + if RAILS == 2 && group.may_assume_known { largest_cone / 2 } else { 0 };
                if self.strategy == Strategy::Adaptive && largest_cone > smallest_cone {
                    events.end::<RAILS>(group);
                    return Changeover { vector: vector + 1, largest_cone, needs_two_rails: RAILS == 2 };
                }
            }
        }
        self.kernels.events.end::<RAILS>(&mut self.kernels.group);
        Changeover { vector: end, largest_cone: 0, needs_two_rails: RAILS == 2 }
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
