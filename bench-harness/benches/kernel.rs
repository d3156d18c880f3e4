//! Criterion benches of the kernel: compiling, the good machine, the screen, and each way to run a group.

use std::hint::black_box;

use criterion::{BatchSize, BenchmarkId, Criterion};
use stuckat::{FullScan, Job, Settings, Simd, Simulation, Test, Vectors};
use stuckat_kernel::{GoodMachine, LiveFault, Plan, Program, Strategy};

const VECTORS: usize = 512;

fn on_path<'a>(job: &Job<'a>, simd: Simd, screen: bool) -> Job<'a> {
    let mut settings = Settings::default();
    (settings.simd, settings.screen) = (simd, screen);
    job.with_settings(settings).unwrap()
}

/// The passes that come before any fault is simulated.
fn preparation(criterion: &mut Criterion, job: &Job<'_>) {
    let program = Program::new(job.circuit());
    criterion.bench_function("compile", |bencher| bencher.iter(|| Program::new(job.circuit())));
    criterion.bench_function("good-machine", |bencher| {
        bencher.iter(|| {
            let mut machine = GoodMachine::new(&program, job.test(), job.start());
            std::iter::from_fn(|| machine.next_window()).map(black_box).count()
        });
    });
    let mut group = criterion.benchmark_group("good-machine-and-screen");
    for simd in Simd::available() {
        group.bench_function(simd.name(), |bencher| bencher.iter(|| Plan::new(&on_path(job, simd, true), &program)));
    }
}

/// The faults alone, against a good trace that is already there.
fn faults(criterion: &mut Criterion, name: &str, job: &Job<'_>, strategy: Strategy) {
    let program = Program::new(job.circuit());
    let expected = Simulation::new(job.circuit(), job.test()).faults(job.faults()).run().unwrap();
    let mut group = criterion.benchmark_group("faults");
    for simd in Simd::available() {
        let mut plan = Plan::new(&on_path(job, simd, false), &program);
        let (faults, traces) = (plan.take_faults(), std::iter::from_fn(|| plan.next_window()).collect::<Vec<_>>());
        let run = |faults: &mut Vec<LiveFault>| {
            let mut simulator = plan.simulator().with_strategy(strategy);
            traces.iter().for_each(|trace| simulator.run(trace, trace.vectors(), &mut *faults));
            assert!(faults.iter().all(|fault| fault.status() == expected.statuses()[fault.index()]));
        };
        group.bench_function(BenchmarkId::new(name, simd), |bencher| {
            bencher.iter_batched_ref(|| faults.clone(), run, BatchSize::LargeInput);
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let circuit = stuckat_generate::generate(5000, 1);
    let test = Test::from(Vectors::random(circuit.inputs().len(), VECTORS, 1));
    let (start, list) = (circuit.start_state(None), circuit.collapsed_faults());
    let job = Job::new(&circuit, &test, &start, &list).unwrap();
    preparation(&mut criterion, &job);
    faults(&mut criterion, "events", &job, Strategy::Events);
    faults(&mut criterion, "straight-line", &job, Strategy::StraightLine);
    faults(&mut criterion, "adaptive", &job, Strategy::Adaptive);

    let scan = FullScan::new(&circuit);
    let test = Test::from(Vectors::random(scan.circuit().inputs().len(), VECTORS, 1));
    let list = scan.circuit().collapsed_faults();
    faults(
        &mut criterion,
        "parallel-patterns",
        &Job::new(scan.circuit(), &test, &[], &list).unwrap(),
        Strategy::Adaptive,
    );
    criterion.final_summary();
}
