//! Random circuits with clock gates, latches and several clocks, against the reference's waves.

use std::time::{Duration, Instant};

use stuckat_anneal::{Mutations, Schedule};
use stuckat_core::StdThreads;
use stuckat_netlist::{Circuit, CircuitBuilder, Logic, SplitMix64, Test, Trigger, Vectors};
use stuckat_testkit::{Shape, random_clocked_circuit, reference};
use stuckat_unroll::Synchronous;

use crate::{InitSettings, Matching, Pair, Settings, Start, Verdict, check, initialise};

const INPUTS: usize = 3;

fn random_design(random: &mut SplitMix64) -> Circuit {
    let (flip_flops, gates) = (1 + random.below(6), random.below(16));
    random_clocked_circuit(Shape { inputs: INPUTS, flip_flops, gates, outputs: 2, undriven: false }, random)
}

/// The same gates, with one element on another's clock, or turned from a flip-flop into a latch or back.
fn with_other_control(design: &Circuit, random: &mut SplitMix64) -> Circuit {
    let mut clocking = design.clocking().unwrap().clone();
    let [changed, other] = [(); 2].map(|()| random.below(clocking.controls.len()));
    let (clock, control) = (clocking.controls[other].clock, &mut clocking.controls[changed]);
    match control.trigger {
        _ if changed != other => control.clock = clock,
        Trigger::Edge => control.trigger = Trigger::Level,
        Trigger::Level => control.trigger = Trigger::Edge,
    }
    let mut builder = CircuitBuilder::copy_of(design);
    builder.set_clocking(clocking);
    builder.finish().unwrap()
}

/// The first vector at which an output is 0 against 1.
fn first_difference(designs: [&Circuit; 2], test: &Test, starts: &[Vec<Logic>; 2]) -> Option<usize> {
    let [first, second] = [0, 1].map(|side| reference::responses(designs[side], test, &starts[side], None));
    first.iter().zip(&second).position(|(a, b)| a.iter().zip(b).any(|(&a, &b)| a ^ b == Logic::One))
}

#[test]
fn a_guarded_output_is_right_wherever_it_is_known() {
    let (mut known, mut hidden) = (0, 0);
    for seed in 0..600 {
        let design = random_design(&mut SplitMix64::new(seed));
        let (test, start) = (Vectors::random(INPUTS, 12, seed).into(), design.start_state(Some(Logic::One)));
        let right = reference::waves(&design, &test, &start, None);
        for waves in (1..5).filter(|_| !right.had_unknown_clock) {
            let plain = Synchronous::guarded(&design, waves);
            let found = reference::responses(plain.circuit(), &test, &plain.start(&start), None);
            for (&found, &right) in found.concat().iter().zip(&right.responses.concat()) {
                assert!(found == right || (found == Logic::X && !plain.is_exact()), "seed {seed}, {waves} waves");
                known += usize::from(!plain.is_exact() && found != Logic::X);
                hidden += usize::from(found != right);
            }
        }
    }
    assert!(known > 1000 && hidden > 1000, "{known} and {hidden}");
}

#[test]
fn the_reference_bears_out_every_verdict() {
    // By whether both unrollings are exact: the proofs and the differences.
    let mut counts = [[0; 2]; 2];
    for seed in 0..300 {
        let random = &mut SplitMix64::new(seed);
        let design = random_design(random);
        let (designs, value) = ([&design, &with_other_control(&design, random)], random.next_bool());
        let pair = Pair::new(designs, Matching::Name, Start::All(value)).unwrap();
        let is_exact = pair.lowered.iter().all(|lowered| lowered.plain.is_exact());
        // The time is only a backstop: an undecided verdict is checked too.
        let deadline = Some(Instant::now() + Duration::from_secs(if is_exact { 600 } else { 2 }));
        let outcome = check(&pair, &Settings { seed, deadline, ..Settings::default() }, &StdThreads::new(1)).unwrap();
        let starts = designs.map(|design| design.start_state(Some(value.into())));
        let tests = (0..40).map(|test| Vectors::random(INPUTS, 10, test).into());
        let earliest = tests.filter_map(|test| first_difference(designs, &test, &starts)).min();
        assert!(earliest.is_none_or(|vector| vector >= outcome.bound), "seed {seed}");
        match outcome.verdict {
            Verdict::Equivalent => {
                assert_eq!(earliest, None, "seed {seed}");
                counts[usize::from(is_exact)][0] += 1;
            }
            Verdict::Different(found) => {
                assert_eq!(found.starts, starts, "seed {seed}");
                let last = found.tests[0].len() - 1;
                assert_eq!(first_difference(designs, &found.tests[0], &starts), Some(last), "seed {seed}");
                counts[usize::from(is_exact)][1] += 1;
            }
            Verdict::Undecided => assert!(!is_exact || outcome.depends_on_undriven, "seed {seed}"),
        }
    }
    assert!(counts.as_flattened().iter().all(|&count| count >= 10), "{counts:?}");
}

/// The design with its storage for outputs.
fn showing_storage(design: &Circuit) -> Circuit {
    let mut builder = CircuitBuilder::copy_of(design);
    design.flip_flops().iter().for_each(|&net| builder.output(net));
    builder.finish().unwrap().with_clocking(design.clocking().unwrap().clone(), None)
}

#[test]
fn an_initialising_sequence_leads_to_the_state_that_is_reported() {
    let mut known = 0;
    for seed in 0..60 {
        let design = random_design(&mut SplitMix64::new(seed));
        let (schedule, mutations) = (Schedule::default(), Mutations { longest: 16, ..Mutations::default() });
        let settings = InitSettings { schedule, mutations, chains: 1, seed, deadline: None };
        let start = design.start_state(Some(Logic::X));
        let found = initialise(&design, &start, &settings, &StdThreads::new(1)).unwrap();
        let Some(last) = found.test.len().checked_sub(1) else { continue };

        // The last vector again changes nothing before it is observed. An X of the start stands for either value.
        let mut vectors = found.test.vectors().clone();
        vectors.push(&found.test.vectors().row(last).collect::<Vec<_>>());
        for value in [Logic::Zero, Logic::One] {
            let start = design.start_state(Some(value));
            let responses = reference::responses(&showing_storage(&design), &vectors.clone().into(), &start, None);
            for (&reported, &right) in found.state.iter().zip(&responses[last + 1][design.outputs().len()..]) {
                assert!(reported == Logic::X || reported == right, "seed {seed}");
                known += usize::from(reported != Logic::X);
            }
        }
    }
    assert!(known > 200, "{known}");
}
