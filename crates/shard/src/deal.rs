//! An order of the faults in which every stretch is a fair share of the work.

use std::ops::Range;

use stuckat_core::Job;
use stuckat_netlist::{Line, Reader};

const RUNS_PER_PART: usize = 8;

/// Puts some of a job's faults, given by their places in its list, in the order to cut into about `parts` parts.
///
/// Neighbours in the circuit pack well but cost alike. So they stay together in runs, and the runs are shuffled such
/// that any few in a row come from all over the circuit.
pub fn deal(job: &Job<'_>, mut faults: Vec<usize>, parts: usize) -> Vec<usize> {
    let circuit = job.circuit();
    let mut places = vec![0; circuit.net_count()];
    (0u32..).zip(circuit.order()).for_each(|(place, net)| places[net.index()] = place);
    faults.sort_by_cached_key(|&index| match job.faults()[index].line {
        Line::Branch(Reader::Pin { gate, .. }) => places[gate.index()],
        line => places[circuit.net_of(line).index()],
    });
    let length = faults.len().div_ceil(parts.max(1).saturating_mul(RUNS_PER_PART)).max(1);
    let mut runs: Vec<(usize, &[usize])> = faults.chunks(length).enumerate().collect();
    runs.sort_unstable_by_key(|(number, _)| number.reverse_bits());
    runs.into_iter().flat_map(|(_, run)| run).copied().collect()
}

/// Part `index`, counted from 0, of `0..len` cut into `count` parts of like size.
pub fn share(len: usize, index: usize, count: usize) -> Range<usize> {
    let edge = |index: usize| (len as u128 * index as u128).div_ceil(count as u128) as usize;
    edge(index)..edge(index + 1)
}
