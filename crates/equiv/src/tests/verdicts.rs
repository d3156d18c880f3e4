//! The methods as a whole.

use std::collections::BTreeMap;

use stuckat_core::StdThreads;
use stuckat_netlist::{Circuit, Logic};
use stuckat_testkit::reference::responses;

use super::exhaustive::{shortest_difference, start_states};
use super::pairs::{probed, random_pair};
use crate::{Annealing, Matching, Method, Outcome, Pair, PairError, Settings, Start, Verdict, check};

/// Checks a pair, and any difference against the reference simulator.
fn outcome(circuits: &[Circuit; 2], start: Start, settings: Settings, threads: usize) -> Outcome {
    let pair = Pair::new(circuits.each_ref(), Matching::Name, start).unwrap();
    let outcome = check(&pair, &settings, &StdThreads::new(threads)).unwrap();
    if let Verdict::Different(difference) = &outcome.verdict {
        assert!(start_states(circuits, start).contains(&difference.starts));
        let [a, b] =
            [0, 1].map(|side| responses(&circuits[side], &difference.tests[side], &difference.starts[side], None));
        let opposite = |vector: usize| a[vector].iter().zip(&b[vector]).position(|(&a, &b)| a ^ b == Logic::One);
        let first = (0..a.len()).find_map(|vector| Some((vector + 1, opposite(vector)?)));
        assert_eq!(first, Some((a.len(), difference.output)));
    }
    outcome
}

pub(super) fn name(outcome: &Outcome) -> &'static str {
    match outcome.verdict {
        Verdict::Equivalent => "equivalent",
        Verdict::Different(_) => "different",
        Verdict::Undecided if outcome.depends_on_undriven => "depends on the undriven net",
        Verdict::Undecided => "undecided",
    }
}

#[test]
fn auto_and_sat_agree_with_exhaustive_search() {
    let mut counts = BTreeMap::new();
    for seed in 1000..1600 {
        let (circuits, start) = random_pair(seed, seed % 3 == 0);
        let differs = |undriven: &[Logic]| shortest_difference(&circuits, start, undriven).is_some();
        let right = if differs(&[Logic::X]) {
            "different"
        } else if seed % 3 == 0 && differs(&[Logic::Zero, Logic::One]) {
            "depends on the undriven net"
        } else {
            "equivalent"
        };
        for method in [Method::Auto, Method::Sat] {
            let (settings, threads) =
                (Settings { method, seed, ..Settings::default() }, if seed % 10 == 0 { 7 } else { 1 });
            assert_eq!(name(&outcome(&circuits, start, settings, threads)), right, "seed {seed}, {method:?}");
        }
        *counts.entry(right).or_insert(0) += 1;
    }
    assert!(counts.len() == 3 && counts.values().all(|&count| count >= 20), "{counts:?}");
}

fn annealing(seed: u64, split_circuits: bool) -> Settings {
    let annealing = Annealing { most_candidates: Some(10_000), split_circuits, ..Annealing::default() };
    Settings { method: Method::Anneal, seed, annealing, deadline: None }
}

#[test]
fn annealing_finds_the_shallow_differences_and_never_says_equivalent() {
    for seed in 2000..2100 {
        let (circuits, start) = random_pair(seed, seed % 3 == 0);
        let right = shortest_difference(&circuits, start, &[Logic::X]).map_or("undecided", |_| "different");
        assert_eq!(
            name(&outcome(&circuits, start, annealing(seed, false), 1 + seed as usize % 3)),
            right,
            "seed {seed}"
        );
    }
}

#[test]
fn a_thread_for_each_circuit_does_what_one_thread_does() {
    for seed in 3000..3020 {
        let (circuits, start) = random_pair(seed, false);
        let [one, two] = [1, 2].map(|threads| outcome(&circuits, start, annealing(seed, threads == 2), threads));
        assert_eq!(
            (one.verdict, one.candidates, one.inner_difference),
            (two.verdict, two.candidates, two.inner_difference)
        );
    }
}

#[test]
fn circuits_without_outputs_get_no_verdict() {
    let blind = probed(&random_pair(1, false).0[0], std::iter::empty());
    assert_eq!(Pair::new([&blind; 2], Matching::Name, Start::Declared).err(), Some(PairError::NoOutputs));
}
