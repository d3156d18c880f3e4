//! Groups that stay packed and compiled while a scheme takes them through a round one vector at a time.

use std::ops::Range;
use std::sync::Arc;

use stuckat_core::Simd;

use super::straight::{GroupCode, Order, Ports, RunCode, StraightLine};
use super::work::Work;
use crate::faults::{LaneGroup, LaneStates, LiveFault, Observations};
use crate::good::Trace;
use crate::program::{Program, Site};
use crate::simd::{Lanes, dispatch};

/// A group with its code, and its state in that code's slots. Any thread may take it through its next vector.
#[derive(Debug)]
pub struct StandingGroup {
    program: Arc<Program>,
    simd: Simd,
    pub(super) group: LaneGroup,
    pub(super) code: GroupCode,
}

impl StandingGroup {
    pub(super) fn new(program: &Arc<Program>, simd: Simd, observations: Observations) -> Self {
        let (group, code) = (LaneGroup::new(program, observations), GroupCode::default());
        Self { program: Arc::clone(program), simd, group, code }
    }

    fn run(&mut self, trace: &Trace, vectors: Range<usize>, ports: Option<Ports<'_>>) {
        let Self { program, simd, group, code } = self;
        if !group.alive().is_empty() {
            let gives_state = vectors.is_empty();
            dispatch(*simd, RunCode { code, program, group, trace, vectors, ports, gives_state });
        }
    }

    /// Simulates the next vector of its round.
    pub fn step(&mut self, trace: &Trace, vector: usize, ports: Option<Ports<'_>>) {
        self.run(trace, vector..vector + 1, ports);
    }

    /// How its flip-flops differ before the next vector.
    pub fn states(&mut self, trace: &Trace) -> &LaneStates {
        let nowhere = trace.vectors().start;
        self.run(trace, nowhere..nowhere, None);
        &self.group.states
    }

    /// Gives every lane the good state. It may then go on at any later vector of its round.
    pub fn rest(&mut self) {
        self.group.states.clear();
        self.code.last_vector = None;
    }

    /// Gives the faults with which it was made their statuses, and their states before that vector.
    pub(super) fn unpack(&mut self, trace: &Trace, next_vector: usize, faults: &mut [&mut LiveFault]) {
        self.states(trace);
        self.group.end_round(&self.program, trace.restarts_at(next_vector));
        self.group.unload(faults);
    }
}

/// The faulty circuits of a group, as one [part](Program::part) of the program sees them.
#[derive(Debug)]
pub struct PartOfGroup<'a> {
    /// Each lane's site, which is nowhere if its fault is in another part.
    pub sites: &'a [Site],
    /// The flip-flops that differ, each with its flipped lanes.
    pub states: &'a [(u32, [Lanes; 2])],
    /// As in [`Ports`].
    pub imports: &'a [(u32, u32)],
    /// Whether any lane may have an X, in any part.
    pub has_unknown: bool,
}

/// One thread's memory for making the standing groups of one part.
#[derive(Debug)]
pub struct PartCompiler {
    program: Arc<Program>,
    simd: Simd,
    straight_line: StraightLine,
    spare: Vec<StandingGroup>,
    work: Work,
}

impl PartCompiler {
    /// A compiler for that part.
    pub fn new(program: &Arc<Program>, simd: Simd) -> Self {
        let straight_line = StraightLine::new(program, simd, false);
        Self { program: Arc::clone(program), simd, straight_line, spare: Vec::new(), work: Work::default() }
    }

    /// Makes the cheapest code that takes the group from that vector to the end of the part's trace.
    pub fn compile(
        &mut self,
        faults: &PartOfGroup<'_>,
        trace: &Trace,
        round: Range<usize>,
        from: usize,
    ) -> StandingGroup {
        let new = || StandingGroup::new(&self.program, self.simd, Observations::new(false, false));
        let mut standing = self.spare.pop().unwrap_or_else(new);
        let (StandingGroup { group, code, .. }, has_unknown) = (&mut standing, faults.has_unknown);
        group.load_sites(faults.sites.iter().copied());
        group.observations.alive = Lanes::first(faults.sites.len());
        group.may_assume_known = !has_unknown;
        group.states.clear();
        faults.states.iter().for_each(|&(flip_flop, flips)| group.states.push(flip_flop as usize, flips));
        // The code must follow whatever may come in. The first step overwrites these.
        faults.imports.iter().for_each(|&(flip_flop, _)| group.states.push(flip_flop as usize, [Lanes::ALL; 2]));

        let vectors_ahead = round.end - from;
        let order = Order { program: &self.program, group, trace, round, vectors_ahead, has_unknown };
        let offer = |maker: &StraightLine| maker.costs(order.program, has_unknown).cheapest_code(vectors_ahead);
        // It fails only once, if machine code is refused.
        loop {
            let offer = offer(&self.straight_line);
            if self.straight_line.make(&order, offer, code, &mut self.work) {
                break;
            }
        }
        self.work.group_vectors += vectors_ahead;
        standing
    }

    /// Takes a group that is done with, to use its memory again.
    pub fn recycle(&mut self, group: StandingGroup) {
        self.spare.push(group);
    }

    /// The memory of the part's tables, and of the values of as many groups as it has held at once.
    pub fn bytes(&self) -> usize {
        let values = self.spare.iter().map(|standing| standing.code.slot_bytes());
        size_of_val(&self.program.nodes[..]) + values.sum::<usize>()
    }

    /// Counts of its work so far.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.work.statistics()
    }
}
