//! Memories as arrays, against the reference and against their lowering to gates.

use stuckat_core::{Simd, StdThreads};
use stuckat_kernel::engines::Strategy;
use stuckat_netlist::{
    CircuitBuilder, Collision, DeclaredWords, Driver, Logic, MemoryPins, NetId, ReadPins, Status, Vectors, WritePins,
};
use stuckat_run::{Batches, Parallel, Plan, Run};
use stuckat_testkit::{Case, assert_same_statuses, assert_same_syndromes, reference};

use crate::long_runs::slowed;
use crate::{STRATEGIES, check_every_path, settings, simulate};

#[test]
fn random_memories_match_on_every_path_with_and_without_screens() {
    let (mut late, mut potential, mut screened_out) = (0, 0, 0);
    for seed in 0..120 {
        let case = Case::with_memories(seed);
        let (right, screened) = check_every_path(&case, &format!("seed {seed}"));
        assert_eq!(stuckat_run::good_values(&case.job()), reference::good_values(&case.job()), "seed {seed}");
        late += right.iter().filter(|status| matches!(status, Status::Detected { vector: 16.. })).count();
        potential += right.iter().filter(|&&status| status == Status::Potential).count();
        screened_out += screened;
    }
    assert!(late > 200 && potential > 200 && screened_out > 2000, "{late}, {potential}, {screened_out}");
}

/// Flip-flops are checked against the reference elsewhere, and are quick enough for many more and much longer cases.
#[test]
fn arrays_give_what_their_lowering_gives() {
    for (seed, simd) in (0..900).zip(Simd::available().collect::<Vec<_>>().into_iter().cycle()) {
        let case = Case::with_memories(seed);
        let case = if seed % 6 == 5 { slowed(case, seed / 6, 2300, 1 + seed as usize % 29) } else { case };
        let (circuit, start) = (case.circuit.with_memories_lowered().clone(), case.circuit.lowered_start(&case.start));
        let lowered = Case { circuit, start, ..case.clone() };
        let right = simulate(&lowered.job().with_settings(settings(simd, false)).unwrap(), Strategy::Adaptive).0;
        let job = case.job().with_settings(settings(simd, true)).unwrap();
        for strategy in [Strategy::Events, STRATEGIES[[0, 2, 3][seed as usize / 7 % 3]]] {
            assert_same_statuses(&job, &simulate(&job, strategy).0, &right, &format!("seed {seed}, {strategy:?}"));
        }
    }
}

#[test]
fn faults_that_are_never_dropped_give_whole_syndromes() {
    for seed in 0..32 {
        let mut case = slowed(Case::with_memories(seed), seed, 330, 2);
        case.faults = case.faults.into_iter().step_by(4).collect();
        let (engine, executor) = (Parallel::with_strategy(STRATEGIES[seed as usize / 2 % 4]), StdThreads::new(1));
        let plan = Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine).recording_syndromes();
        let mut run = Run::new(&case.job(), plan, &executor).unwrap();
        run.advance(usize::MAX).unwrap();
        assert_same_syndromes(&case.job(), run.take_syndromes(), &format!("seed {seed}"));
    }
}

/// Words of one bit. The inputs are `show`, `write`, `data`, and `at`, which is on every bit of the address.
fn one_port(address_bits: usize, rows: &[&str]) -> Case {
    let mut builder = CircuitBuilder::new("one port");
    let [show, write, data, at, out] = ["show", "write", "data", "at", "out"].map(|name| builder.net(name));
    [show, write, data, at].into_iter().for_each(|input| builder.input(input).unwrap());
    let (word, address): (NetId, _) = (builder.inner_net(), vec![at; address_bits]);
    builder.memory(&MemoryPins {
        name: "words".to_owned(),
        width: 1,
        words: 1 << address_bits,
        first_address: 0,
        declared: DeclaredWords::blank(1 << address_bits, 1),
        reads: vec![ReadPins { address: address.clone(), data: vec![word], collisions: vec![Collision::Old] }],
        writes: vec![WritePins { address, enables: vec![write], data: vec![data], wins_over: Vec::new() }],
    });
    builder.drive(out, Driver::And, &[show, word]).unwrap();
    builder.output(out);
    let (circuit, mut vectors) = (builder.finish().unwrap(), Vectors::new(4));
    rows.iter().for_each(|row| vectors.push(&row.chars().filter_map(Logic::from_char).collect::<Vec<_>>()));
    let faults = ["data /0", "data /1", "write /0", "at /1"].map(|name| circuit.find_fault(name).unwrap()).into();
    Case { start: circuit.start_state(Some(Logic::Zero)), circuit, test: vectors.into(), faults }
}

#[test]
fn the_support_screen_marks_a_write_only_if_a_later_read_is_relied_on() {
    let (read_later, never_read) = (one_port(2, &["0110", "1000"]), one_port(2, &["1000", "0110", "0000"]));
    assert_eq!(check_every_path(&read_later, "read later").1, 1);
    assert_eq!(check_every_path(&never_read, "never read").1, 3);
}

/// A list of the words that differ would not fit in memory.
#[test]
fn an_unknown_address_spoils_a_huge_memory_at_no_cost() {
    let rows = [&["0111"][..], &["011x"; 40], &["1001", "0100", "1000"]].concat();
    let right = reference::statuses(&one_port(2, &rows).job());
    assert!(right.contains(&Status::Detected { vector: 41 }));
    for strategy in STRATEGIES {
        assert_eq!(simulate(&one_port(29, &rows).job(), strategy).0, right);
    }
}
