//! Every kernel, screen and instruction set against the one-fault-at-a-time reference, on seeded random jobs.

mod long_runs;
mod machine_code;
mod memories;

use std::sync::Arc;

use stuckat_core::{Settings, Simd, StdThreads};
use stuckat_kernel::engines::{LaneMachine, Strategy, Trits};
use stuckat_kernel::good::GoodMachine;
use stuckat_kernel::program::Program;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::{CircuitBuilder, Driver, Fault, Line, Logic, SplitMix64, Status, Test, Vectors};
use stuckat_run::{Batches, Job, Parallel, Plan, Run};
use stuckat_testkit::{Case, Shape, assert_same_statuses, assert_same_syndromes, random_circuit, reference};

const STRATEGIES: [Strategy; 4] =
    [Strategy::Adaptive, Strategy::Events, Strategy::StraightLine, Strategy::WholeCircuit];

fn settings(simd: Simd, screen: bool) -> Settings {
    let mut settings = Settings::default();
    (settings.simd, settings.screen) = (simd, screen);
    settings
}

/// The statuses, and how many faults the support screen ruled out.
fn simulate(job: &Job<'_>, strategy: Strategy) -> (Vec<Status>, u64) {
    let (engine, executor) = (Parallel::with_strategy(strategy), StdThreads::new(1));
    let plan = Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine);
    let outcome = Run::new(job, plan, &executor).unwrap().finish().unwrap();
    let screened_out = outcome.statistic("screened_out").unwrap();
    (outcome.statuses, screened_out)
}

/// Gives the right statuses, and how many faults were screened out.
fn check_every_path(case: &Case, label: &str) -> (Vec<Status>, u64) {
    let right = reference::statuses(&case.job());
    let mut most_screened = 0;
    for (simd, screen) in Simd::available().flat_map(|simd| [(simd, true), (simd, false)]) {
        let job = case.job().with_settings(settings(simd, screen)).unwrap();
        for strategy in STRATEGIES {
            let (found, screened_out) = simulate(&job, strategy);
            assert_same_statuses(&job, &found, &right, &format!("{label}, {simd}, screen {screen}, {strategy:?}"));
            assert!(screen || screened_out == 0);
            most_screened = most_screened.max(screened_out);
        }
    }
    (right, most_screened)
}

#[test]
fn small_random_jobs_match_on_every_path_with_and_without_screens() {
    let (mut potential, mut screened_out) = (0, 0);
    for seed in 0..300 {
        let (right, screened) = check_every_path(&Case::random(seed), &format!("seed {seed}"));
        potential += right.iter().filter(|&&status| status == Status::Potential).count();
        screened_out += screened;
    }
    assert!(potential > 500 && screened_out > 5000, "the cases no longer put the screens to the test");
}

#[test]
fn jobs_with_several_groups_and_many_flip_flops_match() {
    (10..16).for_each(|seed| _ = check_every_path(&Case::large(seed), &format!("large seed {seed}")));
}

#[test]
fn parallel_patterns_match_over_several_words_of_vectors() {
    for seed in 0..12 {
        let shape = Shape { inputs: 9, flip_flops: 0, gates: 50, outputs: 3, undriven: false };
        check_every_path(&Case::with_shape(shape, 1100, &mut SplitMix64::new(seed)), &format!("seed {seed}"));
    }
}

#[test]
fn the_support_screen_carries_its_marks_across_windows() {
    let mut late = 0;
    for seed in 0..16 {
        let mut random = SplitMix64::new(seed);
        let shape = Shape { inputs: 4, flip_flops: 6, gates: 16, outputs: 2, undriven: false };
        let case = Case::with_shape(shape, 1, &mut random);
        // Quiet but for a few vectors at each edge between windows, so that what they store matters past the edge.
        let mut vectors = Vectors::new(shape.inputs);
        for vector in 0..8200 {
            let is_busy = vector > 64 && (vector + 3) % 4096 < 6;
            vectors.push(&[(); 4].map(|()| Logic::from(is_busy && random.next_bool())));
        }
        let case = Case { test: Test::from(vectors), ..case };
        let right = reference::statuses(&case.job());
        assert_same_statuses(
            &case.job(),
            &simulate(&case.job(), Strategy::Adaptive).0,
            &right,
            &format!("seed {seed}"),
        );
        late += right.iter().filter(|status| matches!(status, Status::Detected { vector: 4096.. })).count();
    }
    assert!(late > 20, "the cases no longer reach past the first window");
}

