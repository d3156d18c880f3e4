//! Initialising sequences.

use std::cmp::Reverse;
use std::collections::HashSet;

use stuckat_anneal::{Mutations, Schedule};
use stuckat_core::StdThreads;
use stuckat_netlist::{Circuit, Logic};

use super::exhaustive::step;
use super::pairs::random_pair;
use crate::{InitSettings, initialise};

fn known(state: &[Logic]) -> usize {
    state.iter().filter(|&&value| value != Logic::X).count()
}

/// The most flip-flops that any sequence leaves known, and the length of the shortest that does.
fn optimum(circuit: &Circuit, start: &[Logic]) -> (usize, Reverse<usize>) {
    let (mut seen, mut frontier) = (HashSet::new(), vec![start.to_vec()]);
    let mut best = (known(start), Reverse(0));
    for len in 1.. {
        let vectors = 0..1 << circuit.inputs().len();
        let next =
            frontier.iter().flat_map(|state| vectors.clone().map(|inputs| step(circuit, state, inputs, Logic::X).1));
        frontier = next.filter(|state| seen.insert(state.clone())).collect();
        let Some(most) = frontier.iter().map(|state| known(state)).max() else { break };
        best = best.max((most, Reverse(len)));
    }
    best
}

#[test]
fn small_circuits_get_the_best_sequence_on_any_number_of_threads() {
    for seed in 0..80 {
        let ([circuit, _], _) = random_pair(seed, seed % 5 == 0);
        let start = circuit.start_state((seed % 4 > 0).then_some(Logic::X));
        let (schedule, mutations) = (Schedule::default(), Mutations::default());
        let settings = InitSettings { schedule, mutations, chains: 2, seed, deadline: None };
        let [one, two] =
            [1, 2].map(|threads| initialise(&circuit, &start, &settings, &StdThreads::new(threads)).unwrap());
        assert_eq!((known(&one.state), Reverse(one.test.len())), optimum(&circuit, &start), "seed {seed}");
        assert_eq!(one.test, two.test, "seed {seed}");
    }
}
