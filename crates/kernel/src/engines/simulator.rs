//! What an engine offers to one thread.

use std::ops::Range;

use stuckat_core::Settings;

use super::standing::StandingGroup;
use crate::faults::LiveFault;
use crate::good::Trace;

/// Fewer faults than this are not worth a group of their own, even if a thread is idle.
const SMALLEST_GROUP: usize = 64;

/// The size that cuts the faults into as few like groups as will hold them and occupy the threads.
pub fn even_group_size(faults: usize, capacity: usize, threads: usize) -> usize {
    let groups = faults.div_ceil(capacity).max(threads.min(faults / SMALLEST_GROUP));
    faults.div_ceil(groups.max(1)).max(1)
}

/// Cuts a list of places into groups of that size.
pub fn cut_evenly(places: &[u32], capacity: usize, threads: usize) -> Vec<Vec<u32>> {
    places.chunks(even_group_size(places.len(), capacity, threads)).map(<[_]>::to_vec).collect()
}

/// What a simulator is made for.
#[derive(Clone, Copy, Debug)]
pub struct SimulatorOptions {
    /// The job's settings.
    pub settings: Settings,
    /// Whether every mismatch goes into its fault's syndrome.
    pub records_syndromes: bool,
    /// Whether some outputs are alarms.
    pub has_alarms: bool,
    /// Whether groups go through single vectors, though they are packed for whole rounds.
    pub goes_by_vector: bool,
    /// How many simulators share the machine's memory.
    pub threads: usize,
}

/// One thread's memory for an engine, on one program.
///
/// The vectors are cut into *rounds*. For each round the faults are packed into groups, and each group is simulated on
/// its own. A simulator keeps nothing of a group afterwards, so any simulator may take any group.
pub trait Simulator: Send {
    /// The end of the round with which `left` begins. `since` is the number of vectors that the faults have seen since
    /// they were last handed over.
    fn round_end(&self, trace: &Trace, left: Range<usize>, since: usize) -> usize;

    /// Packs the faults that need simulating in the round into groups, enough for that many threads. A fault goes by
    /// its place in `faults`, where neighbours in the circuit should be next to each other. Costly groups come last.
    fn pack(
        &mut self,
        trace: &Trace,
        round: Range<usize>,
        faults: &[Option<&mut LiveFault>],
        threads: usize,
    ) -> Vec<Vec<u32>>;

    /// Takes one group through a round, or through a part of one. The faults' states must be those just before it.
    fn run_group(&mut self, trace: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]);

    /// For a scheme that regroups at every vector: takes a group through the first vector of a round, and keeps it
    /// packed for the rest if that costs less than regrouping its faults would.
    fn run_first_vector(
        &mut self,
        trace: &Trace,
        round: Range<usize>,
        faults: &mut [&mut LiveFault],
    ) -> Option<Box<StandingGroup>> {
        self.run_group(trace, round.start..round.start + 1, faults);
        None
    }

    /// Ends the round of such a group, which has been taken up to that vector.
    fn unpack(
        &mut self,
        mut group: Box<StandingGroup>,
        trace: &Trace,
        next_vector: usize,
        faults: &mut [&mut LiveFault],
    ) {
        group.unpack(trace, next_vector, faults);
    }

    /// Works out what any group will need of these vectors. It is kept in the trace, for all threads.
    fn prepare(&mut self, trace: &Trace, vectors: Range<usize>);

    /// Counts of its work so far, which are summed over the threads.
    fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}