#[test]
fn the_good_machine_matches_in_windows_of_any_length() {
    for (seed, simd) in (0..120).flat_map(|seed| [(seed, Simd::Scalar), (seed, Simd::widest())]) {
        // The large ones have several batches of look-ups, some of which rest.
        let Case { circuit, test, start, .. } = if seed < 100 { Case::random(seed) } else { Case::large(seed) };
        let program = Arc::new(Program::new(&circuit));
        let (mut machine, mut found) = (GoodMachine::new(&program, &test, &start).with_simd(simd), Vec::new());
        while let Some(trace) = machine.advance([1, 7, 64, 1000][seed as usize % 4]) {
            let outputs = |vector| circuit.outputs().iter().map(|&net| trace.value(&program, net, vector)).collect();
            found.extend(trace.vectors().map::<Vec<Logic>, _>(outputs));
        }
        assert_eq!(found, reference::responses(&circuit, &test, &start, None), "seed {seed}, {simd}");
    }
}

#[test]
fn values_that_a_net_first_holds_late_in_the_test_are_seen() {
    let mut late = 0;
    for seed in 0..100 {
        let case = Case::random(seed);
        let mut vectors = Vectors::new(case.circuit.inputs().len());
        let row = |vector: usize| case.test.vectors().row(vector / 150 % case.test.len()).collect::<Vec<_>>();
        (0..[300, 1100, 4200][seed as usize % 3]).for_each(|vector| vectors.push(&row(vector)));
        let long = Case { test: vectors.into(), ..case.clone() };
        for job in [case.job(), long.job()] {
            assert_eq!(stuckat_run::good_values(&job), reference::good_values(&job), "seed {seed}");
        }
        late += usize::from(reference::good_values(&case.job()) != reference::good_values(&long.job()));
    }
    assert!(late > 20, "the long tests no longer differ from the short ones");
}

#[test]
fn wide_vectors_reach_the_right_inputs() {
    let shape = Shape { inputs: 600, flip_flops: 0, gates: 0, outputs: 2000, undriven: false };
    let circuit = random_circuit(shape, &mut SplitMix64::new(1));
    let (program, test) = (Arc::new(Program::new(&circuit)), Test::from(Vectors::random(600, 70, 1)));
    let trace = GoodMachine::new(&program, &test, &[]).next_window().unwrap();
    for vector in 0..70 {
        assert!(circuit.inputs().iter().map(|&net| trace.value(&program, net, vector)).eq(test.vectors().row(vector)));
    }
}

#[test]
fn every_kernel_gives_whole_syndromes() {
    for seed in 0..60 {
        let (case, engine) =
            (Case::random(seed), Parallel::with_strategy(STRATEGIES[seed as usize % STRATEGIES.len()]));
        let (plan, executor) = (Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine), StdThreads::new(1));
        let mut run = Run::new(&case.job(), plan.recording_syndromes(), &executor).unwrap();
        run.advance(usize::MAX).unwrap();
        assert_same_syndromes(&case.job(), run.take_syndromes(), &format!("seed {seed}"));
    }
}

#[test]
fn an_undriven_net_counts_as_x_only_if_it_reaches_an_output_or_a_flip_flop() {
    for (seed, reach) in
        (0..120).zip(["nothing", "a gate", "an output", "a tied output", "a flip-flop"].into_iter().cycle())
    {
        let mut random = SplitMix64::new(seed);
        let shape = Shape { inputs: 4, flip_flops: seed as usize % 2 * 3, gates: 30, outputs: 3, undriven: false };
        let driven = random_circuit(shape, &mut random);
        let mut builder = CircuitBuilder::new("with an undriven net");
        let nets: Vec<_> = driven.nets().map(|net| builder.net(driven.net_name(net))).collect();
        driven.nets().for_each(|net| builder.drive(net, driven.driver(net), driven.pins(net)).unwrap());
        driven.outputs().iter().for_each(|&net| builder.output(net));
        let [floating, gate, next] = ["floating", "gate", "next"].map(|name| builder.net(name));
        let first = if reach == "nothing" { nets[0] } else { floating };
        builder.drive(gate, Driver::Xor, &[first, nets[random.below(nets.len())]]).unwrap();
        builder.drive(next, Driver::Nand, &[gate, nets[1]]).unwrap();
        (reach == "an output").then(|| builder.output(next));
        if let Some((_, driver)) = [("a tied output", Driver::Not), ("a flip-flop", Driver::FlipFlop)]
            .into_iter()
            .find(|&(name, _)| name == reach)
        {
            let reader = builder.net("reader");
            builder.drive(reader, driver, &[floating]).unwrap();
            builder.output(reader);
        }

        let circuit = builder.finish().unwrap();
        let start = vec![Logic::Zero; circuit.flip_flops().len()];
        let case = Case { faults: circuit.all_faults(), test: Vectors::random(4, 70, seed).into(), circuit, start };
        let program = Arc::new(Program::new(&case.circuit));
        let trace = GoodMachine::new(&program, &case.test, &case.start).next_window().unwrap();
        assert_eq!(trace.has_unknown(trace.vectors()), !matches!(reach, "nothing" | "a gate"), "seed {seed}");
        check_every_path(&case, &format!("seed {seed}"));
    }
}

