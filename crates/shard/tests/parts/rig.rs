//! Workers that take turns on one thread, under a clock that the test controls.

use std::time::Duration;

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, StdThreads};
use stuckat_formats::Source;
use stuckat_kernel::Program;
use stuckat_netlist::SplitMix64;
use stuckat_scheme_fault_list::FaultList;
use stuckat_shard::{Checkpoint, Dispatcher, Identity, Ledger, Policy, Shard, Task, Worker};
use stuckat_testkit::{Case, Shape};

pub struct Named(pub &'static str);

impl Scheme for Named {
    fn name(&self) -> &str {
        self.0
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        FaultList::Static.run(job, executor)
    }
}

/// A case of several windows, so that faults pause with states of their own.
pub fn long_case(seed: u64) -> Case {
    let mut random = SplitMix64::new(seed);
    let flip_flops = [0, 6, 12, 70][seed as usize % 4];
    let shape = Shape { inputs: 5, flip_flops, gates: 30, outputs: 3, undriven: seed.is_multiple_of(7) };
    Case::with_shape(shape, 1025 + random.below(200), &mut random)
}

pub fn checkpoint_of(case: &Case) -> Checkpoint {
    Checkpoint { identity: Identity::new(&case.circuit, &case.faults, &case.job()), shard: Shard::WHOLE }
}

pub fn source(name: &str, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Source {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    Source::new(name, String::from_utf8(bytes).unwrap())
}

/// Runs until the ledger is complete or that many replies have come, and gives the time on the clock.
///
/// Each leg is one step long, and `cost` says how long a worker takes over a task.
pub fn run(
    job: &Job<'_>,
    ledger: &mut Ledger,
    (threads, policy): (&[usize], Policy),
    replies: usize,
    mut cost: impl FnMut(usize, &Task) -> Duration,
) -> Duration {
    let (program, scheme) = (Program::new(job.circuit()), Named(if policy.can_pause { "auto" } else { "other" }));
    let executors: Vec<_> = threads.iter().copied().map(StdThreads::new).collect();
    let mut workers: Vec<_> = executors.iter().map(|one| Worker::new(*job, &program, &scheme, one).unwrap()).collect();
    let mut dispatcher = Dispatcher::new(job, ledger, threads, policy);
    let (mut now, mut running, mut received) = (Duration::ZERO, Vec::new(), 0);
    while ledger.left() > 0 && received < replies {
        for (worker, task) in dispatcher.next_tasks(ledger, now) {
            assert!(running.iter().all(|&(_, busy, _)| busy != worker), "a busy worker was given a task");
            running.push((now + cost(worker, &task), worker, task));
        }
        running.sort_by_key(|&(due, ..)| std::cmp::Reverse(due));
        let due = running.last().expect("faults are left, but nobody works").0;
        now = due.min(now + Duration::from_millis(100));
        if let Some((_, worker, task)) = running.pop_if(|_| now == due) {
            let task = if let Task::Leg(faults, _) = task { Task::Leg(faults, Duration::ZERO) } else { task };
            dispatcher.receive(worker, workers[worker].run(task).unwrap(), ledger, now);
            received += 1;
        }
    }
    now
}
