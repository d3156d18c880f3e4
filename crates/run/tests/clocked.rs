//! Clocked circuits and waveforms, against the plain reference of their waves.

use stuckat_core::{Settings, Simd, StdThreads};
use stuckat_kernel::engines::Strategy;
use stuckat_netlist::{Logic, SplitMix64};
use stuckat_run::{Batches, Job, Outcome, Parallel, Plan, Run, for_each_response};
use stuckat_testkit::{CampaignCase, Case, assert_same_statuses, assert_same_syndromes, random_waveform, reference};
use stuckat_unroll::{Schedule, Unrolled};

static ONE_THREAD: StdThreads = StdThreads::new(1);

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("STUCKAT_SEEDS").map_or(300, |count| count.parse().unwrap())
}

fn plan() -> Plan<'static> {
    Plan::new(Batches::ONE_PER_THREAD)
}

fn run(job: &Job<'_>) -> Outcome {
    Run::new(job, plan(), &ONE_THREAD).unwrap().finish().unwrap()
}

#[test]
fn every_fault_has_the_references_status_on_each_path() {
    let (mut unrolled, mut in_waves) = (0, 0);
    for seed in seeds() {
        let case = Case::clocked(seed).without_unknown_clocks();
        let right = reference::statuses(&case.job());
        for (simd, screen) in Simd::available().zip([true, false].into_iter().cycle()) {
            let mut settings = Settings::default();
            (settings.simd, settings.screen) = (simd, screen);
            let job = case.job().with_settings(settings).unwrap();
            let outcome = run(&job);
            assert_same_statuses(&job, &outcome.statuses, &right, &format!("seed {seed}, {simd:?}"));
            let waves = outcome.statistic("wave_faults").unwrap_or(0);
            (unrolled, in_waves) = (unrolled + case.faults.len() as u64 - waves, in_waves + waves);
        }
    }
    assert!(unrolled > 5000 && in_waves > 5000, "{unrolled} were unrolled and {in_waves} in waves");
}

#[test]
fn every_mismatch_is_the_references() {
    for seed in seeds().step_by(3) {
        let case = Case::clocked(seed).without_unknown_clocks();
        let mut run = Run::new(&case.job(), plan().recording_syndromes(), &ONE_THREAD).unwrap();
        run.advance(usize::MAX).unwrap();
        assert_same_syndromes(&case.job(), run.take_syndromes(), &format!("seed {seed}"));
    }
}

#[test]
fn the_wave_kernel_is_the_reference_even_where_clocks_are_unknown() {
    let has_loop = |case: &Case| Unrolled::new(&case.circuit, &Schedule::of_patterns(&case.circuit)).is_none();
    let cases = seeds().map(|seed| (seed, Case::clocked(seed)));
    let mut count = 0;
    for (seed, case) in cases.filter(|(_, case)| case.test.steps().is_none() && has_loop(case)) {
        let job = case.job();
        // A new run after each vector, so that every state is saved and loaded.
        let mut run = Run::new(&job, plan(), &ONE_THREAD).unwrap();
        for _ in 0..case.test.len().min(10) {
            run.advance(1).unwrap();
            run = Run::resume(&job, plan(), &ONE_THREAD, &run.snapshot().unwrap()).unwrap();
        }
        assert_same_statuses(
            &job,
            &run.finish().unwrap().statuses,
            &reference::statuses(&job),
            &format!("seed {seed}"),
        );
        count += 1;
    }
    assert!(count > 10);
}

fn responses(job: &Job<'_>) -> Vec<Logic> {
    let mut all = Vec::new();
    let Ok(()) = for_each_response::<std::convert::Infallible>(job, |_, response| {
        all.extend(response);
        Ok(())
    });
    all
}

