//! Upsets enter a run at their own vectors, as faults with no site and one flip-flop that differs.
//!
//! Those of one vector go together to the end of its block, and there join the faults that the scheme has. Any that
//! have the same state by then are one class from there on, as are all the upsets of a register that is held.

use std::cmp::Reverse;
use std::ops::Range;

use stuckat_core::RunError;
use stuckat_kernel::engines::WaveMachine;
use stuckat_kernel::faults::{LiveFault, Observations};
use stuckat_kernel::good::Trace;
use stuckat_netlist::{MemoryArray, NetId, Sightings};

use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::window::Window;

/// The vectors after which new upsets join the others.
const BLOCK: usize = 32;

#[derive(Default)]
pub(super) struct Upsets {
    /// The places in the job's list of those that have not struck yet, with the next one last.
    waiting: Vec<u32>,
    /// Each upset that has joined a class, with the member that it follows. That may follow a later one.
    pub(super) followers: Vec<(u32, u32)>,
    /// For the wave kernel: the good circuit, and the vector that it stands before.
    scout: Option<(WaveMachine, usize)>,
}

impl Upsets {
    pub(super) fn replace(&mut self, job: &Job<'_>, mut waiting: Vec<u32>) {
        waiting.sort_by_key(|&index| Reverse(job.strikes()[index as usize]));
        (self.waiting, self.followers) = (waiting, Vec::new());
    }

    pub(super) fn waiting(&self) -> impl ExactSizeIterator<Item = usize> {
        self.waiting.iter().map(|&index| index as usize)
    }

    /// The vector at which the next one strikes.
    pub(super) fn next_strike(&self, job: &Job<'_>) -> Option<usize> {
        self.waiting.last().map(|&index| job.strikes()[index as usize] as usize)
    }

    /// The vector before which a window must end.
    pub(super) fn end_of_block(&self, job: &Job<'_>) -> usize {
        self.next_strike(job).map_or(usize::MAX, |vector| (vector + 1).next_multiple_of(BLOCK))
    }

    /// Takes out those that strike before that vector. They have the good state, and are in order of time.
    fn take_due(&mut self, job: &Job<'_>, lowered: &LoweredJob<'_>, end: usize) -> Vec<LiveFault> {
        let first = self.waiting.partition_point(|&index| job.strikes()[index as usize] as usize >= end);
        self.waiting.drain(first..).rev().map(|index| lowered.live_fault(index as usize, Sightings::NONE)).collect()
    }

    /// The upsets of the wave kernel that strike within the vectors, as they stand before the first.
    pub(super) fn due_in_waves(
        &mut self,
        job: &Job<'_>,
        lowered: &LoweredJob<'_>,
        vectors: Range<usize>,
    ) -> Vec<LiveFault> {
        if lowered.is_plain() || self.next_strike(job).is_none_or(|vector| vector >= vectors.end) {
            return Vec::new();
        }
        let engine = lowered.wave_engine();
        let new_scout = || {
            let observations = Observations::new(true, false);
            (WaveMachine::new(&engine.program, &engine.stimulus, job.settings().simd, observations), 0)
        };
        let (mut scout, next) = self.scout.take().filter(|&(_, next)| next <= vectors.start).unwrap_or_else(new_scout);
        (next..vectors.start).for_each(|vector| scout.run_vector(vector, |_, _, _| {}));
        let mut faults = self.take_due(job, lowered, vectors.end);
        let strikes: Vec<_> = faults.iter().map(|fault| strike_of(job, fault)).collect();
        scout.arm(faults.iter_mut().zip(strikes), vectors.start);
        self.scout = Some((scout, vectors.start));
        faults
    }

    /// The upsets that strike at that vector of the trace, as they stand before it.
    pub(super) fn due_now(
        &mut self,
        job: &Job<'_>,
        lowered: &LoweredJob<'_>,
        trace: &Trace,
        vector: usize,
    ) -> Vec<LiveFault> {
        let mut faults = self.take_due(job, lowered, vector + 1);
        faults.iter_mut().for_each(|fault| fault.strike(lowered.program(), trace, strike_of(job, fault).0, vector));
        faults
    }

    /// Takes the upsets that strike within the window to its end, on its threads.
    pub(super) fn launch(&mut self, window: &Window<'_>) -> Result<Vec<LiveFault>, RunError> {
        let (job, end) = (window.job(), window.vectors().end);
        let mut faults = self.take_due(job, window.lowered(), end);
        let strike = |fault: &LiveFault| strike_of(job, fault).1;
        let mut cohorts: Vec<_> = faults.chunk_by_mut(|a, b| strike(a) == strike(b)).collect();
        if cohorts.is_empty() {
            return Ok(faults);
        }
        window.for_each(&mut cohorts, |worker, cohort| {
            let vector = strike(&cohort[0]);
            for fault in cohort.iter_mut() {
                fault.strike(window.program(), window.trace(), strike_of(job, fault).0, vector);
            }
            worker.advance(vector..end, &mut **cohort);
        })?;
        Ok(faults)
    }

    /// Keeps one of each class of faults that nothing can tell apart any more. Those in like states become neighbours.
    pub(super) fn merge_classes(&mut self, faults: &mut Vec<LiveFault>) {
        faults.sort_by(|a, b| a.state().cmp(b.state()));
        let progress = |fault: &LiveFault| (fault.next_vector(), fault.status(), fault.sightings());
        faults.dedup_by(|fault, leader| {
            let is_alike = fault.has_state_of(leader) && progress(fault) == progress(leader);
            self.followers.extend(is_alike.then_some((fault.index() as u32, leader.index() as u32)));
            is_alike
        });
    }

    /// Gives each follower what its leader has.
    pub(super) fn share<T: Clone>(&self, by_index: &mut [T]) {
        for &(follower, leader) in self.followers.iter().rev() {
            by_index[follower as usize] = by_index[leader as usize].clone();
        }
    }
}

/// At the end of the test, an upset is not latent for differing only in the flip-flops that stand for a memory's ports.
pub(super) fn forget_ports(job: &Job<'_>, lowered: &LoweredJob<'_>, faults: &mut [LiveFault]) {
    let memories = job.circuit().memories();
    for fault in faults.iter_mut().filter(|fault| !memories.is_empty() && fault.next_vector() == job.test().len()) {
        // In waves, the second half of a state is the good circuit's.
        let own_bits = lowered.state_bits(fault.site()) / if fault.site().is_in_waves() { 2 } else { 1 };
        if fault.flipped_flip_flops().all(|(bit, _)| bit >= own_bits || MemoryArray::any_owns(memories, bit)) {
            fault.clear_state();
        }
    }
}

fn strike_of(job: &Job<'_>, fault: &LiveFault) -> (NetId, usize) {
    (job.circuit().net_of(job.faults()[fault.index()].line), job.strikes()[fault.index()] as usize)
}
