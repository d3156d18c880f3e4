//! The circuit scheme: the gates are divided, and the values that cross the cut are exchanged at every vector.
//!
//! Within a vector a part has to wait for the parts before it. So the faults travel in as many batches as there are
//! parts, one behind the other, and each worker always has a batch to work on.

mod partition;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat_core::{Executor, Job, Member, Outcome, RunError, Scheme, lock};
use stuckat_kernel::{Boundary, LiveFault, Part, PartState, Partitioned, Plan, Program};

/// A smaller part would spend its time on its boundary.
const FEWEST_NODES: usize = 16;
/// Every group holds every flip-flop, so a long fault list goes through the test in waves of about this many groups.
const GROUPS_IN_A_WAVE: usize = 32;

/// Divides the gates.
#[derive(Clone, Copy, Debug)]
pub struct CircuitPartition;

impl Scheme for CircuitPartition {
    fn name(&self) -> &str {
        "circuit"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let program = Program::new(job.circuit());
        let mut plan = Plan::new(job, &program);
        let faults = plan.take_faults();
        // Parts beyond the number of groups would only ever wait, once there are more than a few.
        let useful = faults.len().div_ceil(Boundary::GROUP).max(8);
        let parts = executor.threads().min(useful).min(program.node_count() / FEWEST_NODES).max(1);
        let divided = Partitioned::new(&program, &partition::partition(&program, parts), parts);

        let (mut finished, worker_bytes) = (Vec::new(), AtomicUsize::new(0));
        for faults in faults.chunks(Boundary::GROUP * GROUPS_IN_A_WAVE.next_multiple_of(parts)) {
            let wave = Wave::new(job, &divided, parts, faults);
            executor.team(parts, &|member| _ = worker_bytes.fetch_max(wave.work(member), SeqCst))?;
            finished.extend(
                wave.batches.into_iter().filter_map(|batch| batch.into_inner().ok()).flat_map(Boundary::into_faults),
            );
        }
        Ok(plan
            .finish(finished)
            .with_statistic("parts", parts as u64)
            .with_statistic("cut_nets", divided.cut() as u64)
            .with_statistic("worker_bytes", worker_bytes.into_inner() as u64))
    }
}

/// Faults that go through the test together.
struct Wave<'a> {
    job: &'a Job<'a>,
    divided: &'a Partitioned,
    fault_count: usize,
    batches: Vec<Mutex<Boundary>>,
    /// For each batch, the tick at which it lost its last fault.
    emptied_at: Vec<AtomicUsize>,
}

impl<'a> Wave<'a> {
    fn new(job: &'a Job<'a>, divided: &'a Partitioned, parts: usize, faults: &[LiveFault]) -> Self {
        let count = parts.min(faults.len().div_ceil(Boundary::GROUP));
        // Dealt out one by one, so that the batches shrink alike.
        let batch = |first| faults.iter().skip(first).step_by(count).cloned().collect();
        let batches = (0..count).map(|first| Mutex::new(Boundary::new(divided, job.start(), batch(first)))).collect();
        let emptied_at = (0..count).map(|_| AtomicUsize::new(usize::MAX)).collect();
        Self { job, divided, fault_count: faults.len(), batches, emptied_at }
    }

    /// At each tick, every batch moves on by one part. Gives the most memory that this worker held.
    fn work(&self, member: &Member<'_>) -> usize {
        let (job, index, parts) = (self.job, member.index(), member.size());
        let mut part = Part::new(self.divided, index, job.settings().simd);
        let mut states: Vec<PartState> = self.batches.iter().map(|_| PartState::default()).collect();
        let mut state_bytes = 0;
        for tick in 0..parts * (job.test().len() + 1) - 1 {
            // Only earlier ticks count, so that all members decide alike.
            if self.emptied_at.iter().all(|emptied_at| emptied_at.load(SeqCst) < tick) {
                break;
            }
            let turn = tick.checked_sub(index).map(|steps| (steps % parts, steps / parts));
            if let Some((batch, vector)) =
                turn.filter(|&(batch, vector)| batch < states.len() && vector < job.test().len())
            {
                let mut boundary = lock(&self.batches[batch]);
                part.step(job, vector, &mut states[batch], &mut boundary);
                if vector == 0 {
                    state_bytes += states[batch].bytes();
                }
                if index + 1 == parts {
                    self.end_vector(&mut boundary, batch, vector, tick);
                }
            }
            member.barrier();
        }
        part.bytes() + state_bytes
    }

    fn end_vector(&self, boundary: &mut Boundary, batch: usize, vector: usize, tick: usize) {
        let job = self.job;
        let restart = job.test().restarts_at(vector + 1).then(|| job.start());
        boundary.end_vector(self.divided, vector, restart, job.settings().drop_detected);
        if boundary.is_empty() {
            self.emptied_at[batch].fetch_min(tick, SeqCst);
        }
        job.progress().iter().for_each(|progress| progress.advance((self.fault_count / self.batches.len()) as u64));
    }
}
