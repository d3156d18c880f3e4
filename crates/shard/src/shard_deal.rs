//! Which shard has a fault. What these functions give is part of the file formats, so neither may ever change.

use std::cmp::Reverse;
use std::collections::VecDeque;

use stuckat_netlist::{Circuit, Driver, Line, Reader};
use stuckat_run::Job;

use crate::deal::{shuffle_runs, stretch};
use crate::walk::fault_order;

/// The places in the job's list of the faults of one of `count` shards, counted from 0, as format 1 deals them.
pub(crate) fn in_long_runs(job: &Job<'_>, shard: usize, count: usize) -> Vec<usize> {
    const RUNS_PER_SHARD: usize = 8;
    let shuffled = shuffle_runs(&fault_order(job), count.saturating_mul(RUNS_PER_SHARD));
    shuffled[stretch(shuffled.len(), shard..shard + 1, count)].to_vec()
}

/// The same for format 2. Short runs of neighbours are sorted by their estimated cost, and dealt forwards and
/// backwards in turn. So each shard has as many faults as another, as many of each cost, and some of every region.
pub(crate) fn by_cost(job: &Job<'_>, shard: usize, count: usize) -> Vec<usize> {
    const RUNS_PER_SHARD: usize = 64;
    const LONGEST_RUN: usize = 64;
    let (order, depths) = (fault_order(job), sequential_depths(job.circuit()));
    // A fault costs for as long as it escapes, and it does so the longer the further it is from an output.
    let cost = |&row: &usize| match job.faults()[row].line {
        Line::Net(net) | Line::Branch(Reader::Pin { gate: net, .. }) => {
            depths[net.index()].map_or(0, |depth| depth + 1)
        }
        Line::Branch(Reader::Output(_)) => 1,
    };
    let run = (order.len() / count.saturating_mul(RUNS_PER_SHARD)).clamp(1, LONGEST_RUN);
    let mut runs: Vec<&[usize]> = order.chunks(run).collect();
    runs.sort_by_cached_key(|run| Reverse(run.iter().map(cost).sum::<u64>()));
    let hands = runs.chunks(count).enumerate();
    let own = hands.filter_map(|(turn, hand)| hand.get(if turn % 2 == 0 { shard } else { count - 1 - shard }));
    own.flat_map(|run| run.iter().copied()).collect()
}

/// For each net, the fewest flip-flops on a path from it to an output, if there is such a path.
fn sequential_depths(circuit: &Circuit) -> Vec<Option<u64>> {
    let mut depths = vec![None; circuit.net_count()];
    let mut queue: VecDeque<_> = circuit.outputs().iter().map(|&net| (net, 0)).collect();
    while let Some((net, depth)) = queue.pop_front() {
        if depths[net.index()].is_some() {
            continue;
        }
        depths[net.index()] = Some(depth);
        if circuit.driver(net) == Driver::FlipFlop {
            queue.extend(circuit.pins(net).iter().map(|&pin| (pin, depth + 1)));
        } else {
            circuit.pins(net).iter().for_each(|&pin| queue.push_front((pin, depth)));
        }
    }
    depths
}
