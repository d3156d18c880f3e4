//! However the work is handed out, paused and resumed, the answer is the reference's.

use std::time::Duration;

use stuckat_core::{Settings, StdThreads};
use stuckat_netlist::{SplitMix64, Test, Vectors};
use stuckat_run::{Job, Scheme, Snapshot};
use stuckat_scheme_fault_list::FaultList;
use stuckat_shard::DispatchOptions;
use stuckat_testkit::{Case, Shape, reference};

use crate::rig::{checkpoint_of, long_case, run, source};

/// Stops at random moments, and goes on from the checkpoint with other workers, settings and policies.
/// Gives the answer's snapshot, and how many of the checkpoints held a faulty state.
fn run_with_stops(case: &Case, random: &mut SplitMix64) -> (Snapshot, usize) {
    let (checkpoint, mut snapshot, mut states) =
        (checkpoint_of(case), Snapshot::new(case.faults.len(), case.test.len()), 0);
    while snapshot.left() > 0 {
        let mut settings = Settings::default();
        (settings.screen, settings.drop_detected) = (random.chance(0.7), random.chance(0.8));
        let job = case.job().with_settings(settings).unwrap();
        let threads: Vec<usize> = (0..1 + random.below(5)).map(|_| [1, 1, 1, 2][random.below(4)]).collect();
        let mut options = DispatchOptions::new(random.chance(0.85), random.next_bool());
        options.on_demand = random.chance(0.8);
        let replies = if random.chance(0.2) { usize::MAX } else { 1 + random.below(8) };
        let cost = |_, _: &_| Duration::from_millis(if random.chance(0.1) { 9000 } else { random.below(300) as u64 });
        run(&job, &mut snapshot, (&threads, options), replies, cost);

        let saved = source("saved", |out| checkpoint.write(&snapshot, out));
        states += usize::from(saved.text().contains(':'));
        assert_eq!(checkpoint.parse(&saved, &job).unwrap(), snapshot);
    }
    (snapshot, states)
}

#[test]
fn every_way_through_a_job_gives_the_reference_answer() {
    let (mut random, mut states) = (SplitMix64::new(1), 0);
    for (number, case) in (0..12).map(long_case).chain((0..60).map(Case::random)).enumerate() {
        let expected = reference::statuses(&case.job());
        for _ in 0..if number < 12 { 25 } else { 2 } {
            let (snapshot, with_states) = run_with_stops(&case, &mut random);
            assert_eq!(snapshot.statuses().as_ref(), Some(&expected), "case {number}");
            assert_eq!(snapshot.fault_vectors(), (case.faults.len() * case.test.len()) as u64);
            states += with_states;
        }
    }
    assert!(states > 50, "only {states} runs were stopped with a faulty state");
}

#[test]
fn a_large_batch_pauses_within_a_window() {
    let mut random = SplitMix64::new(2);
    let shape = Shape { inputs: 20, flip_flops: 150, gates: 1500, outputs: 30, undriven: false };
    let case = Case::with_shape(shape, 300, &mut random);
    let mut unscreened = Settings::default();
    unscreened.screen = false;
    let (job, mut snapshot) = (case.job().with_settings(unscreened).unwrap(), Snapshot::new(case.faults.len(), 300));
    run(&job, &mut snapshot, (&[1], DispatchOptions::new(true, true)), 2, |_, _| Duration::ZERO);
    assert!(snapshot.left() > 0);
    run(&job, &mut snapshot, (&[1, 1, 2], DispatchOptions::new(true, true)), usize::MAX, |_, _| Duration::ZERO);
    assert_eq!(snapshot.statuses(), Some(FaultList::Static.run(&job, &StdThreads::new(1)).unwrap().statuses));
}

#[test]
fn a_job_without_faults_or_vectors_is_complete_at_once() {
    let case = Case::random(3);
    let empty = Test::from(Vectors::new(case.circuit.inputs().len()));
    let job = Job::new(&case.circuit, &empty, &case.start, &case.faults).unwrap();
    assert_eq!(Snapshot::new(case.faults.len(), 0).statuses(), Some(reference::statuses(&job)));
    assert_eq!(Snapshot::new(0, 10).statuses(), Some(Vec::new()));
}
