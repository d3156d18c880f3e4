//! Whole searches on random clocked circuits, checked by the reference's waves.

use stuckat_core::StdThreads;
use stuckat_netlist::{Counts, Logic, Vectors};
use stuckat_testkit::{Case, reference};

use crate::{Control, Generated, Options, Stop, generate};

fn run(case: &Case, seed: u64) -> Generated {
    let options = Options { seed, population: 40, phase_generations: 4, generations: Some(24), ..Options::default() };
    generate(&case.job(), &options, &StdThreads::new(1), None, &Control::new()).unwrap()
}

fn detected_by(case: &Case, vectors: &Vectors) -> usize {
    Counts::of(&reference::statuses(&Case { test: vectors.clone().into(), ..case.clone() }.job())).detected
}

#[test]
fn the_count_is_the_references_and_beats_random_vectors() {
    let (mut searched, mut random) = (0, 0);
    for seed in 0..60 {
        let mut case = Case::clocked(seed);
        let width = case.circuit.inputs().len();
        (case.test, case.start) = (Vectors::new(width).into(), case.circuit.start_state(Some(Logic::Zero)));
        let generated = run(&case, seed);

        // Where a clock is X, the simulator may know more than the reference.
        let decided = Case { test: generated.vectors.clone().into(), ..case.clone() }.without_unknown_clocks();
        let (least, open) = (detected_by(&decided, &generated.vectors), case.faults.len() - decided.faults.len());
        assert!((least..=least + open).contains(&generated.detected), "seed {seed}");
        assert_eq!(generated.stop == Stop::Complete, generated.detected == case.faults.len(), "seed {seed}");
        assert_eq!(generated.history.last().unwrap().detected, generated.detected, "seed {seed}");
        searched += least;
        random += detected_by(&decided, &Vectors::random(width, generated.vectors.len(), seed));
    }
    assert!(searched > random, "{searched} against {random}");
}

#[test]
fn a_search_with_only_clock_faults_left_is_not_complete() {
    let mut unfinished = 0;
    for seed in 0..20 {
        let mut case = Case::clocked(seed);
        let plain = stuckat_unroll::Synchronous::new(&case.circuit);
        case.faults.retain(|&fault| plain.fault(fault).is_none());
        let generated = run(&case, seed);
        assert_eq!(generated.missed_clock_faults, case.faults.len() - generated.detected, "seed {seed}");
        let right = if generated.missed_clock_faults == 0 { Stop::Complete } else { Stop::Stalled };
        assert_eq!(generated.stop, right, "seed {seed}");
        unfinished += usize::from(right == Stop::Stalled);
    }
    assert!(unfinished > 5, "{unfinished}");
}
