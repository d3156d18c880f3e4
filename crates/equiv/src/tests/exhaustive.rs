//! Breadth-first search of every state of two circuits, a gate at a time. It uses nothing of the checker.

use std::collections::HashSet;

use stuckat_netlist::{Circuit, Driver, Logic};

use crate::{Reset, Start};

fn bit(bits: usize, place: usize) -> Logic {
    (bits >> place & 1 == 1).into()
}

/// The outputs and the next state. Input `i3` gets bit 3.
pub(super) fn step(circuit: &Circuit, state: &[Logic], inputs: usize, undriven: Logic) -> (Vec<Logic>, Vec<Logic>) {
    let mut values = vec![undriven; circuit.net_count()];
    circuit.flip_flops().iter().zip(state).for_each(|(net, &value)| values[net.index()] = value);
    for &net in circuit.order() {
        values[net.index()] = match circuit.driver(net) {
            Driver::Input => bit(inputs, circuit.net_name(net)[1..].parse().unwrap()),
            Driver::FlipFlop | Driver::Undriven => continue,
            driver => driver.evaluate(circuit.pins(net).iter().map(|pin| values[pin.index()])),
        };
    }
    let next = circuit.flip_flops().iter().map(|&net| values[circuit.pins(net)[0].index()]).collect();
    (circuit.outputs().iter().map(|net| values[net.index()]).collect(), next)
}

/// Every pair of start states. The flip-flops of a random pair are in the same order.
pub(super) fn start_states([first, second]: &[Circuit; 2], start: Start) -> HashSet<[Vec<Logic>; 2]> {
    let init = if let Start::All(value) = start { Some(value.into()) } else { None };
    let fixed = first.start_state(init);
    let is_free =
        |place: usize| start == Start::Any && second.find_net(first.net_name(first.flip_flops()[place])).is_some();
    let value = |bits, place| if is_free(place) { bit(bits, place) } else { (fixed[place] == Logic::One).into() };
    let state = |bits| (0..fixed.len()).map(|place| value(bits, place)).collect::<Vec<_>>();
    (0..1 << fixed.len()).map(|bits| [state(bits), state(bits)]).collect()
}

/// Every pair of states that the circuits may power up in before a reset.
pub(super) fn power_up_states(circuits: &[Circuit; 2], start: Start) -> HashSet<[Vec<Logic>; 2]> {
    let init = if let Start::All(value) = start { Some(value.into()) } else { None };
    let declared = circuits[0].start_state(init);
    let has_namesake =
        |place: usize| circuits[1].find_net(circuits[0].net_name(circuits[0].flip_flops()[place])).is_some();
    let is_allowed = |states: &[Vec<Logic>; 2]| {
        (0..declared.len()).all(|place| match declared[place] {
            _ if start == Start::Any && has_namesake(place) => states[0][place] == states[1][place],
            Logic::X => true,
            value => states.iter().all(|state| state[place] == value),
        })
    };
    let state = |bits| (0..declared.len()).map(|place| bit(bits, place)).collect();
    (0..1 << (2 * declared.len())).map(|bits| [state(bits), state(bits >> declared.len())]).filter(is_allowed).collect()
}

/// Every pair of states that the resets may leave.
pub(super) fn states_after(
    circuits: &[Circuit; 2],
    start: Start,
    resets: &[Reset],
    undriven: &[Logic],
) -> HashSet<[Vec<Logic>; 2]> {
    let mut reached = power_up_states(circuits, start);
    for vector in 0..resets.iter().map(|reset| reset.vectors).max().unwrap() {
        let obeys = |&inputs: &usize| {
            let is_held = |reset: &Reset| bit(inputs, reset.input[1..].parse().unwrap()) == reset.value.into();
            resets.iter().filter(|reset| vector < reset.vectors).all(is_held)
        };
        for states in std::mem::take(&mut reached) {
            for inputs in (0..1 << circuits[0].inputs().len()).filter(obeys) {
                let next = |side: usize, x| step(&circuits[side], &states[side], inputs, x).1;
                reached.extend(undriven.iter().flat_map(|&a| undriven.iter().map(move |&b| [next(0, a), next(1, b)])));
            }
        }
    }
    reached
}

/// The length of the shortest sequence that makes an output 0 against 1. In each cycle the undriven net of each
/// circuit may take any of the given values.
pub(super) fn shortest_difference(circuits: &[Circuit; 2], start: Start, undriven: &[Logic]) -> Option<usize> {
    shortest_difference_from(circuits, start_states(circuits, start), undriven)
}

pub(super) fn shortest_difference_from(
    circuits: &[Circuit; 2],
    mut seen: HashSet<[Vec<Logic>; 2]>,
    undriven: &[Logic],
) -> Option<usize> {
    let (mut frontier, mut len) = (Vec::from_iter(seen.clone()), 0);
    while !frontier.is_empty() {
        len += 1;
        for states in std::mem::take(&mut frontier) {
            for inputs in 0..1 << circuits[0].inputs().len() {
                let steps = |side: usize| {
                    Vec::from_iter(undriven.iter().map(|&x| step(&circuits[side], &states[side], inputs, x)))
                };
                let (firsts, seconds) = (steps(0), steps(1));
                for (a, b) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
                    if a.0.iter().zip(&b.0).any(|(&a, &b)| a ^ b == Logic::One) {
                        return Some(len);
                    }
                    let next = [a.1.clone(), b.1.clone()];
                    frontier.extend(seen.insert(next.clone()).then_some(next));
                }
            }
        }
    }
    None
}
