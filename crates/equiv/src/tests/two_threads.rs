//! The search with a thread for each circuit.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use stuckat_anneal::{Mutations, Schedule, Sequence};
use stuckat_core::{Executor, Member, StdThreads};
use stuckat_netlist::{Logic, SplitMix64};

use super::engines::observe;
use super::pairs::{counter, probed, random_pair};
use crate::pair::Stimulus;
use crate::search::{Exchange, Scorer};
use crate::{Annealing, Matching, Method, Pair, Settings, Start, Verdict, check};

fn on_two_threads(pair: &Pair<'_>, work: impl Fn(usize, Scorer<'_, '_>) + Sync) {
    let exchange = Arc::new(Exchange::default());
    let member = |member: &Member<'_>| work(member.index(), Scorer::in_team(pair, exchange.clone(), member));
    StdThreads::new(2).team(2, &member).unwrap();
}

fn random_stimulus(pair: &Pair<'_>, len: usize, seed: u64) -> Stimulus {
    Stimulus { start: Sequence::new(0), vectors: Sequence::random(pair.width(), len, &mut SplitMix64::new(seed)) }
}

#[test]
fn both_threads_count_what_the_reference_sees_over_many_windows() {
    let mut differences = 0.0;
    for seed in 0..24 {
        // An input is the only output, so no difference cuts a batch short.
        let circuits = random_pair(seed, seed % 3 == 0).0;
        let blind = circuits.each_ref().map(|circuit| probed(circuit, circuit.find_net("i0").into_iter()));
        let pair = Pair::new(blind.each_ref(), Matching::Name, Start::All(true)).unwrap();
        let copies = [0, 1].map(|side| probed(&blind[side], pair.inner_nets().map(|nets| nets[side])));
        let candidate = |number: usize| random_stimulus(&pair, 1 + (number * 37 + 98) % 131, number as u64);
        let opposite = |number| {
            let [a, b] = copies.each_ref().map(|circuit| observe(circuit, &candidate(number).vectors));
            a.iter().zip(b).filter(|&(&a, b)| a ^ b == Logic::One).count() as f64
        };
        let right: Vec<f64> = (0..if seed % 8 == 1 { 512 } else { 50 }).map(opposite).collect();
        differences += right.iter().sum::<f64>();
        let check_batches = |_, mut scorer: Scorer<'_, '_>| {
            for count in [right.len(), 1, 9] {
                let mut scores = vec![0.0; count];
                scorer.score(count, candidate, || false).add_weighted([1.0; 3], &mut scores);
                assert_eq!(scores, right[..count], "seed {seed}");
            }
        };
        check_batches(0, Scorer::new(&pair));
        on_two_threads(&pair, check_batches);
    }
    assert!(differences > 0.0);
}

#[test]
fn each_thread_makes_half_of_the_candidates_and_either_can_stop_both() {
    let circuit = counter(4, Some(9));
    let pair = Pair::new([&circuit; 2], Matching::Name, Start::All(false)).unwrap();
    on_two_threads(&pair, |side, mut scorer| {
        for stopping_side in [0, 1] {
            let (made, asked) = (AtomicUsize::new(0), AtomicUsize::new(0));
            let candidate = |_| random_stimulus(&pair, 1000, made.fetch_add(1, Relaxed) as u64);
            let is_over = || asked.fetch_add(1, Relaxed) >= 2 && side == stopping_side;
            scorer.score(512, candidate, is_over);
            assert_eq!([made.into_inner(), asked.into_inner()], [256, 4], "after three windows, and at the end");
        }
    });
}

#[test]
fn chains_give_one_answer_on_any_number_of_threads() {
    let circuits = [counter(7, Some(100)), counter(7, None)];
    let pair = Pair::new(circuits.each_ref(), Matching::Name, Start::All(false)).unwrap();
    let mut late_findings = 0;
    for (seed, neighbours) in (0..).zip([1, 7, 50, 50, 512, 600]) {
        let annealing = Annealing {
            schedule: Schedule { neighbours, patience: 4, ..Schedule::default() },
            mutations: Mutations { longest: 256, ..Mutations::default() },
            most_candidates: Some(90 * neighbours as u64),
            split_circuits: true,
            ..Annealing::default()
        };
        let settings = Settings { method: Method::Anneal, seed, annealing, deadline: None };
        let [one, more @ ..] = [1, 2, 5].map(|threads| {
            let outcome = check(&pair, &settings, &StdThreads::new(threads)).unwrap();
            (outcome.verdict, outcome.candidates, outcome.inner_difference)
        });
        assert!(more.iter().all(|answer| *answer == one), "seed {seed}");
        late_findings += usize::from(one.0 != Verdict::Undecided && one.1 > 17 * neighbours as u64);
    }
    assert!(late_findings > 0, "every difference was found in the first openings");
}
