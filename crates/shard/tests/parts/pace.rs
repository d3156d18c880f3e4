//! A slow worker holds nobody up. The clock is the rig's, so the machine's speed plays no part.

use std::time::Duration;

use stuckat_core::Settings;
use stuckat_netlist::SplitMix64;
use stuckat_run::Snapshot;
use stuckat_shard::{DispatchOptions, Task};
use stuckat_testkit::{Case, Shape};

use crate::rig::run;

const VECTORS: usize = 60 * 512;

/// The time of a job on workers that each take that many times as long as a fast one.
fn time(case: &Case, slowness: &[u32], options: DispatchOptions) -> f64 {
    let mut settings = Settings::default();
    (settings.screen, settings.drop_detected) = (false, false);
    let (job, mut snapshot) = (case.job().with_settings(settings).unwrap(), Snapshot::new(case.faults.len(), VECTORS));
    let cost = |worker: usize, task: &Task| {
        let fault_windows = match task {
            Task::TimeSlice(faults, _) => faults.len(),
            Task::Whole(faults) => faults.len() * VECTORS / 512,
            _ => unreachable!("the screen is off"),
        };
        Duration::from_micros(500) * fault_windows as u32 * slowness[worker]
    };
    run(&job, &mut snapshot, (&vec![1; slowness.len()], options), usize::MAX, cost).as_secs_f64()
}

fn case(gates: usize) -> Case {
    let shape = Shape { inputs: 5, flip_flops: 5, gates, outputs: 3, undriven: false };
    Case::with_shape(shape, VECTORS, &mut SplitMix64::new(4))
}

#[test]
fn on_demand_a_slow_worker_helps_and_with_static_shares_it_hinders() {
    let (case, on_demand) = (case(100), DispatchOptions::new(true, false));
    let alone = time(&case, &[1], on_demand);
    assert!(time(&case, &[1, 1], on_demand) < 0.52 * alone);
    assert!(time(&case, &[1, 4], on_demand) < 0.9 * alone);
    assert!(time(&case, &[1, 4], DispatchOptions { on_demand: false, ..on_demand }) > 1.9 * alone);
}

#[test]
fn a_worker_that_never_answers_is_relieved() {
    let case = case(60);
    for options in [DispatchOptions::new(true, false), DispatchOptions::new(false, false)] {
        assert!(time(&case, &[1, 1_000_000, 1], options) < 2.0 * time(&case, &[1], options));
    }
}

#[test]
fn a_batch_too_small_to_divide_goes_to_the_faster_worker() {
    let (mut case, options) = (case(20), DispatchOptions::new(true, false));
    case.faults.truncate(100);
    assert!(time(&case, &[5, 1], options) < 1.3 * time(&case, &[1], options));
}
