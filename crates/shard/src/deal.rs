//! Cuts a list of faults into fair shares.

use std::ops::Range;

use stuckat_core::Job;
use stuckat_netlist::{Line, Reader};

/// Runs for each part, if the parts are final. More are fairer, and fewer pack better.
pub(crate) const FINAL_RUNS: usize = 8;
/// The same for parts that can be evened out later.
pub(crate) const PASSING_RUNS: usize = 2;

/// Knows where each fault of a job sits in the circuit's order.
#[derive(Clone, Debug)]
pub(crate) struct Dealer {
    places: Vec<u32>,
}

impl Dealer {
    pub(crate) fn new(job: &Job<'_>) -> Self {
        let circuit = job.circuit();
        let mut places = vec![0; circuit.net_count()];
        (0u32..).zip(circuit.order()).for_each(|(place, net)| places[net.index()] = place);
        let net = |line| match line {
            Line::Branch(Reader::Pin { gate, .. }) => gate,
            line => circuit.net_of(line),
        };
        Self { places: job.faults().iter().map(|fault| places[net(fault.line).index()]).collect() }
    }

    /// Puts faults, given by their places in the job's list, in an order from which stretches can be cut.
    ///
    /// Neighbours in the circuit pack well but cost alike. So they stay together in runs, and the runs are shuffled
    /// such that any few in a row come from all over the circuit.
    pub(crate) fn shuffle(&self, mut faults: Vec<usize>, runs: usize) -> Vec<usize> {
        faults.sort_unstable_by_key(|&fault| (self.places[fault], fault));
        let length = faults.len().div_ceil(runs).max(1);
        let mut runs: Vec<(usize, &[usize])> = faults.chunks(length).enumerate().collect();
        runs.sort_unstable_by_key(|(number, _)| number.reverse_bits());
        runs.into_iter().flat_map(|(_, run)| run).copied().collect()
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

/// What some of `count` equal parts of `0..len` cover.
pub(crate) fn stretch(len: usize, parts: Range<usize>, count: usize) -> Range<usize> {
    let edge = |part: usize| (len as u128 * part as u128).div_ceil(count as u128) as usize;
    edge(parts.start)..edge(parts.end)
}
