//! Equivalence after a reset.

use std::collections::BTreeMap;

use stuckat_core::StdThreads;
use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Logic, NetId, SplitMix64};
use stuckat_testkit::reference::responses;

use super::exhaustive::{power_up_states, shortest_difference, shortest_difference_from, states_after};
use super::pairs::random_pair;
use super::verdicts::name;
use crate::{Annealing, Difference, Matching, Method, Pair, Reset, Settings, Start, Verdict, check};

/// A copy in which `i0` clears the flip-flops that have a bit in `cleared`, and those in `inverted` store the opposite.
fn with_reset(circuit: &Circuit, cleared: u64, inverted: u64) -> Circuit {
    let mut builder = CircuitBuilder::new("with reset");
    let suffix = |net| if circuit.driver(net) == Driver::FlipFlop { " read" } else { "" };
    circuit.nets().for_each(|net| _ = builder.net(&format!("{}{}", circuit.net_name(net), suffix(net))));
    circuit.inputs().iter().for_each(|&net| builder.input(net).unwrap());
    for net in circuit
        .nets()
        .filter(|&net| !matches!(circuit.driver(net), Driver::Input | Driver::Undriven | Driver::FlipFlop))
    {
        builder.drive(net, circuit.driver(net), circuit.pins(net)).unwrap();
    }
    let clear = circuit.find_net("i0").unwrap();
    for (place, (&read, declared)) in circuit.flip_flops().iter().zip(circuit.start_state(None)).enumerate() {
        let [stored, low, data] =
            ["", " low", " data"].map(|end| builder.net(&format!("{}{end}", circuit.net_name(read))));
        let is_inverted = inverted >> place & 1 == 1;
        builder.drive(low, Driver::Not, circuit.pins(read)).unwrap();
        let pins: &[NetId] = if cleared >> place & 1 == 1 { &[low, clear] } else { &[low] };
        builder.drive(data, if is_inverted { Driver::Or } else { Driver::Nor }, pins).unwrap();
        builder.flip_flop(stored, data, declared).unwrap();
        builder.drive(read, if is_inverted { Driver::Not } else { Driver::Buf }, &[stored]).unwrap();
    }
    for (place, &net) in circuit.outputs().iter().enumerate() {
        let output = builder.net(&format!("output {place}"));
        builder.drive(output, Driver::Buf, &[net]).unwrap();
        builder.output(output);
    }
    builder.finish().unwrap()
}

fn assert_replays(circuits: &[Circuit; 2], start: Start, resets: &[Reset], difference: &Difference) {
    assert!(power_up_states(circuits, start).contains(&difference.starts));
    for (circuit, test) in circuits.iter().zip(&difference.tests) {
        for reset in resets {
            let column = circuit.inputs().iter().position(|&net| circuit.net_name(net) == reset.input).unwrap();
            assert!(test.len() > reset.vectors);
            assert!((0..reset.vectors).all(|vector| test.vectors().get(vector, column) == reset.value.into()));
        }
    }
    let last = |side: usize| {
        let responses = responses(&circuits[side], &difference.tests[side], &difference.starts[side], None);
        responses.last().unwrap()[difference.output]
    };
    assert_eq!(last(0) ^ last(1), Logic::One);
}

#[test]
fn verdicts_after_a_reset_agree_with_exhaustive_search() {
    let mut counts = BTreeMap::new();
    for seed in 4000..4900 {
        let ([first, second], start) = random_pair(seed, seed % 3 == 0);
        if !(1..=5).contains(&first.flip_flops().len()) {
            continue;
        }
        let random = &mut SplitMix64::new(!seed);
        let cleared = random.next_u64() | random.next_u64();
        let second = if random.next_bool() { &first } else { &second };
        let circuits = [with_reset(&first, cleared, 0), with_reset(second, cleared, random.next_u64())];
        let mut resets = vec![Reset::new("i0", random.below(8) > 0, 1 + random.below(3))];
        if first.inputs().len() > 1 && random.next_bool() {
            resets.push(Reset::new("i1", random.next_bool(), 1 + random.below(3)));
        }
        let differs = |undriven: &[Logic]| {
            shortest_difference_from(&circuits, states_after(&circuits, start, &resets, undriven), undriven).is_some()
        };
        let right = if differs(&[Logic::X]) {
            "different"
        } else if seed % 3 == 0 && differs(&[Logic::Zero, Logic::One]) {
            "depends on the undriven net"
        } else {
            "equivalent"
        };
        let pair = Pair::after_resets(circuits.each_ref(), Matching::Name, start, &resets).unwrap();
        let annealing = Annealing { most_candidates: Some(5000), ..Annealing::default() };
        for method in [Method::Auto, Method::Sat, Method::Anneal] {
            let settings = Settings { method, seed, annealing, deadline: None };
            let outcome = check(&pair, &settings, &StdThreads::new(1)).unwrap();
            let right = if method == Method::Anneal && right != "different" { "undecided" } else { right };
            assert_eq!(name(&outcome), right, "seed {seed}, {method:?}");
            if let Verdict::Different(difference) = &outcome.verdict {
                assert_replays(&circuits, start, &resets, difference);
            }
        }
        let differs_without_reset = shortest_difference(&circuits, Start::All(false), &[Logic::X]).is_some();
        let kind =
            if right == "equivalent" && differs_without_reset { "equivalent only after the reset" } else { right };
        *counts.entry(kind).or_insert(0) += 1;
    }
    assert!(counts.len() == 4 && counts.values().all(|&count| count >= 20), "{counts:?}");
}