#[test]
fn where_a_clock_is_unknown_a_known_response_holds_for_any_values_in_place_of_x() {
    let mut known = 0;
    for seed in seeds() {
        let (case, mut random) = (Case::clocked(seed), SplitMix64::new(seed));
        let found = responses(&case.job());
        for _ in 0..4 {
            let start: Vec<Logic> =
                case.start.iter().map(|value| value.known().unwrap_or(random.next_bool()).into()).collect();
            let real = reference::responses(&case.circuit, &case.test, &start, None).concat();
            for (found, real) in found.iter().zip(real).filter(|&(&found, real)| found != Logic::X && real != Logic::X)
            {
                assert_eq!(*found, real, "seed {seed}");
                known += 1;
            }
        }
    }
    assert!(known > 10_000);
}

#[test]
fn a_plain_circuit_takes_waveforms_too() {
    for seed in seeds().take(100) {
        let mut case = Case::random(seed);
        case.test = random_waveform(&case.circuit, &case.test.vectors().first(40), &mut SplitMix64::new(seed));
        let job = case.job();
        assert_same_statuses(&job, &run(&job).statuses, &reference::statuses(&job), &format!("seed {seed}"));
    }
}

#[test]
fn a_snapshot_of_another_test_or_start_is_refused() {
    let case = Case::large(1);
    let snapshot = Run::new(&case.job(), plan(), &ONE_THREAD).unwrap().snapshot().unwrap();
    let other_test = Case { test: stuckat_netlist::Vectors::random(12, case.test.len(), 1).into(), ..case.clone() };
    let other_start = Case { start: vec![Logic::One; case.start.len()], ..case.clone() };
    for other in [other_test, other_start] {
        assert!(Run::resume(&other.job(), plan(), &ONE_THREAD, &snapshot).is_err());
    }
    assert!(Run::resume(&case.job(), plan(), &ONE_THREAD, &snapshot).is_ok());
}

/// The reference has a flip-flop for each bit, and the unrolled circuit an array.
#[test]
fn a_memory_on_any_clock_gives_the_references_statuses() {
    let mut with_array = 0;
    for seed in seeds().take(seeds().count() / 2) {
        let mut case = Case::clocked_with_memory(seed);
        let bits: usize = case.circuit.memories().iter().map(|memory| memory.words * memory.width).sum();
        case.faults = case.faults.into_iter().step_by(2 + bits / 4).collect();
        let case = case.without_unknown_clocks();
        let (job, right) = (case.job(), reference::statuses(&case.job()));
        let outcome = run(&job);
        assert_same_statuses(&job, &outcome.statuses, &right, &format!("seed {seed}"));
        with_array += case.faults.len() as u64 - outcome.statistic("wave_faults").unwrap_or(0);
    }
    assert!(with_array > 500, "only {with_array} faults were unrolled");
}

#[test]
fn every_fault_model_and_observer_has_the_references_answer_on_each_kernel() {
    let strategies = [Strategy::Adaptive, Strategy::Events, Strategy::StraightLine, Strategy::WholeCircuit];
    // For plain and for clocked circuits, and each model: the faults that are detected, and those with an alarm.
    let (mut seen, mut latent, mut merged) = ([[[0; 2]; 3]; 2], 0, 0);
    for seed in seeds() {
        let case = CampaignCase::random(seed);
        for (strategy, screen) in strategies.into_iter().zip([true, seed % 4 < 2, true, true]) {
            let mut settings = Settings::default();
            (settings.screen, settings.drop_detected) = (screen, seed % 7 != 0);
            let engine = Parallel::with_strategy(strategy);
            let outcome = run(&case.job().with_engine(&engine).with_settings(settings).unwrap());
            case.assert_answered_by(&outcome, &format!("seed {seed}, {strategy:?}"));
            merged += outcome.statistic("merged_upsets").unwrap_or(0);
        }
        for (status, sightings) in &case.answers {
            let [detected, alarms] = &mut seen[seed as usize % 2][seed as usize % 3];
            *detected += usize::from(status.is_detected());
            *alarms += usize::from(sightings.alarm.is_some());
            latent += usize::from(sightings.is_latent);
        }
    }
    assert!(seen.as_flattened().as_flattened().iter().all(|&count| count > 10), "{seen:?}");
    assert!(latent > 10 && merged > 10, "{latent} upsets are latent, and {merged} were merged");
}
