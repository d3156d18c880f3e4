//! Each engine alone, since in a race the quickest would hide the mistakes of the others.

use stuckat_anneal::Sequence;
use stuckat_netlist::{Circuit, Logic, SplitMix64, Test};
use stuckat_prove::{Bounded, Control, Correspondence, Engine, Explorer, Finding, Lit, Model, Pdr, Step, shorten};
use stuckat_testkit::reference::responses;

use super::exhaustive::shortest_difference;
use super::pairs::{counter, probed, random_pair};
use crate::miter::{Unknowns, miter, stimulus_of};
use crate::pair::Stimulus;
use crate::replay::replay;
use crate::search::Scorer;
use crate::{Matching, Pair, Start};

fn run(mut engine: impl Engine, most_steps: usize) -> Option<Finding> {
    for _ in 0..most_steps {
        match engine.step() {
            Step::Worked(_) => {}
            Step::Found(finding) => return Some(finding),
            Step::GaveUp => break,
        }
    }
    None
}

/// The length of a trace that the simulator confirms, or `None` for a proof.
fn confirmed_len(pair: &Pair<'_>, finding: Option<Finding>) -> Option<usize> {
    match finding {
        Some(Finding::Proof) => None,
        Some(Finding::Trace(trace)) => Some(replay(pair, &stimulus_of(pair, &trace)).unwrap().0.tests[0].len()),
        _ => panic!("no answer"),
    }
}

/// Calls `test` with each pair, its model before any reduction, and the length of its shortest difference.
fn for_random_pairs(count: u64, mut test: impl FnMut(u64, &Pair<'_>, &Model, Option<usize>)) {
    for seed in 0..count {
        let (circuits, start) = random_pair(seed, false);
        let pair = Pair::new(circuits.each_ref(), Matching::Name, start).unwrap();
        test(seed, &pair, &miter(&pair, Unknowns::Free), shortest_difference(&circuits, start, &[Logic::X]));
    }
}

#[test]
fn pdr_decides_every_pair_and_its_bound_holds() {
    for_random_pairs(600, |seed, pair, model, shortest| {
        let control = Control::default();
        let len = confirmed_len(pair, run(Pdr::new(model, &control), usize::MAX));
        assert_eq!(len.is_some(), shortest.is_some(), "seed {seed}");
        assert!(shortest.is_none_or(|shortest| control.bound() < shortest), "seed {seed}");
    });
}

#[test]
fn bounded_search_finds_a_shortest_difference_and_proves_nothing_about_flip_flops() {
    for_random_pairs(400, |seed, pair, model, shortest| {
        let control = Control::default();
        let finding = run(Bounded::new(model, &control), 2 * shortest.unwrap_or(6));
        assert_eq!(control.bound(), shortest.map_or(6, |len| len - 1), "seed {seed}");
        assert_eq!(finding.map(|finding| confirmed_len(pair, Some(finding))), shortest.map(Some), "seed {seed}");
    });
}

#[test]
fn hashing_and_correspondence_keep_the_shortest_difference() {
    let mut proofs = 0;
    for_random_pairs(500, |seed, pair, model, shortest| {
        let (control, reduced) = (Control::default(), model.reduced(&Control::default()));
        let smaller = match run(Correspondence::new(&reduced, &control, 1 + seed as usize % 3, seed), usize::MAX) {
            Some(Finding::Smaller(smaller, _)) => smaller,
            Some(_) => {
                proofs += usize::from(reduced.bad != Lit::FALSE);
                return assert_eq!(shortest, None, "seed {seed}");
            }
            None => reduced,
        };
        let finding = match shortest {
            Some(len) => run(Bounded::new(&smaller, &control), 2 * len),
            None => run(Pdr::new(&smaller, &control), usize::MAX),
        };
        assert_eq!(confirmed_len(pair, finding), shortest, "seed {seed}");
    });
    assert!(proofs >= 20, "only {proofs} proofs needed correspondence");
}

#[test]
fn correspondence_refutes_what_simulation_is_too_shallow_to() {
    let circuits = [counter(14, Some(10_000)), counter(14, None)];
    let pair = Pair::new(circuits.each_ref(), Matching::Name, Start::Declared).unwrap();
    let (model, control) = (miter(&pair, Unknowns::Free).reduced(&Control::default()), Control::default());
    let Some(Finding::Smaller(smaller, 1)) = run(Correspondence::new(&model, &control, 1, 1), usize::MAX) else {
        panic!()
    };
    assert_eq!(smaller.next.len(), 14);
}

#[test]
fn exploration_counts_far_and_its_trace_is_shortened() {
    let circuits = [counter(9, Some(400)), counter(9, None)];
    let pair = Pair::new(circuits.each_ref(), Matching::Name, Start::Declared).unwrap();
    let model = miter(&pair, Unknowns::Free).reduced(&Control::default());
    let Some(Finding::Trace(found)) = run(Explorer::new(&model, 1), 5000) else { panic!("no trace") };
    // Idle vectors first, so that there is certainly something to cut.
    let mut padded = Sequence::new(model.inputs);
    (0..300).for_each(|_| padded.push_with(|_| false));
    padded.append(&found);
    let len = confirmed_len(&pair, shorten(&model, padded, 1).map(Finding::Trace)).unwrap();
    assert!((401..420).contains(&len), "{len} vectors");
}

#[test]
fn the_cost_counts_what_the_reference_sees() {
    for seed in 0..40 {
        let (circuits, _) = random_pair(seed, seed % 4 == 0);
        let pair = Pair::new(circuits.each_ref(), Matching::Name, Start::All(true)).unwrap();
        let random = &mut SplitMix64::new(seed);
        let candidate = |lane: usize| Stimulus {
            start: Sequence::new(0),
            vectors: Sequence::random(pair.width(), 1 + lane % 30, random),
        };
        let candidates: Vec<_> = (0..90).map(candidate).collect();
        let scores = Scorer::new(&pair).score(candidates.len(), |number| candidates[number].clone(), || false);
        let flip_flops: Vec<_> = pair.inner_nets().take(pair.flip_flops.len()).collect();
        for (kind, nets) in [&pair.outputs, &flip_flops, &pair.checkpoints].into_iter().enumerate() {
            let mut counts = vec![0.0; candidates.len()];
            scores.add_weighted(std::array::from_fn(|other| f64::from(other == kind)), &mut counts);
            let copies = [0, 1].map(|side| probed(&circuits[side], nets.iter().map(|nets| nets[side])));
            for (lane, candidate) in candidates.iter().enumerate() {
                let [a, b] = copies.each_ref().map(|circuit| observe(circuit, &candidate.vectors));
                let opposite = a.iter().zip(b).filter(|&(&a, b)| a ^ b == Logic::One).count();
                assert_eq!(counts[lane], opposite as f64, "seed {seed}, lane {lane}");
            }
        }
    }
}

/// All the responses from the all-1 state. Input `i3` gets column 3.
pub(super) fn observe(circuit: &Circuit, vectors: &Sequence) -> Vec<Logic> {
    let column = |input: usize| circuit.net_name(circuit.inputs()[input])[1..].parse().unwrap();
    let mut own = Sequence::new(vectors.width());
    (0..vectors.len()).for_each(|vector| own.push_with(|input| vectors.get(vector, column(input))));
    responses(circuit, &Test::from(own.to_vectors()), &circuit.start_state(Some(Logic::One)), None).concat()
}
