//! What a generated circuit promises.

use stuckat_core::StdThreads;
use stuckat_generate::generate;
use stuckat_netlist::{Circuit, Counts, Test, Vectors};
use stuckat_run::{Job, Outcome, Scheme};
use stuckat_scheme_fault_list::FaultList;

fn random_test_from_x(circuit: &Circuit) -> Outcome {
    let test = Test::from(Vectors::random(circuit.inputs().len(), 1000, 1));
    let (start, faults) = (circuit.start_state(None), circuit.collapsed_faults());
    FaultList::Static.run(&Job::new(circuit, &test, &start, &faults).unwrap(), &StdThreads::new(1)).unwrap()
}

#[test]
fn every_size_is_met_exactly_and_nothing_dangles() {
    for gates in (1..=130).chain(475..=485).chain([599, 600, 601, 5000]) {
        let circuit = generate(gates, gates as u64);
        assert_eq!(circuit.gate_count(), gates);
        assert!(!circuit.flip_flops().is_empty() && !circuit.outputs().is_empty(), "{gates} gates");
        assert!(circuit.nets().all(|net| !circuit.readers(net).is_empty()), "{gates} gates");
    }
}

#[test]
fn the_seed_alone_decides_the_circuit() {
    let gates = |seed| {
        let circuit = generate(700, seed);
        circuit.nets().map(|net| (circuit.driver(net), circuit.pins(net).to_vec())).collect::<Vec<_>>()
    };
    assert!(gates(1) == gates(1) && gates(1) != gates(2));
}

#[test]
fn depth_and_fan_out_are_those_of_real_logic() {
    let circuit = generate(20_000, 1);
    let readers: Vec<usize> = circuit.nets().map(|net| circuit.readers(net).len()).collect();
    let mean = readers.iter().sum::<usize>() as f64 / readers.len() as f64;
    assert!((15..=60).contains(&circuit.depth()), "depth {}", circuit.depth());
    assert!((1.5..2.5).contains(&mean), "mean fan-out {mean}");
    assert!(readers.iter().filter(|&&count| count == 1).count() > readers.len() / 2);
    assert!(readers.iter().any(|&count| count > 30));
}

#[test]
fn random_vectors_initialise_it_and_detect_most_faults() {
    for (gates, seed) in [30, 100, 300, 1000, 10_000].into_iter().flat_map(|gates| [(gates, 1), (gates, 2)]) {
        let circuit = generate(gates, seed);
        let outcome = random_test_from_x(&circuit);
        let coverage = Counts::of(&outcome.statuses).coverage();
        let values = outcome.good_values.unwrap();
        assert!(!circuit.flip_flops().iter().any(|&net| values.stayed_unknown(net)), "{gates} gates, seed {seed}");
        assert!((0.5..1.0).contains(&coverage), "{gates} gates, seed {seed}: {coverage}");
    }
}
