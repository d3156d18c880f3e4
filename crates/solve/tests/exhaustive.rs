//! Every verdict on seeded circuits, against exhaustive search by the reference simulator.

use stuckat_anneal::Sequence;
use stuckat_kernel::program::Program;
use stuckat_netlist::{Circuit, Fault, Logic, SplitMix64};
use stuckat_solve::combinational::{Block, Costs, Cube, Targeter};
use stuckat_solve::sequential::{Invariants, Question};
use stuckat_solve::{Limits, Verdict};
use stuckat_testkit::exhaustive::AllTests;
use stuckat_testkit::{Shape, random_circuit, reference};

fn detects(circuit: &Circuit, start: &[Logic], test: &Sequence, fault: Fault) -> bool {
    let responses = |fault| reference::responses(circuit, &test.to_vectors().into(), start, fault);
    reference::status(&responses(None), &responses(Some(fault))).is_detected()
}

fn some_faults(circuit: &Circuit, count: usize, random: &mut SplitMix64) -> Vec<Fault> {
    let all = circuit.all_faults();
    (0..count).map(|_| all[random.below(all.len())]).collect()
}

/// Checks the verdicts, and adds the proofs and the tests to the counts.
fn check(tests: &AllTests<'_>, faults: &[Fault], counts: &mut [usize; 2], mut decide: impl FnMut(Fault) -> Verdict) {
    for (&fault, is_detectable) in faults.iter().zip(tests.detect(faults)) {
        match decide(fault) {
            Verdict::Test(test) => {
                assert!(detects(tests.circuit, tests.start, &test, fault), "{fault:?}");
                let obeys = |vector| tests.held.iter().all(|&(column, value)| test.get(vector, column) == value);
                assert!((tests.free_vectors..test.len()).all(obeys), "{fault:?}");
            }
            verdict => assert!(verdict == Verdict::Undetectable && !is_detectable, "{fault:?}: {verdict:?}"),
        }
        counts[usize::from(is_detectable)] += 1;
    }
}

/// Some are larger than every window.
fn combinational_circuit(seed: u64, random: &mut SplitMix64) -> Circuit {
    let gates = [8, 30, 80, 400][seed as usize % 4];
    let shape = Shape {
        inputs: 2 + random.below(5),
        flip_flops: 0,
        gates,
        outputs: 1 + gates / [4, 20][random.below(2)],
        undriven: seed.is_multiple_of(3),
    };
    random_circuit(shape, random)
}

#[test]
fn one_vector_or_a_proof_for_each_fault() {
    let mut counts = [0; 2];
    for seed in 0..80 {
        let random = &mut SplitMix64::new(seed);
        let circuit = combinational_circuit(seed, random);
        let (program, held) =
            (Program::new(&circuit), Vec::from_iter((seed.is_multiple_of(5)).then(|| (1, random.next_bool()))));
        let (costs, cube) = (Costs::new(&program), Cube::new(&program, &held));
        let mut targeter = Targeter::new(&program, &costs);
        let tests = AllTests { circuit: &circuit, start: &[], held: &held, free_vectors: 0 };
        check(&tests, &some_faults(&circuit, 50, random), &mut counts, |fault| {
            targeter.decide(&cube, program.site(fault), (u64::MAX, &Limits::default()), random)
        });
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

#[test]
fn every_fill_of_a_cube_detects_each_fault_that_it_was_extended_for() {
    let mut shared = 0;
    for seed in 0..150 {
        let random = &mut SplitMix64::new(seed);
        let circuit = random_circuit(
            Shape { inputs: 30, flip_flops: 0, gates: 70, outputs: 12, undriven: seed.is_multiple_of(2) },
            random,
        );
        let program = Program::new(&circuit);
        let (costs, mut cube, mut block) = (Costs::new(&program), Cube::new(&program, &[]), Block::new(&program));
        let mut targeter = Targeter::new(&program, &costs);
        let faults = some_faults(&circuit, 30, random);
        let mut extend = |fault: Fault| match seed % 3 {
            0 => targeter.extend_by_solver(&mut cube, program.site(fault), random),
            _ => targeter.extend_by_path(&mut cube, program.site(fault)),
        };
        let is_in_cube: Vec<bool> = faults.iter().map(|&fault| extend(fault)).collect();
        shared += is_in_cube.iter().filter(|&&is_in| is_in).count();

        block.load(|column| {
            cube.input(column).map_or_else(|| random.next_u64(), |value| u64::from(value).wrapping_neg())
        });
        let detections = block.detections(faults.iter().map(|&fault| program.site(fault)));
        for ((&fault, detecting), is_in_cube) in faults.iter().zip(detections).zip(is_in_cube) {
            assert!(detecting == u64::MAX || !is_in_cube, "seed {seed}, {fault:?}");
            let (vector, mut test) = (random.below(Block::VECTORS), Sequence::new(30));
            test.push_with(|column| block.input(vector, column));
            assert_eq!(detecting >> vector & 1 == 1, detects(&circuit, &[], &test, fault), "seed {seed}, {fault:?}");
        }
    }
    assert!(shared > 500, "{shared}");
}

#[test]
fn a_sequence_or_a_proof_for_each_fault_from_any_start() {
    let (mut counts, mut hidden) = ([0; 2], 0);
    for seed in 0..120 {
        let random = &mut SplitMix64::new(seed);
        let flip_flops = 1 + random.below(5);
        let shape = Shape {
            inputs: 2 + random.below(2),
            flip_flops,
            gates: 5 + random.below(25),
            outputs: 2,
            undriven: seed.is_multiple_of(7),
        };
        let circuit = random_circuit(shape, random);
        let values = [Logic::Zero, Logic::One, Logic::X];
        let value = |_| *values.get(seed as usize % 4).unwrap_or(&values[random.below(3)]);
        let start: Vec<Logic> = (0..flip_flops).map(value).collect();
        let (held, free_vectors) =
            if seed.is_multiple_of(3) { (vec![(0, random.next_bool())], random.below(4)) } else { (Vec::new(), 0) };
        let (program, tests) =
            (Program::new(&circuit), AllTests { circuit: &circuit, start: &start, held: &held, free_vectors });
        let earlier_cycles = if start.iter().all(|&value| value == Logic::X) { 3 } else { 0 };
        let lasting_holds = if free_vectors == 0 { &held[..] } else { &[] };
        let invariants = Invariants::new(&program, (&start, lasting_holds), earlier_cycles, (&Limits::default(), seed));
        check(&tests, &some_faults(&circuit, 25, random), &mut counts, |fault| {
            let question = Question {
                program: &program,
                site: program.site(fault),
                good: &start,
                faulty: &start,
                held: &held,
                free_vectors,
            };
            let verdict = question.decide(&Limits::default(), seed).unwrap();
            if invariants.hide(&[question.site], &Limits::default())[0] {
                assert_eq!(verdict, Verdict::Undetectable, "seed {seed}, {fault:?}");
                hidden += 1;
            }
            verdict
        });
    }
    assert!(counts.iter().all(|&count| count > 500) && hidden > 300, "{counts:?}, {hidden}");
}
