//! Keeps every part busy.
//!
//! Within a vector a part has to wait for the parts before it. So the faults travel in as many batches as there are
//! parts, one behind the other, and each worker always has a batch to work on.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Member, lock};
use stuckat_netlist::Logic;
use stuckat_run::{LiveFault, Window};

use crate::parts::{Boundary, FAULTS_IN_GROUP, Part, PartState, Partitioned};

/// Faults that go through a window together.
pub(crate) struct Pipeline<'a> {
    window: &'a Window<'a>,
    partitioned: &'a Partitioned,
    /// The good circuit's flip-flops at the window's first vector.
    first_state: Vec<Logic>,
    faults_in_batch: usize,
    batches: Vec<Mutex<Boundary<'a>>>,
    /// For each batch, the tick at which it gave up its last fault.
    emptied_at: Vec<AtomicUsize>,
}

impl<'a> Pipeline<'a> {
    pub(crate) fn new(window: &'a Window<'a>, partitioned: &'a Partitioned, faults: &'a mut [LiveFault]) -> Self {
        let count = partitioned.part_count().min(faults.len().div_ceil(FAULTS_IN_GROUP));
        let faults_in_batch = faults.len() / count;
        // Dealt out one by one, so that the batches shrink alike.
        let mut batches: Vec<Vec<_>> = (0..count).map(|_| Vec::new()).collect();
        faults.iter_mut().enumerate().for_each(|(place, fault)| batches[place % count].push(fault));
        let first_state = window.first_state();
        let boundary =
            |faults| Mutex::new(Boundary::new(partitioned, window.simulator_options(), &first_state, faults));
        let batches = batches.into_iter().map(boundary).collect();
        let emptied_at = (0..count).map(|_| AtomicUsize::new(usize::MAX)).collect();
        Self { window, partitioned, first_state, faults_in_batch, batches, emptied_at }
    }

    /// At each tick, every batch moves on by one part. Gives the most memory that this worker held.
    pub(crate) fn work(&self, member: &Member<'_>) -> usize {
        let (window, index, parts) = (self.window, member.index(), member.size());
        let (job, vectors) = (window.lowered(), window.vectors());
        let mut part = Part::new(self.partitioned, index, window.job().settings().simd);
        let mut states: Vec<PartState> = self.batches.iter().map(|_| PartState::default()).collect();
        let mut state_bytes = 0;
        // Only earlier ticks count, so that all members decide alike.
        let is_over = |tick| self.emptied_at.iter().all(|emptied_at| emptied_at.load(SeqCst) < tick);
        for tick in (0usize..).take_while(|&tick| !is_over(tick)) {
            let turn = tick.checked_sub(index).map(|steps| (steps % parts, vectors.start + steps / parts));
            if let Some((batch, vector)) = turn.filter(|&(batch, _)| batch < states.len())
                && let boundary = &mut *lock(&self.batches[batch])
                && !boundary.is_empty()
            {
                if index == 0 && (vector + 1 == vectors.end || window.is_stopped()) {
                    boundary.make_vector_last(self.partitioned);
                }
                if vector == vectors.start {
                    states[batch] = part.first_state(&self.first_state, boundary);
                    state_bytes += states[batch].bytes();
                }
                // The first state is that after any restart, and has the words that memories give too.
                let restarts = vector > vectors.start && job.test().restarts_at(vector);
                part.step(job, vector, restarts, &mut states[batch], boundary);
                if index + 1 == parts {
                    let restart = job.test().restarts_at(vector + 1).then(|| job.start());
                    boundary.end_vector(self.partitioned, vector, restart);
                    window.report_progress(self.faults_in_batch);
                    if boundary.is_empty() {
                        self.emptied_at[batch].store(tick, SeqCst);
                    }
                }
            }
            member.barrier();
        }
        part.bytes() + state_bytes
    }
}
