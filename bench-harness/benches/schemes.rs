//! Criterion benches of each scheme, on one thread and on every core.

mod common;

use std::time::Duration;

use criterion::{BenchmarkId, SamplingMode};
use stuckat::{Settings, Simulation, Test, Vectors};

fn main() {
    let circuit = stuckat_generate::generate(5000, 1);
    let test = Test::from(Vectors::random(circuit.inputs().len(), 500, 1));
    let expected = Simulation::new(&circuit, &test).run().unwrap();
    let mut settings = Settings::default();
    settings.screen = false;
    let mut threads = vec![1, std::thread::available_parallelism().map_or(1, usize::from)];
    threads.dedup();

    let mut criterion = common::brief_criterion(Duration::from_secs(1));
    let mut group = criterion.benchmark_group("scheme");
    group.sampling_mode(SamplingMode::Flat);
    for &scheme in stuckat::schemes() {
        for &threads in &threads {
            // A new simulation for each run, so that each pays for compiling.
            let simulation = || Simulation::new(&circuit, &test).faults(expected.faults()).settings(settings);
            let run = || simulation().scheme(scheme).threads(threads).run().unwrap();
            group.bench_function(BenchmarkId::new(scheme.name(), threads), |bencher| {
                bencher.iter(|| assert!(run().statuses() == expected.statuses()));
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
