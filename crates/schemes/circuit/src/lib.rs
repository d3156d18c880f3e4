//! The circuit scheme: the gates are divided, and the values that cross the cut are exchanged at every vector.
//!
//! It is the one scheme that evaluates gates itself, since no thread may hold the values of the whole circuit.

mod graph;
mod partition;
mod parts;
mod pipeline;

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::RunError;
use stuckat_run::{Engine, Job, LiveFault, Parallel, Plan, Policy, Scheme, Window};

use self::parts::{FAULTS_IN_GROUP, Partitioned};
use self::pipeline::Pipeline;

/// A smaller part would spend its time on its boundary.
const FEWEST_NODES: usize = 16;

/// Every group holds every flip-flop, so a long fault list goes through a window about this many groups at a time.
const GROUPS_AT_A_TIME: usize = 32;

/// Divides the gates.
#[derive(Clone, Copy, Debug)]
pub struct CircuitPartition;

impl Scheme for CircuitPartition {
    fn name(&self) -> &str {
        "circuit"
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Pipelined::default()).with_own_good_circuit().without_engine())
    }

    /// Its parts pass words of lanes to each other, which only the parallel engine has.
    fn accepts(&self, engine: &dyn Engine) -> bool {
        engine.engine_name() == Parallel::DEFAULT.engine_name()
    }
}

#[derive(Default)]
struct Pipelined {
    /// It is made for the first window, and kept.
    partitioned: Option<Partitioned>,
    worker_bytes: AtomicUsize,
}

impl Policy for Pipelined {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let partitioned = &*self.partitioned.get_or_insert_with(|| {
            let program = window.program();
            // Parts beyond the number of groups would only ever wait, once there are more than a few.
            let useful = faults.len().div_ceil(FAULTS_IN_GROUP).max(8);
            let count = window.threads().min(useful).min(program.node_count() / FEWEST_NODES).max(1);
            Partitioned::new(program, &partition::partition(program, count), count)
        });
        let parts = partitioned.part_count();
        for faults in faults.chunks_mut(FAULTS_IN_GROUP * GROUPS_AT_A_TIME.next_multiple_of(parts)) {
            if window.is_stopped() {
                break;
            }
            let pipeline = Pipeline::new(window, partitioned, faults);
            window.team(parts, |member, _| _ = self.worker_bytes.fetch_max(pipeline.work(member), SeqCst))?;
        }
        Ok(())
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        let (parts, cut) = self.partitioned.as_ref().map_or((1, 0), |parts| (parts.part_count(), parts.cut()));
        vec![("parts", parts as u64), ("cut_nets", cut as u64), ("worker_bytes", self.worker_bytes.load(SeqCst) as u64)]
    }
}