#[test]
fn each_lane_of_a_lane_machine_follows_its_own_fault() {
    for (seed, simd) in (0..60).zip(Simd::available().collect::<Vec<_>>().into_iter().cycle()) {
        let Case { circuit, test, start, mut faults } = Case::random(seed);
        let test = Test::from(test.vectors().clone());
        faults.truncate(Lanes::COUNT);
        let program = Program::new(&circuit);
        let mut machine = LaneMachine::new(&program, simd);
        for (lane, &fault) in faults.iter().enumerate() {
            machine.inject(program.site(fault), Lanes::first(lane + 1) ^ Lanes::first(lane));
        }
        start.iter().enumerate().for_each(|(flip_flop, &value)| machine.set_state(flip_flop, Trits::all(value)));
        let right: Vec<_> =
            faults.iter().map(|&fault| reference::responses(&circuit, &test, &start, Some(fault))).collect();
        for vector in 0..test.len() {
            test.vectors()
                .row(vector)
                .enumerate()
                .for_each(|(input, value)| machine.set_input(input, Trits::all(value)));
            machine.settle();
            for (lane, right) in right.iter().enumerate() {
                let found = (0..circuit.outputs().len()).map(|output| machine.output(output).get(lane));
                assert!(found.eq(right[vector].iter().copied()), "seed {seed}, lane {lane}, vector {vector}");
            }
            machine.clock();
        }
    }
}

#[test]
fn a_fault_that_makes_an_x_known_passes_a_gate_that_reads_it_both_ways() {
    for pins in [["either", "neither"], ["neither", "either"]] {
        let mut builder = CircuitBuilder::new("both ways");
        let gates = [
            ("either", Driver::Or, &["unknown", "low"][..]),
            ("neither", Driver::Not, &["either"]),
            ("high", Driver::Nand, &pins),
            ("out", Driver::And, &["low", "high"]),
        ];
        let [unknown, low, out] = ["unknown", "low", "out"].map(|name| builder.net(name));
        [unknown, low].into_iter().for_each(|input| builder.input(input).unwrap());
        for (name, driver, pins) in gates {
            let (net, pins) = (builder.net(name), pins.iter().map(|pin| builder.net(pin)).collect::<Vec<_>>());
            builder.drive(net, driver, &pins).unwrap();
        }
        builder.output(out);
        let mut vectors = Vectors::new(2);
        vectors.push(&[Logic::X, Logic::Zero]);
        // With other faults in its group, the cone would hold the gate anyway.
        let faults = vec![Fault { line: Line::Net(low), stuck_at: true }];
        let case = Case { circuit: builder.finish().unwrap(), test: vectors.into(), start: Vec::new(), faults };
        assert_eq!(check_every_path(&case, pins[0]).0, [Status::Detected { vector: 0 }]);
    }
}

#[test]
fn a_few_faults_alone_match_in_their_own_small_cone() {
    for seed in 0..300 {
        let (case, mut random) = (Case::random(seed), SplitMix64::new(seed));
        for count in [1, 1, 2, 5] {
            let faults = (0..count).map(|_| case.faults[random.below(case.faults.len())]).collect();
            check_every_path(&Case { faults, ..case.clone() }, &format!("seed {seed}"));
        }
    }
}
