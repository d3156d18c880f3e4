//! Tests of many windows, on threads: the screen in parts and beside the faults, standing groups, guesses in legs.

use stuckat::{Logic, Test, Vectors, executor_named, schemes};
use stuckat_netlist::SplitMix64;
use stuckat_testkit::{Case, assert_same_statuses, reference};

/// A random case whose inputs change one at a time and seldom, so that faults are detected all through its test.
pub fn slow(case: Case, len: usize, random: &mut SplitMix64) -> Case {
    let mut row: Vec<Logic> = (0..case.circuit.inputs().len()).map(|_| random.next_bool().into()).collect();
    let mut vectors = Vectors::new(row.len());
    for _ in 0..len {
        if random.below(len / 40) == 0 {
            let input = random.below(row.len());
            row[input] = !row[input];
        }
        vectors.push(&row);
    }
    let restarts = random.chance(0.3).then(|| random.below(len));
    Case { test: Test::with_restarts(vectors, restarts), ..case }
}

#[test]
fn every_scheme_gives_the_references_answer_on_up_to_64_threads() {
    let mut late = 0;
    for (seed, threads) in (0..12).zip([2, 3, 64, 2, 7, 2].into_iter().cycle()) {
        let mut case = slow(Case::random(seed), [4300, 6200][seed as usize % 2], &mut SplitMix64::new(seed));
        case.faults = case.faults.iter().copied().step_by(1 + case.faults.len() / 150).collect();
        let (job, executor) = (case.job(), executor_named("std", threads).unwrap());
        let right = reference::statuses(&job);
        late += right.iter().filter(|status| matches!(status, stuckat::Status::Detected { vector: 2048.. })).count();
        let mut ruled_out = Vec::new();
        for scheme in schemes() {
            let outcome = scheme.run(&job, &*executor).unwrap();
            assert_same_statuses(&job, &outcome.statuses, &right, &format!("seed {seed}, {}", scheme.name()));
            ruled_out.extend(scheme.name().starts_with("fault-list").then(|| outcome.statistic("screened_out")));
        }
        assert_eq!(ruled_out[0], ruled_out[1], "seed {seed}: a screen beside the faults must end as one before them");
    }
    assert!(late > 10, "only {late} faults are detected after the first window");
}
