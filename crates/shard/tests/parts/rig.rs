//! Workers that take turns on one thread, under a clock that the test controls.

use std::time::Duration;

use stuckat_core::{Executor, RunError, StdThreads};
use stuckat_formats::Source;
use stuckat_netlist::SplitMix64;
use stuckat_run::{Job, Outcome, Scheme, Snapshot};
use stuckat_scheme_fault_list::FaultList;
use stuckat_shard::{Checkpoint, DispatchOptions, Dispatcher, Identity, Shard, Task, Worker};
use stuckat_testkit::{Case, Shape};

/// A scheme that cannot pause.
struct WholeJobsOnly;

impl Scheme for WholeJobsOnly {
    fn name(&self) -> &str {
        "whole-jobs-only"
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
    Checkpoint { identity: Identity::new(&case.circuit, &case.faults, &case.job()), shard: Shard::WHOLE, rows: None }
}

pub fn source(name: &str, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Source {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    Source::new(name, String::from_utf8(bytes).unwrap())
}

/// Runs until the snapshot is complete or that many replies have come, and gives the time on the clock.
///
/// Each time slice is one step long, and `cost` says how long a worker takes over a task.
pub fn run(
    job: &Job<'_>,
    snapshot: &mut Snapshot,
    (threads, options): (&[usize], DispatchOptions),
    replies: usize,
    mut cost: impl FnMut(usize, &Task) -> Duration,
) -> Duration {
    let model = job.model();
    let job = &Job::on(&model, job.test(), job.start(), job.faults()).unwrap().with_settings(job.settings()).unwrap();
    let scheme: &dyn Scheme = if options.can_pause { &FaultList::Balanced } else { &WholeJobsOnly };
    let executors: Vec<_> = threads.iter().copied().map(StdThreads::new).collect();
    let mut workers: Vec<_> = executors.iter().map(|one| Worker::new(*job, scheme, one).unwrap()).collect();
    let mut dispatcher = Dispatcher::new(job, snapshot, threads, options);
    let (mut now, mut running, mut received) = (Duration::ZERO, Vec::new(), 0);
    while snapshot.left() > 0 && received < replies {
        for (worker, task) in dispatcher.next_tasks(snapshot, now) {
            assert!(running.iter().all(|&(_, busy, _)| busy != worker), "a busy worker was given a task");
            running.push((now + cost(worker, &task), worker, task));
        }
        running.sort_by_key(|&(due, ..)| std::cmp::Reverse(due));
        let due = running.last().expect("faults are left, but nobody works").0;
        now = due.min(now + Duration::from_millis(100));
        if let Some((_, worker, task)) = running.pop_if(|_| now == due) {
            let task =
                if let Task::TimeSlice(faults, _) = task { Task::TimeSlice(faults, Duration::ZERO) } else { task };
            dispatcher.receive(worker, workers[worker].run(task).unwrap(), snapshot, now);
            received += 1;
        }
    }
    now
}
