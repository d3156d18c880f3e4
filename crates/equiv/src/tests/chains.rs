//! The work on long shift registers, which simulation and induction would cross one stage at a time.

use stuckat_core::StdThreads;
use stuckat_netlist::{Circuit, CircuitBuilder, Driver};

use crate::{Matching, Outcome, Pair, Settings, Start, Verdict, check};

/// Each stage is a flip-flop behind a gate, whose types take turns. With `is_reversed` the last is declared first.
fn chain(stages: usize, gates: &[Driver], prefix: &str, is_reversed: bool) -> Circuit {
    let mut builder = CircuitBuilder::new("chain");
    let [input, side, output] = ["a", "side", "y"].map(|name| builder.net(name));
    [input, side].into_iter().for_each(|net| builder.input(net).unwrap());
    for stage in (0..stages).map(|place| if is_reversed { stages - 1 - place } else { place }) {
        let previous = if stage == 0 { input } else { builder.net(&format!("{prefix}{}", stage - 1)) };
        let [data, stored] = ["_d", ""].map(|end| builder.net(&format!("{prefix}{stage}{end}")));
        let gate = gates[stage % gates.len()];
        let pins = if matches!(gate, Driver::Buf | Driver::Not) { &[previous][..] } else { &[previous, side] };
        builder.drive(data, gate, pins).unwrap();
        builder.drive(stored, Driver::FlipFlop, &[data]).unwrap();
    }
    let last = builder.net(&format!("{prefix}{}", stages - 1));
    builder.drive(output, Driver::Buf, &[last]).unwrap();
    builder.output(output);
    builder.finish().unwrap()
}

fn outcome(circuits: [&Circuit; 2], start: Start) -> Outcome {
    check(&Pair::new(circuits, Matching::Name, start).unwrap(), &Settings::default(), &StdThreads::new(1)).unwrap()
}

#[test]
fn the_work_on_a_chain_against_its_copy_is_about_linear() {
    let mixed = [Driver::Nand, Driver::Xor, Driver::Not, Driver::Or];
    for gates in [&[Driver::Buf][..], &[Driver::Not], &[Driver::And], &[Driver::Xor], &mixed] {
        for (prefix, start) in [("q", Start::Declared), ("q", Start::Any), ("renamed", Start::All(true))] {
            let [short, long] = [500, 4000].map(|stages| {
                let outcome = outcome([&chain(stages, gates, "q", false), &chain(stages, gates, prefix, true)], start);
                assert_eq!(outcome.verdict, Verdict::Equivalent);
                outcome.work
            });
            assert!((6 * short..12 * short).contains(&long), "{gates:?}, {prefix}, {start:?}: {short}, then {long}");
        }
    }
}

#[test]
fn chains_that_differ_by_one_stage_are_not_merged() {
    let [short, long] = [450, 451].map(|stages| chain(stages, &[Driver::Buf], "q", false));
    let Verdict::Different(difference) = outcome([&short, &long], Start::Declared).verdict else {
        panic!("no difference")
    };
    assert!(difference.tests[0].len() > 450);
}
