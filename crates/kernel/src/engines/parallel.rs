//! The parallel engine: packs the faults that matter in a round 512 to a word, and picks a kernel for each group.

use std::ops::Range;
use std::sync::Arc;

use super::adaptive::{RunGroup, SequentialKernels, Strategy};
use super::packing::pack;
use super::ppsfp::{GoodWords, Ppsfp, RunPpsfp};
use super::simulator::{Simulator, SimulatorOptions, cut_evenly};
use super::standing::StandingGroup;
use super::straight::Order;
use super::trial::FRESH_EVENT_COST;
use crate::faults::{LiveFault, Observations};
use crate::good::Trace;
use crate::program::Program;
use crate::screen::EscapeScreen;
use crate::simd::{Lanes, dispatch};

const SHORTEST_ROUND: usize = 16;
const USUAL_ROUND: usize = 256;

/// After so many vectors few faults fall in a round, and a longer one spreads the cost of compiling.
const LONG_TEST: usize = 2048;
const LONGEST_ROUND: usize = 512;

/// Packing a fault for one vector and unpacking it, in the [unit](super::costs) of all other costs.
const REGROUPING_COST: usize = 60;

/// One thread's memory for the parallel engine.
#[derive(Debug)]
pub struct ParallelSimulator {
    program: Arc<Program>,
    options: SimulatorOptions,
    strategy: Strategy,
    escape_screen: EscapeScreen,
    // A kernel's memory is made when it is first needed.
    sequential: Option<SequentialKernels>,
    ppsfp: Option<Ppsfp>,
    #[expect(clippy::vec_box, reason = "schemes pass them around in their boxes")]
    spare_standing: Vec<Box<StandingGroup>>,
}

impl ParallelSimulator {
    /// A simulator for that program.
    pub fn new(program: &Arc<Program>, options: SimulatorOptions, strategy: Strategy) -> Self {
        let escape_screen = EscapeScreen::new(options.settings);
        Self {
            program: Arc::clone(program),
            options,
            strategy,
            escape_screen,
            sequential: None,
            ppsfp: None,
            spare_standing: Vec::new(),
        }
    }

    /// PPSFP takes up to a word of vectors without X, on a circuit without state, and does not tell outputs apart.
    /// It evaluates the whole circuit, which a single vector does not repay.
    fn suits_ppsfp(&self, trace: &Trace, vectors: Range<usize>) -> bool {
        self.program.flip_flops == 0
            && self.strategy == Strategy::Adaptive
            && !self.options.records_syndromes
            && !self.options.has_alarms
            && !self.options.goes_by_vector
            && vectors.len() > 1
            && trace.spans(vectors.clone()).count() <= Ppsfp::BLOCKS
            && !trace.has_unknown(vectors)
    }
}

impl Simulator for ParallelSimulator {
    fn round_end(&self, trace: &Trace, left: Range<usize>, since: usize) -> usize {
        // Rounds end at multiples of their length, so that they cover whole blocks of the trace.
        let origin = trace.vectors().start;
        let end_for = |length: usize| left.end.min(origin + (left.start - origin + 1).next_multiple_of(length));
        if self.suits_ppsfp(trace, left.start..end_for(Lanes::COUNT)) {
            return end_for(Lanes::COUNT);
        }
        // Most faults fall early, so the first rounds are short.
        let length = (since / 2 + 1).next_power_of_two().clamp(SHORTEST_ROUND, USUAL_ROUND);
        let length = if since < LONG_TEST { length } else { LONGEST_ROUND };
        end_for(length).min(trace.next_restart(left.start))
    }

    fn pack(
        &mut self,
        trace: &Trace,
        round: Range<usize>,
        faults: &[Option<&mut LiveFault>],
        threads: usize,
    ) -> Vec<Vec<u32>> {
        if self.suits_ppsfp(trace, round.clone()) {
            // Its lanes hold vectors, so a group may have any number of faults.
            return cut_evenly(&(0..faults.len() as u32).collect::<Vec<_>>(), usize::MAX, threads);
        }
        let activity = self.escape_screen.activity(&self.program, trace, round.clone());
        let is_active =
            |(_, fault): &(u32, &&mut LiveFault)| !fault.has_good_state() || activity.may_escape(fault.site);
        let active = (0..).zip(faults.iter().flatten()).filter(is_active);
        pack(active.map(|(place, fault)| (place, &**fault)), trace.has_unknown_in_logic(round), threads)
    }

