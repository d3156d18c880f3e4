//! Takes one group through a round, on events or on straight-line code, whichever is cheaper.

use std::ops::Range;
use std::sync::Arc;

use stuckat_core::Simd;

use super::costs::{Costs, Offer};
use super::events::{Events, GateGraph};
use super::simulator::SimulatorOptions;
use super::straight::{ConeTables, GroupCode, Order, RunCode, StraightLine};
use super::trial::Trial;
use super::work::Work;
use crate::faults::{LaneGroup, LiveFault, Observations};
use crate::good::{BLOCK, GoodVector, Span, Trace};
use crate::program::Program;
use crate::screen::excited;
use crate::simd::{Lanes, Vectorised, Word, dispatch, transpose};

/// Which kernel simulates the groups. Tests and benchmarks force one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// PPSFP where it applies. Any other group starts on events, and changes to straight-line code if that pays.
    #[default]
    Adaptive,
    /// Events alone.
    Events,
    /// Straight-line code alone, and that as machine code wherever there is any.
    StraightLine,
    /// The whole circuit's machine code alone, or events where there is none.
    WholeCircuit,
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
    pub(super) straight_line: StraightLine,
    code: GroupCode,
    pub(super) work: Work,
}

impl SequentialKernels {
    pub(super) fn new(program: &Arc<Program>, options: SimulatorOptions, strategy: Strategy) -> Self {
        Self {
            group: LaneGroup::new(
                program,
                Observations::new(options.settings.drop_detected, options.records_syndromes),
            ),
            events: Events::new(program),
            straight_line: StraightLine::new(program, options.settings.simd, strategy != Strategy::Adaptive),
            code: GroupCode::default(),
            work: Work::default(),
        }
    }
}

pub(super) struct RunGroup<'a, 'f> {
    pub(super) kernels: &'a mut SequentialKernels,
    pub(super) program: &'a Program,
    pub(super) strategy: Strategy,
    pub(super) simd: Simd,
    pub(super) trace: &'a Trace,
    /// There is no restart within them.
    pub(super) vectors: Range<usize>,
    pub(super) faults: &'a mut [&'f mut LiveFault],
    /// As in [`LaneGroup`].
    pub(super) may_assume_known: bool,
    /// Whether a flip-flop of some fault is X in one circuit only.
    pub(super) has_unknown_state: bool,
}

impl Vectorised for RunGroup<'_, '_> {
    /// The strays, which have not been through the round.
    type Output = Lanes;

    #[inline(always)]
    fn run<W: Word>(mut self) -> Lanes {
        self.kernels.group.load(self.faults);
        self.kernels.group.may_assume_known = self.may_assume_known;
        self.kernels.events.shares.clear();
        let has_unknown = self.has_unknown_state || self.trace.has_unknown_in_logic(self.vectors.clone());
        self.simulate::<W>(has_unknown);
        self.note_activity();
        self.kernels.group.end_round(self.program, self.trace.restarts_at(self.vectors.end));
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

/// Where the events left off, and what would be cheaper from there.
struct Changeover {
    vector: usize,
    offer: Offer,
    needs_two_rails: bool,
}

impl RunGroup<'_, '_> {
    #[inline(always)]
    fn simulate<W: Word>(&mut self, has_unknown: bool) {
        let offer = match self.strategy {
            Strategy::Adaptive | Strategy::Events => Offer::default(),
            Strategy::StraightLine => Offer { largest_cone: usize::MAX, has_whole_circuit: false },
            Strategy::WholeCircuit => Offer { largest_cone: 0, has_whole_circuit: true },
        };
        let needs_two_rails =
            self.has_unknown_state || self.faults.iter().any(|fault| fault.rounds_with_own_unknown > 0);
        let mut next = Changeover { vector: self.vectors.start, offer, needs_two_rails };
        while next.vector < self.vectors.end {
            let Changeover { vector, offer, needs_two_rails } = next;
            if self.run_as_code(offer, vector, has_unknown) {
                return;
            }
            let costs = self.kernels.straight_line.costs(self.program, has_unknown);
            next = if needs_two_rails {
                self.on_events::<W, 2>(vector, costs)
            } else {
                self.on_events::<W, 1>(vector, costs)
            };
        }
    }

    /// Takes the group from that vector to the end of the round on the code that is on offer, if that can be made.
    fn run_as_code(&mut self, offer: Offer, from: usize, has_unknown: bool) -> bool {
        let SequentialKernels { group, straight_line, code, work, .. } = self.kernels;
        let (program, trace, vectors) = (self.program, self.trace, from..self.vectors.end);
        let order =
            Order { program, group, trace, round: self.vectors.clone(), vectors_ahead: vectors.len(), has_unknown };
        let is_made = straight_line.make(&order, offer, code, work);
        if is_made {
            dispatch(self.simd, RunCode { code, program, group, trace, vectors, ports: None, gives_state: true });
        }
        is_made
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
    fn on_events<W: Word, const RAILS: usize>(&mut self, from: usize, costs: Costs) -> Changeover {
        self.kernels.events.begin::<W, RAILS>(&self.kernels.group);
        // Groups differ, so the guess fades.
        let likely_cone = &mut self.kernels.straight_line.likely_cone;
        *likely_cone -= *likely_cone / 16;
        let smallest_cone = (*likely_cone).max(self.kernels.group.sites.iter().len());
        let (end, has_memories) = (self.vectors.end, !self.program.memories.is_empty());
        let mut trial = Trial::new(from..end);
        let mut excitations = [Lanes::NONE; BLOCK];
        let mut escapes = [Lanes::NONE; BLOCK];
        for span in self.trace.spans(from..end) {
            let rails = span.block.rails(self.program);
            self.find_excited_lanes(&span, &mut excitations, &mut escapes);
            let SequentialKernels { group, events, work, .. } = self.kernels;
            if trial.remembers() {
                events.enter_block();
            }
            for bit in span.bits.clone() {
                let (vector, good) = (span.base + bit, GoodVector { rails, bit });
                let on_two_rails = Changeover { vector, offer: Offer::default(), needs_two_rails: true };
                if has_memories && events.read_memories::<W, RAILS>(self.program, group, (&span, good)).is_err() {
                    return on_two_rails;
                }
                // The escape screen holds only for a lane with the good state.
                let seeds = (escapes[bit] | (excitations[bit] & events.differing_lanes())) & *group.alive();
                let Ok(count) = events.step::<W, RAILS>(group, good, vector, seeds, trial.remembers()) else {
                    return on_two_rails;
                };
                if has_memories {
                    events.write_memories::<W, RAILS>(self.program, group, (&span, good));
                }
                work.events += count;
                let budget = trial.note(vector, count, events.differing_gates());
                // Straight-line code that assumes most nodes to be known spares the second rail.
                let budget = budget + if RAILS == 2 && group.may_assume_known { budget / 2 } else { 0 };
                let mut offer = costs.offer(budget, end - vector - 1);
                if offer.largest_cone <= smallest_cone {
                    offer.largest_cone = 0;
                }
                if self.strategy == Strategy::Adaptive && (offer.largest_cone > 0 || offer.has_whole_circuit) {
                    events.end::<RAILS>(group);
                    return Changeover { vector: vector + 1, offer, needs_two_rails: RAILS == 2 };
                }
            }
        }
        self.kernels.events.end::<RAILS>(&mut self.kernels.group);
        Changeover { vector: end, offer: Offer::default(), needs_two_rails: RAILS == 2 }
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
