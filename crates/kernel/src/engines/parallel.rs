//! The parallel engine: packs the faults that matter in a round 512 to a word, and picks a kernel for each group.

use std::ops::Range;
use std::sync::Arc;

use super::adaptive::{RunGroup, SequentialKernels, Strategy};
use super::ppsfp::{Ppsfp, RunPpsfp};
use super::simulator::{Simulator, SimulatorOptions, cut_evenly};
use crate::faults::{LiveFault, Observations};
use crate::good::Trace;
use crate::program::Program;
use crate::screen::EscapeScreen;
use crate::simd::{Lanes, dispatch};

const SHORTEST_ROUND: usize = 8;
const LONGEST_ROUND: usize = 256;

/// A fault that differs in this many flip-flops is likely to disturb much of the circuit.
const FLOODING_FLIP_FLOPS: usize = 8;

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
}

impl ParallelSimulator {
    /// A simulator for that program.
    pub fn new(program: &Arc<Program>, options: SimulatorOptions, strategy: Strategy) -> Self {
        let escape_screen = EscapeScreen::new(options.settings);
        Self { program: Arc::clone(program), options, strategy, escape_screen, sequential: None, ppsfp: None }
    }

    /// PPSFP takes up to a word of vectors without X, on a circuit without state, and finds only first detections.
    /// It evaluates the whole circuit, which a single vector does not repay.
    fn suits_ppsfp(&self, trace: &Trace, vectors: Range<usize>) -> bool {
        self.program.flip_flops == 0
            && self.strategy == Strategy::Adaptive
            && !self.options.records_syndromes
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
        let length = (since / 2 + 1).next_power_of_two().clamp(SHORTEST_ROUND, LONGEST_ROUND);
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
        // A fault that floods the circuit, or that needs two rails, would slow down a whole group of quiet ones.
        let activity = self.escape_screen.activity(&self.program, trace, round.clone());
        let good_is_binary = !trace.has_unknown(round);
        let (mut quiet, mut flooding, mut dual_rail) = (Vec::new(), Vec::new(), Vec::new());
        for (place, fault) in (0..).zip(faults.iter().flatten()) {
            if fault.has_good_state() && !activity.may_escape(fault.site) {
                continue;
            }
            if good_is_binary && fault.has_unknown_state() {
                dual_rail.push(place);
            } else if fault.differing_flip_flops() >= FLOODING_FLIP_FLOPS {
                flooding.push(place);
            } else {
                quiet.push(place);
            }
        }
        // A few dual-rail faults cost little on a narrow word of their own, where they keep no others on two rails.
        let fill_several_groups = quiet.len() + flooding.len() + dual_rail.len() > Lanes::COUNT;
        if fill_several_groups && (1..=Lanes::COUNT / 2).contains(&dual_rail.len()) {
            let mut groups = cut_evenly(&[quiet, flooding].concat(), Lanes::COUNT, threads);
            groups.push(dual_rail);
            groups
        } else {
            cut_evenly(&[quiet, flooding, dual_rail].concat(), Lanes::COUNT, threads)
        }
    }

    fn run_group(&mut self, trace: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]) {
        let Self { ref program, options, strategy, .. } = *self;
        if self.suits_ppsfp(trace, round.clone()) {
            let kernel = self.ppsfp.get_or_insert_with(|| Ppsfp::new(program));
            return dispatch(options.settings.simd, RunPpsfp { kernel, program, trace, vectors: round, faults });
        }
        assert!(faults.len() <= Lanes::COUNT, "too many faults for one group");
        assert!(round.end <= trace.next_restart(round.start), "a restart within a round");
        let kernels = self.sequential.get_or_insert_with(|| {
            SequentialKernels::new(
                program,
                Observations::new(options.settings.drop_detected, options.records_syndromes),
            )
        });
        dispatch(options.settings.simd, RunGroup { kernels, program, strategy, trace, vectors: round, faults });
    }

    fn prepare(&mut self, trace: &Trace, vectors: Range<usize>) {
        // PPSFP reads only the inputs of a trace.
        if self.program.flip_flops > 0 {
            self.escape_screen.activity(&self.program, trace, vectors);
        }
    }
}