    fn run_group(&mut self, trace: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]) {
        let Self { ref program, options, strategy, .. } = *self;
        if self.suits_ppsfp(trace, round.clone()) {
            let kernel = self.ppsfp.get_or_insert_with(|| Ppsfp::new(program));
            let good = &GoodWords::of(program, trace, round.clone(), options.settings.simd);
            return dispatch(options.settings.simd, RunPpsfp { kernel, program, good, trace, vectors: round, faults });
        }
        assert!(faults.len() <= Lanes::COUNT, "too many faults for one group");
        assert!(round.end <= trace.next_restart(round.start), "a restart within a round");
        let kernels = self.sequential.get_or_insert_with(|| SequentialKernels::new(program, options, strategy));
        let any_unknown_state = |faults: &[&mut LiveFault]| faults.iter().any(|fault| fault.has_unknown_state());
        let (has_unknown, has_unknown_state) = (trace.has_unknown_in_logic(round.clone()), any_unknown_state(faults));
        let expects_known = if options.records_syndromes || !has_unknown {
            !has_unknown && !has_unknown_state
        } else {
            faults.iter().all(|fault| fault.rounds_with_own_unknown == 0)
        };
        let mut run = |faults: &mut [&mut LiveFault], may_assume_known, has_unknown_state| {
            let (vectors, simd) = (round.clone(), options.settings.simd);
            let group = RunGroup {
                kernels,
                program,
                strategy,
                simd,
                trace,
                vectors,
                faults,
                may_assume_known,
                has_unknown_state,
            };
            dispatch(simd, group)
        };
        let strays = run(faults, expects_known, has_unknown_state);
        if !strays.is_empty() {
            let strays = faults.iter_mut().enumerate().filter(|&(lane, _)| strays.get(lane));
            let mut strays: Vec<_> = strays.map(|(_, fault)| &mut **fault).collect();
            let has_unknown_state = has_unknown_state && any_unknown_state(&strays);
            run(&mut strays, false, has_unknown_state);
        }
    }

    fn run_first_vector(
        &mut self,
        trace: &Trace,
        round: Range<usize>,
        faults: &mut [&mut LiveFault],
    ) -> Option<Box<StandingGroup>> {
        let events_so_far = |simulator: &Self| simulator.sequential.as_ref().map_or(0, |kernels| kernels.work.events);
        let (before, rest) = (events_so_far(self), round.start + 1..round.end);
        self.run_group(trace, round.start..rest.start, faults);
        let events = events_so_far(self) - before;
        let Self { program, options, escape_screen, spare_standing, .. } = self;
        let SequentialKernels { straight_line, work, .. } = self.sequential.as_mut().filter(|_| !rest.is_empty())?;

        let activity = escape_screen.activity(program, trace, rest.clone());
        let active_vectors =
            |fault: &&mut LiveFault| if fault.has_good_state() { activity.escapes(fault.site) } else { rest.len() };
        let budget =
            FRESH_EVENT_COST * events * rest.len() + REGROUPING_COST * faults.iter().map(active_vectors).sum::<usize>();
        let has_unknown =
            trace.has_unknown_in_logic(round.clone()) || faults.iter().any(|fault| fault.has_unknown_state());
        let offer = straight_line.costs(program, has_unknown).offer(budget, rest.len());

        let observations = Observations::new(options.settings.drop_detected, options.records_syndromes);
        let new = || Box::new(StandingGroup::new(program, options.settings.simd, observations));
        let mut standing = spare_standing.pop().unwrap_or_else(new);
        let StandingGroup { group, code, .. } = &mut *standing;
        group.load(faults);
        // A stray could not go back, so nothing is assumed that could fail.
        group.may_assume_known = !has_unknown;
        let order = Order { program, group, trace, round, vectors_ahead: rest.len(), has_unknown };
        if !straight_line.make(&order, offer, code, work) {
            spare_standing.push(standing);
            return None;
        }
        work.group_vectors += rest.len();
        work.fault_vectors += rest.len() * faults.len();
        Some(standing)
    }

    fn unpack(
        &mut self,
        mut group: Box<StandingGroup>,
        trace: &Trace,
        next_vector: usize,
        faults: &mut [&mut LiveFault],
    ) {
        group.unpack(trace, next_vector, faults);
        self.spare_standing.push(group);
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.sequential.as_ref().map_or_else(Vec::new, |kernels| kernels.work.statistics())
    }

    fn prepare(&mut self, trace: &Trace, vectors: Range<usize>) {
        // PPSFP reads only the inputs of a trace.
        if self.program.flip_flops > 0 {
            self.escape_screen.activity(&self.program, trace, vectors);
        }
    }
}
