//! A balanced partition with a small cut, in which no node reads one of a later part.
//!
//! It starts from equal runs of the depth-first order, and anneals: nodes at the cut move to a neighbour's part.

use stuckat_kernel::program::Program;
use stuckat_netlist::SplitMix64;

use crate::graph::{across_clock, depth_first_order, fanin};

/// How far a part's size may stray from the mean.
const IMBALANCE: f64 = 0.03;
const SWEEPS: usize = 150;
const FIRST_TEMPERATURE: f64 = 0.35;
/// Weighing a move takes a look at each reader, so a node with more stays where it is.
const MOST_READERS: usize = 256;

/// Each node's part.
pub(crate) fn partition(program: &Program, count: usize) -> Vec<u32> {
    let mut partition = Partition::in_runs(program, count);
    if count > 1 {
        partition.anneal();
    }
    partition.parts
}

struct Partition<'a> {
    program: &'a Program,
    order: Vec<u32>,
    parts: Vec<u32>,
    sizes: Vec<usize>,
    /// For each node, how many of its readers are in another part. If any are, it is in the cut.
    outside: Vec<u32>,
}

/// A signal costs the same however many read it across the cut, but a slope shows the way to having none.
fn cost(outside: u32) -> f64 {
    if outside == 0 { 0.0 } else { 1.5 - 0.5 / f64::from(outside) }
}

impl<'a> Partition<'a> {
    fn in_runs(program: &'a Program, count: usize) -> Self {
        let nodes = program.node_count();
        let (order, mut parts, mut sizes) = (depth_first_order(program), vec![0; nodes], vec![0; count]);
        for (place, &node) in order.iter().enumerate() {
            parts[node as usize] = (place * count / order.len()) as u32;
            sizes[place * count / order.len()] += 1;
        }
        let mut partition = Self { program, order, parts, sizes, outside: vec![0; nodes] };
        for node in partition.order.iter().map(|&node| node as usize) {
            partition.outside[node] = partition.readers_outside(node, partition.parts[node]);
        }
        partition
    }

    /// The nodes whose values this one takes, a flip-flop's data input included.
    fn inputs_of(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
        fanin(self.program, node).chain(across_clock(self.program, node).filter(|&other| other > node))
    }

    fn readers_of(&self, node: usize) -> impl Iterator<Item = usize> + use<'a> {
        let readers = self.program.readers_of(node).iter().map(|&reader| reader as usize);
        readers.chain(across_clock(self.program, node).filter(|&other| other < node))
    }

    fn readers_outside(&self, node: usize, part: u32) -> u32 {
        self.readers_of(node).filter(|&reader| self.parts[reader] != part).count() as u32
    }

    fn anneal(&mut self) {
        let mut random = SplitMix64::new(1);
        let mean = self.order.len() as f64 / self.sizes.len() as f64;
        let (fewest, most) = ((mean * (1.0 - IMBALANCE)) as usize, (mean * (1.0 + IMBALANCE)).ceil() as usize);
        let mut cut: Vec<usize> = (0..self.parts.len()).filter(|&node| self.outside[node] > 0).collect();
        for sweep in 0..SWEEPS {
            let temperature = FIRST_TEMPERATURE * (1.0 - (sweep + 1) as f64 / SWEEPS as f64);
            let mut touched = cut.clone();
            for driver in cut {
                for reader in self.readers_of(driver).take(MOST_READERS) {
                    let (node, to) =
                        if random.next_bool() { (driver, self.parts[reader]) } else { (reader, self.parts[driver]) };
                    let from = self.parts[node];
                    let fits = self.sizes[from as usize] > fewest && self.sizes[to as usize] < most;
                    if from == to || !fits || !self.may_move(node, to) {
                        continue;
                    }
                    if self.move_node(node, to) > -temperature * (1.0 - random.unit()).ln() {
                        self.move_node(node, from);
                    } else {
                        touched.extend(self.inputs_of(node).chain([node]));
                    }
                }
            }
            touched.retain(|&node| self.outside[node] > 0);
            touched.sort_unstable();
            touched.dedup();
            cut = touched;
        }
    }

    fn may_move(&self, node: usize, to: u32) -> bool {
        let readers = self.program.readers_of(node);
        readers.len() <= MOST_READERS
            && fanin(self.program, node).all(|operand| self.parts[operand] <= to)
            && readers.iter().all(|&reader| self.parts[reader as usize] >= to)
    }

    /// Gives the rise in cost.
    fn move_node(&mut self, node: usize, to: u32) -> f64 {
        let from = std::mem::replace(&mut self.parts[node], to);
        self.sizes[from as usize] -= 1;
        self.sizes[to as usize] += 1;
        let outside = self.readers_outside(node, to);
        let mut rise = cost(outside) - cost(std::mem::replace(&mut self.outside[node], outside));
        for driver in self.inputs_of(node) {
            let outside =
                self.outside[driver] + u32::from(self.parts[driver] == from) - u32::from(self.parts[driver] == to);
            rise += cost(outside) - cost(std::mem::replace(&mut self.outside[driver], outside));
        }
        rise
    }
}

#[cfg(test)]
mod tests {
    use stuckat_testkit::Case;

    use super::*;
    use crate::layout::Partitioned;

    #[test]
    fn annealing_shrinks_the_cut_and_keeps_the_balance() {
        for (seed, count) in [(1, 2), (2, 3), (3, 8)] {
            let program = Program::new(&Case::large(seed).circuit);
            let mut partition = Partition::in_runs(&program, count);
            let before = Partitioned::new(&program, &partition.parts, count).cut;
            partition.anneal();
            let after = Partitioned::new(&program, &partition.parts, count).cut;
            assert!(after < before, "seed {seed}: the cut went from {before} to {after}");
            assert_eq!(after, partition.outside.iter().filter(|&&outside| outside > 0).count());
            let mean = partition.order.len() as f64 / count as f64;
            assert!(partition.sizes.iter().all(|&size| (size as f64 - mean).abs() <= IMBALANCE * mean + 1.0));
        }
    }
}
