//! One thread's part: cuts a group into batches whose sets fit in memory, and runs them in turn.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use stuckat_core::fault_set::FaultSet;
use stuckat_kernel::engines::{Simulator, SimulatorOptions, cut_evenly, even_group_size};
use stuckat_kernel::good::{BLOCK, Trace};
use stuckat_kernel::program::Program;
use stuckat_run::LiveFault;

use crate::batch::Batch;
use crate::nodes::Nodes;
use crate::sites::are_equivalent;

/// The sets are built anew for each round, which evaluates every node. So rounds are long.
const ROUND: usize = 1024;

/// Bit vectors come in whole cache lines, so a smaller batch would save no memory.
const SMALLEST_BATCH: usize = 512;

pub(crate) struct DeductiveSimulator<S> {
    program: Arc<Program>,
    options: SimulatorOptions,
    largest_batch: usize,
    /// The last batch's layout of the circuit, for the next to use.
    spare_nodes: Option<Nodes>,
    most_batches: usize,
    /// The most numbers that the sets of one batch have ranged over. Some structures change their layout with it.
    most_numbers: usize,
    evaluations: u64,
    sets: PhantomData<fn() -> S>,
}

impl<S: FaultSet> DeductiveSimulator<S> {
    pub(crate) fn new(program: &Arc<Program>, options: SimulatorOptions, memory_limit: usize) -> Self {
        // Each node has two sets, in whole cache lines. Up to 3 numbers in 32 are left unused.
        let bits = memory_limit / (2 * program.node_count()) / (SMALLEST_BATCH / 8) * SMALLEST_BATCH;
        Self {
            program: Arc::clone(program),
            options,
            largest_batch: if S::HAS_BIT_PER_FAULT { (bits / 32 * 29).max(SMALLEST_BATCH) } else { usize::MAX },
            spare_nodes: None,
            most_batches: 0,
            most_numbers: 0,
            evaluations: 0,
            sets: PhantomData,
        }
    }
}

impl<S: FaultSet> Simulator for DeductiveSimulator<S> {
    fn round_end(&self, _: &Trace, left: Range<usize>, _: usize) -> usize {
        left.end.min((left.start + 1).next_multiple_of(ROUND))
    }

    /// A fault that is not excited is in no set, and costs next to nothing. So none is left out.
    fn pack(&mut self, _: &Trace, _: Range<usize>, faults: &[Option<&mut LiveFault>], threads: usize) -> Vec<Vec<u32>> {
        cut_evenly(&(0..faults.len() as u32).collect::<Vec<_>>(), usize::MAX, threads)
    }

    fn run_group(&mut self, trace: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]) {
        let mut left: Vec<&mut LiveFault> = faults.iter_mut().map(|fault| &mut **fault).collect();
        left.sort_by_key(|fault| (self.program.place(fault.site().node()), fault.site().effect()));
        while !left.is_empty() {
            let mut due = take_one_state_per_site(&mut left);
            let size = even_group_size(due.len(), self.largest_batch, 1);
            self.most_batches = self.most_batches.max(due.len().div_ceil(size));
            for faults in due.chunks_mut(size) {
                let nodes = self.spare_nodes.take().unwrap_or_else(|| Nodes::new(&self.program));
                let batch = Batch::<S>::new(&self.program, self.options, nodes, faults);
                self.most_numbers = self.most_numbers.max(batch.numbers());
                let (nodes, evaluations) = batch.run(trace, round.clone());
                self.spare_nodes = Some(nodes);
                self.evaluations += evaluations;
            }
        }
    }

    fn prepare(&mut self, trace: &Trace, vectors: Range<usize>) {
        trace.rails(&self.program, (vectors.start - trace.vectors().start) / BLOCK);
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        vec![
            ("batches", self.most_batches as u64),
            ("fault_numbers", self.most_numbers as u64),
            ("evaluations", self.evaluations),
        ]
    }
}

/// The faults of one site share a number in the sets, so they must have one state. They do, unless some are forks and
/// others are not. Takes the faults that agree with the first of their site, and leaves the rest for another pass.
fn take_one_state_per_site<'f>(sorted: &mut Vec<&'f mut LiveFault>) -> Vec<&'f mut LiveFault> {
    let mut due: Vec<&mut LiveFault> = Vec::with_capacity(sorted.len());
    for fault in std::mem::take(sorted) {
        let conflicts = due.last().is_some_and(|last| are_equivalent(last, fault) && last.state() != fault.state());
        if conflicts { sorted.push(fault) } else { due.push(fault) }
    }
    due
}
