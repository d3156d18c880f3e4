//! Cuts a run of vectors into rounds. Faults are dropped and grouped anew between rounds.

use std::ops::Range;

use crate::live::LiveFault;
use crate::loan::Loan;
use crate::simulator::Simulator;
use crate::trace::{BLOCK, Trace};

const SHORTEST_ROUND: usize = 8;
const LONGEST_ROUND: usize = 256;

/// Some faults on their way through some of a trace's vectors.
pub struct Rounds<'a, 'f> {
    trace: &'a Trace,
    first: usize,
    left: Range<usize>,
    /// A fault that is on loan leaves its place empty.
    live: Vec<Option<&'f mut LiveFault>>,
}

impl<'a, 'f> Rounds<'a, 'f> {
    /// The faults' states must be those just before the first of the vectors.
    pub fn new(trace: &'a Trace, vectors: Range<usize>, faults: impl IntoIterator<Item = &'f mut LiveFault>) -> Self {
        Self { trace, first: vectors.start, left: vectors, live: faults.into_iter().map(Some).collect() }
    }

    /// The next round, which the caller must then simulate; or `None` if no vector or no fault is left.
    ///
    /// `keep` sees each fault with the round's first vector, and may drop it. Every loan must be back by now.
    pub fn next(
        &mut self,
        simulator: &Simulator<'_>,
        mut keep: impl FnMut(&LiveFault, usize) -> bool,
    ) -> Option<Range<usize>> {
        let (from, before) = (self.left.start, self.live.len());
        self.live.retain(|fault| {
            let fault = fault.as_deref().expect("a fault is still on loan");
            keep(fault, from) && !simulator.is_finished(fault, from)
        });
        let round = from..self.round_end(simulator);
        simulator.advance_progress((before - self.live.len()) * self.left.len() + self.live.len() * round.len());
        self.left.start = round.end;
        (!round.is_empty() && !self.live.is_empty()).then_some(round)
    }

    fn round_end(&self, simulator: &Simulator<'_>) -> usize {
        let (from, origin) = (self.left.start, self.trace.vectors().start);
        let up_to = |length: usize| self.left.end.min(origin + (from - origin + 1).next_multiple_of(length));
        if simulator.suits_patterns(self.trace, from..up_to(8 * BLOCK)) {
            return up_to(8 * BLOCK);
        }
        // Most faults fall early, so the first rounds are short.
        let length = ((from - self.first) / 2 + 1).next_power_of_two().clamp(SHORTEST_ROUND, LONGEST_ROUND);
        up_to(length).min(self.trace.next_restart(from))
    }

    /// Packs the faults that are active in the round into groups, enough for that many threads.
    pub fn lend(&mut self, simulator: &mut Simulator<'_>, round: Range<usize>, threads: usize) -> Vec<Loan<'f>> {
        let [active, apart] = simulator.active(self.trace, round, self.live.iter().flatten().map(|fault| &**fault));
        let group = |places: &[u32]| Loan::of(&mut self.live, places);
        let groups = active.chunks(Simulator::group_size(active.len(), threads));
        groups.chain(apart.chunks(Simulator::GROUP)).map(group).collect()
    }

    /// Ends one of its loans.
    pub fn take_back(&mut self, loan: Loan<'f>) {
        loan.repay(&mut self.live);
    }

    pub(crate) fn trace(&self) -> &'a Trace {
        self.trace
    }

    pub(crate) fn faults(&mut self) -> Vec<&mut LiveFault> {
        self.live.iter_mut().flatten().map(|fault| &mut **fault).collect()
    }
}
