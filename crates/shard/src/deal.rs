//! Cuts a list of faults into fair shares.

use std::ops::Range;

use stuckat_run::Job;

use crate::walk::fault_order;

/// Runs for each part, if the parts are final. More are fairer, and fewer pack better.
pub(crate) const FINAL_RUNS: usize = 32;
/// The same for parts that can be evened out later.
pub(crate) const PASSING_RUNS: usize = 2;

/// Knows where each fault of a job sits in the walk of its circuit.
#[derive(Clone, Debug)]
pub(crate) struct Dealer {
    places: Vec<usize>,
}

impl Dealer {
    pub(crate) fn new(job: &Job<'_>) -> Self {
        let mut places = vec![0; job.faults().len()];
        fault_order(job).into_iter().enumerate().for_each(|(place, fault)| places[fault] = place);
        Self { places }
    }

    /// Puts faults, given by their places in the job's list, in an order from which stretches can be cut.
    pub(crate) fn shuffle(&self, mut faults: Vec<usize>, runs: usize) -> Vec<usize> {
        faults.sort_unstable_by_key(|&fault| self.places[fault]);
        shuffle_runs(&faults, runs)
    }

    /// A share for each weight, in proportion to it.
    pub(crate) fn deal(&self, faults: Vec<usize>, weights: &[usize], runs_each: usize) -> Vec<Vec<usize>> {
        let (faults, total) = (self.shuffle(faults, weights.len() * runs_each), weights.iter().sum());
        let mut before = 0;
        let take = |&weight| {
            before += weight;
            faults[stretch(faults.len(), before - weight..before, total)].to_vec()
        };
        weights.iter().map(take).collect()
    }
}

/// Neighbours in the circuit pack well but cost alike. So they stay together in runs, and the runs are shuffled such
/// that any few in a row come from all over the circuit.
///
/// This and [`stretch`] decide which shard of format 1 has a fault, so what they give is part of the file formats.
pub(crate) fn shuffle_runs(faults: &[usize], runs: usize) -> Vec<usize> {
    let mut runs: Vec<(u64, &[usize])> = (0..).zip(faults.chunks(faults.len().div_ceil(runs).max(1))).collect();
    runs.sort_unstable_by_key(|(number, _)| number.reverse_bits());
    runs.into_iter().flat_map(|(_, run)| run).copied().collect()
}

/// What some of `count` equal parts of `0..len` cover.
pub(crate) fn stretch(len: usize, parts: Range<usize>, count: usize) -> Range<usize> {
    let edge = |part: usize| (len as u128 * part as u128).div_ceil(count as u128) as usize;
    edge(parts.start)..edge(parts.end)
}
