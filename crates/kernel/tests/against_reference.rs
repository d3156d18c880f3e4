//! Every kernel, screen and instruction set against the one-fault-at-a-time reference, on seeded random jobs.

use stuckat_core::{Job, Settings, Simd, StdThreads};
use stuckat_kernel::{GoodMachine, LaneMachine, Lanes, LiveFault, Plan, Program, Showing, Simulator, Strategy, Trits};
use stuckat_netlist::{CircuitBuilder, Driver, Fault, Line, Logic, SplitMix64, Status, Test, Vectors};
use stuckat_testkit::{Case, Shape, assert_same_statuses, random_circuit, reference};

const STRATEGIES: [Strategy; 3] = [Strategy::Adaptive, Strategy::Events, Strategy::StraightLine];

fn settings(simd: Simd, screen: bool) -> Settings {
    let mut settings = Settings::default();
    (settings.simd, settings.screen) = (simd, screen);
    settings
}

/// The statuses, and how many faults the support screen ruled out.
fn simulate(job: &Job<'_>, strategy: Strategy) -> (Vec<Status>, u64) {
    let program = Program::new(job.circuit());
    let mut plan = Plan::new(job, &program);
    let (mut faults, mut simulator) = (plan.take_faults(), plan.simulator().with_strategy(strategy));
    while let Some(trace) = plan.next_window() {
        simulator.run(&trace, trace.vectors(), &mut faults);
    }
    let outcome = plan.finish(faults);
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
fn a_screen_that_threads_share_gives_the_same_horizons() {
    let mut inner_horizons = 0;
    for (seed, simd) in (0..150).zip(Simd::available().collect::<Vec<_>>().into_iter().cycle()) {
        let (case, mut random) = (Case::random(seed), SplitMix64::new(seed));
        // Each row is held for long, so that marks live across blocks and few faults are met early.
        let (mut vectors, len) = (Vectors::new(case.circuit.inputs().len()), [520, 1100, 4700][seed as usize % 3]);
        while vectors.len() < len {
            let row: Vec<_> = case.test.vectors().row(random.below(case.test.len())).collect();
            (0..1 + random.below(200)).for_each(|_| vectors.push(&row));
        }
        let restarts = [random.below(len), 256].into_iter().take(seed as usize % 5);
        let case = Case { test: Test::with_restarts(vectors, restarts), ..case };
        let (job, program) = (case.job().with_settings(settings(simd, true)).unwrap(), Program::new(&case.circuit));
        let horizons = |threads| -> Vec<_> {
            let faults = Plan::on(&job, &program, &StdThreads::new(threads)).unwrap().take_faults();
            faults.iter().map(|fault| (fault.index(), fault.horizon())).collect()
        };
        let right = horizons(1);
        [2, 3, 16]
            .into_iter()
            .for_each(|threads| assert_eq!(horizons(threads), right, "seed {seed}, {threads} threads"));
        inner_horizons += right.iter().filter(|&&(_, horizon)| (horizon as usize) < len / 2).count();
    }
    assert!(inner_horizons > 300, "few faults are first met in a drafted block");
}

#[test]
fn the_good_machine_matches_in_windows_of_any_length() {
    for seed in 0..100 {
        let Case { circuit, test, start, .. } = Case::random(seed);
        let program = Program::new(&circuit);
        let (mut machine, mut found) = (GoodMachine::new(&program, &test, &start), Vec::new());
        while let Some(trace) = machine.advance([1, 7, 64, 1000][seed as usize % 4]) {
            let outputs = |vector| circuit.outputs().iter().map(|&net| trace.value(&program, net, vector)).collect();
            found.extend(trace.vectors().map::<Vec<Logic>, _>(outputs));
        }
        assert_eq!(found, reference::responses(&circuit, &test, &start, None), "seed {seed}");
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
            assert_eq!(stuckat_kernel::good_values(&job), reference::good_values(&job), "seed {seed}");
        }
        late += usize::from(reference::good_values(&case.job()) != reference::good_values(&long.job()));
    }
    assert!(late > 20, "the long tests no longer differ from the short ones");
}

#[test]
fn wide_vectors_reach_the_right_inputs() {
    let shape = Shape { inputs: 600, flip_flops: 0, gates: 0, outputs: 2000, undriven: false };
    let circuit = random_circuit(shape, &mut SplitMix64::new(1));
    let (program, test) = (Program::new(&circuit), Test::from(Vectors::random(600, 70, 1)));
    let trace = GoodMachine::new(&program, &test, &[]).next_window().unwrap();
    for vector in 0..70 {
        assert!(circuit.inputs().iter().map(|&net| trace.value(&program, net, vector)).eq(test.vectors().row(vector)));
    }
}

#[test]
fn without_dropping_every_showing_is_reported() {
    for seed in 0..60 {
        let case = Case::random(seed);
        let run = |fault| reference::responses(&case.circuit, &case.test, &case.start, fault);
        let (good, mut right) = (run(None), Vec::new());
        for (fault, faulty) in case.faults.iter().map(|&fault| run(Some(fault))).enumerate() {
            for (vector, output) in
                (0..good.len()).flat_map(|vector| (0..good[0].len()).map(move |output| (vector, output)))
            {
                let (good, faulty) = (good[vector][output], faulty[vector][output]);
                if good != Logic::X && good != faulty {
                    right.push(Showing { fault, vector, output, unknown: faulty == Logic::X });
                }
            }
        }
        let (program, mut settings) = (Program::new(&case.circuit), Settings::default());
        settings.drop_detected = false;
        let mut simulator =
            Simulator::new(&program, settings).with_strategy(STRATEGIES[seed as usize % 3]).with_showings();
        let mut faults: Vec<_> =
            case.faults.iter().enumerate().map(|(index, &f)| LiveFault::new(index, program.site(f))).collect();
        let trace = GoodMachine::new(&program, &case.test, &case.start).next_window().unwrap();
        simulator.run(&trace, trace.vectors(), &mut faults);
        let mut found = simulator.take_showings();
        found.sort_by_key(|showing| (showing.fault, showing.vector, showing.output));
        assert_eq!(found, right, "seed {seed}");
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
