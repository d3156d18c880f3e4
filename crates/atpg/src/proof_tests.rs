//! Whole searches with proofs, against exhaustive search.

use std::sync::atomic::Ordering;
use std::time::Duration;

use stuckat_core::{Settings, StdThreads};
use stuckat_netlist::{FullScan, Logic, SplitMix64, Vectors};
use stuckat_testkit::exhaustive::AllTests;
use stuckat_testkit::{Case, Shape, reference};

use crate::tests::{detected_by, run, run_ranks, wide_case};
use crate::{Conjectures, Control, Options, Stop};

fn prove(case: &Case, options: &Options) -> Vec<usize> {
    let conjectures = Conjectures::new(&case.job(), &options.held);
    conjectures.prove(options, Settings::default(), &StdThreads::new(1), &Control::new()).unwrap()
}

/// A search so weak that it leaves the provers faults that have tests.
fn weak(seed: u64) -> Options {
    let time_limit = Some(Duration::from_secs(600));
    Options { seed, prove: true, population: 2, phase_generations: 1, stall: 1, time_limit, ..Options::default() }
}

/// Starts of 0, 1, X and all three, with a short test of its own that may break the hold.
fn small_case(seed: u64) -> (Case, Options) {
    let random = &mut SplitMix64::new(seed);
    let (inputs, flip_flops) = (2 + random.below(2), seed as usize % 5);
    let shape = Shape { inputs, flip_flops, gates: 5 + random.below(20), outputs: 2, undriven: seed.is_multiple_of(7) };
    let mut case = Case::with_shape(shape, random.below(4), random);
    if let Some(&value) = [Logic::Zero, Logic::One, Logic::X].get(seed as usize % 4) {
        case.start.fill(value);
    }
    let held = Vec::from_iter((seed.is_multiple_of(3)).then(|| (0, random.next_bool())));
    (case, Options { held, compact: !seed.is_multiple_of(11), ..weak(seed) })
}

fn undetectable(case: &Case, held: &[(usize, bool)]) -> Vec<usize> {
    let obeys = |vector| held.iter().all(|&(column, value)| case.test.vectors().get(vector, column) == value.into());
    let free_vectors = (0..=case.test.len()).find(|&first| (first..case.test.len()).all(obeys)).unwrap();
    let is_detectable =
        AllTests { circuit: &case.circuit, start: &case.start, held, free_vectors }.detect(&case.faults);
    (0..case.faults.len()).filter(|&fault| !is_detectable[fault]).collect()
}

#[test]
fn a_search_proves_exactly_the_faults_that_have_no_test() {
    let (mut proved, mut complete) = (0, 0);
    for seed in 0..100 {
        let (case, options) = small_case(seed);
        let (generated, right) = (run(&case.job(), &options, 1), undetectable(&case, &options.held));
        assert_eq!(generated.detected, detected_by(&case, &generated.vectors), "seed {seed}");
        if generated.proves_about_design {
            assert_eq!(generated.undetectable, right, "seed {seed}");
            proved += right.len();
        }
        // From X, and with no hold, no test can leave a fault out of reach.
        if options.held.is_empty() && case.start.iter().all(|&value| value == Logic::X) {
            assert_eq!(
                (generated.stop, generated.detected + right.len()),
                (Stop::Complete, case.faults.len()),
                "seed {seed}"
            );
            complete += 1;
        }
        assert_eq!(prove(&case, &options), right, "seed {seed}");
    }
    assert!(proved > 1000 && complete > 20, "{proved}, {complete}");
}

#[test]
fn no_waveform_detects_a_fault_that_is_proved_in_a_clocked_design() {
    let mut proved = 0;
    for seed in 0..200 {
        let case = Case::clocked(seed);
        let statuses = reference::statuses(&case.job());
        let redundant = prove(&case, &weak(seed));
        assert!(redundant.iter().all(|&row| !statuses[row].is_detected()), "seed {seed}");
        proved += redundant.len();
    }
    assert!(proved > 500, "{proved}");
}

fn scanned(case: &Case) -> Case {
    let circuit = FullScan::new(&case.circuit).circuit().clone();
    Case { test: Vectors::new(circuit.inputs().len()).into(), start: Vec::new(), faults: circuit.all_faults(), circuit }
}

#[test]
fn packing_shortens_the_test_and_loses_nothing() {
    let case = scanned(&wide_case());
    let [loose, packed] = [false, true].map(|compact| run(&case.job(), &Options { compact, ..weak(1) }, 1));
    assert_eq!((packed.stop, packed.detected), (Stop::Complete, loose.detected));
    assert_eq!(packed.detected, detected_by(&case, &packed.vectors));
    assert!(3 * packed.vectors.len() < 2 * loose.vectors.len(), "{} of {}", packed.vectors.len(), loose.vectors.len());
}

#[test]
fn neither_threads_nor_processes_change_the_test_or_the_proofs() {
    for case in [scanned(&wide_case()), small_case(4).0, small_case(14).0] {
        let options = Options { generations: Some(2), time_limit: None, ..weak(3) };
        let alone = run(&case.job(), &options, 1);
        assert!(!alone.undetectable.is_empty());
        for other in
            run_ranks(&case.job(), &options, &Default::default()).into_iter().chain([run(&case.job(), &options, 3)])
        {
            assert!(other.vectors == alone.vectors && other.undetectable == alone.undetectable);
        }
    }
}

#[test]
fn a_fault_that_runs_out_of_time_is_not_called_undetectable() {
    let case = scanned(&wide_case());
    let right = run(&case.job(), &weak(1), 1).undetectable;
    for micros in [0, 300, 1000, 3000, 10_000] {
        let generated = run(&case.job(), &Options { time_limit: Some(Duration::from_micros(micros)), ..weak(1) }, 2);
        assert_eq!(generated.detected, detected_by(&case, &generated.vectors));
        assert!(generated.undetectable.iter().all(|fault| right.contains(fault)));
    }
    let controls: [Control; 3] = Default::default();
    controls[1].interrupt_flag().store(true, Ordering::Relaxed);
    let together = run_ranks(&case.job(), &weak(1), &controls);
    assert!(together.iter().all(|generated| generated.stop == Stop::Interrupted && generated.undetectable.is_empty()));
}
