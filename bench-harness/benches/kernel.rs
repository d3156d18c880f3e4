//! Criterion benches of the kernel: compiling, the good machine, the screen, and each way to run a group.

mod common;

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode};
use stuckat::engines::Parallel;
use stuckat::scheme::{Batches, Plan};
use stuckat::{FullScan, Job, Model, Run, Settings, Simd, Simulation, Test, Vectors};
use stuckat_core::StdThreads;
use stuckat_kernel::engines::Strategy;
use stuckat_kernel::good::{BLOCK, GoodMachine};

const VECTORS: usize = 512;

fn on_path<'a>(job: &Job<'a>, simd: Simd, screen: bool) -> Job<'a> {
    let mut settings = Settings::default();
    settings.simd = simd;
    settings.screen = screen;
    job.with_settings(settings).unwrap()
}

fn begin<'a>(job: &Job<'a>) -> Run<'a> {
    static ONE_THREAD: StdThreads = StdThreads::new(1);
    Run::new(job, Plan::new(Batches::ONE_PER_THREAD), &ONE_THREAD).unwrap()
}

/// The passes that come before any fault is simulated.
fn preparation(criterion: &mut Criterion, job: &Job<'_>) {
    let model = job.model();
    criterion.bench_function("compile", |bencher| bencher.iter(|| Model::new(job.circuit())));
    criterion.bench_function("good-machine", |bencher| {
        bencher.iter(|| {
            let mut machine = GoodMachine::new(model.program(), job.test(), job.start());
            while let Some(trace) = machine.next_window() {
                // A trace holds only inputs and flip-flops until an engine asks for the gates.
                for block in 0..trace.vectors().len().div_ceil(BLOCK) {
                    black_box(trace.rails(model.program(), block));
                }
            }
        });
    });
    let mut group = criterion.benchmark_group("good-machine-and-screen");
    group.sampling_mode(SamplingMode::Flat);
    for simd in Simd::available() {
        group.bench_function(simd.name(), |bencher| bencher.iter(|| begin(&on_path(job, simd, true))));
    }
}

/// The faults alone, against a good trace that is already there.
fn faults(criterion: &mut Criterion, name: &str, job: &Job<'_>, strategy: Strategy) {
    let engine = Parallel::with_strategy(strategy);
    let expected = Simulation::new(job.circuit(), job.test()).faults(job.faults()).run().unwrap();
    let model = job.model();
    let program = model.program();
    let is_gate = |&net: &_| program.net_literal(net).node() >= program.flip_flop_nodes().end;
    let gate = job.circuit().nets().find(is_gate).expect("the circuit has gates");
    let mut group = criterion.benchmark_group("faults");
    group.sampling_mode(SamplingMode::Flat);
    for simd in Simd::available() {
        let job = on_path(job, simd, false).with_engine(&engine);
        let ready = || {
            let mut run = begin(&job);
            // Asking for a gate's value in each block makes the run work the good circuit out.
            (0..VECTORS).step_by(BLOCK).for_each(|vector| _ = run.good_value(gate, vector));
            run
        };
        let simulate = |run: &mut Run<'_>| run.advance(VECTORS).unwrap();
        let mut checked = ready();
        simulate(&mut checked);
        assert!(checked.statuses() == expected.statuses(), "{name} on {simd} is wrong");
        group.bench_function(BenchmarkId::new(name, simd), |bencher| {
            bencher.iter_batched_ref(ready, simulate, BatchSize::PerIteration);
        });
    }
}

fn main() {
    let mut criterion = common::brief_criterion(Duration::from_secs(1));
    let circuit = stuckat_generate::generate(5000, 1);
    let test = Test::from(Vectors::random(circuit.inputs().len(), VECTORS, 1));
    let (start, list) = (circuit.start_state(None), circuit.collapsed_faults());
    let model = Model::new(&circuit);
    let job = Job::on(&model, &test, &start, &list).unwrap();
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
        &Job::on(&Model::new(scan.circuit()), &test, &[], &list).unwrap(),
        Strategy::Adaptive,
    );
    criterion.final_summary();
}
