//! Circuits that are too large for the registers, on a group's own machine code and on the whole circuit's.

use stuckat_core::{Simd, StdThreads};
use stuckat_kernel::engines::Strategy;
use stuckat_netlist::{Logic, SplitMix64, Status, Vectors};
use stuckat_run::{Batches, Parallel, Plan, Run};
use stuckat_testkit::{Case, Shape, assert_same_statuses, assert_same_syndromes, reference};

/// Every second case has no X at all, and so takes one rail. Their faults fill words of each size.
fn wide_case(seed: u64) -> Case {
    let mut random = SplitMix64::new(seed);
    let has_unknown = seed % 2 == 1;
    let shape = Shape { inputs: 12, flip_flops: 50, gates: 300, outputs: 30, undriven: seed % 6 == 1 };
    let mut case = Case::with_shape(shape, 40, &mut random);
    if !has_unknown {
        case.test = Vectors::random(shape.inputs, 40, seed).into();
        case.start = case.start.iter().map(|_| Logic::from(random.next_bool())).collect();
    }
    let step = case.faults.len().div_ceil([100, 200, 700][seed as usize / 2 % 3]);
    case.faults = case.faults.into_iter().skip(random.below(step)).step_by(step).collect();
    case
}

#[test]
fn values_that_leave_their_registers_come_back_with_their_faults() {
    let (mut potential, mut native_operations, mut whole_circuit_groups) = (0, 0, 0);
    for seed in 0..18 {
        let (case, executor) = (wide_case(seed), StdThreads::new(1));
        let right = reference::statuses(&case.job());
        potential += right.iter().filter(|&&status| status == Status::Potential).count();
        for strategy in [Strategy::StraightLine, Strategy::WholeCircuit] {
            let (engine, label) = (Parallel::with_strategy(strategy), format!("seed {seed}, {strategy:?}"));
            let plan = || Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine);
            let outcome = Run::new(&case.job(), plan(), &executor).unwrap().finish().unwrap();
            assert_same_statuses(&case.job(), &outcome.statuses, &right, &label);
            match strategy {
                Strategy::WholeCircuit => whole_circuit_groups += outcome.statistic("whole_circuit_groups").unwrap(),
                _ => native_operations += outcome.statistic("native_operations").unwrap(),
            }
            if seed < 4 {
                let mut run = Run::new(&case.job(), plan().recording_syndromes(), &executor).unwrap();
                run.advance(usize::MAX).unwrap();
                assert_same_syndromes(&case.job(), run.take_syndromes(), &label);
            }
        }
    }
    assert!(potential > 50, "only {potential} faults are potential");
    assert_eq!([native_operations > 0, whole_circuit_groups > 0], [Simd::Avx512.is_available(); 2]);
}
