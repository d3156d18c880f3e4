//! The suite that every scheme must pass, on every executor.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use stuckat_core::{Executor, GoodValues, RunError, Settings};
use stuckat_netlist::{FaultModel, SplitMix64, Status, Test, Vectors};
use stuckat_run::{Engine, Job, Mismatch, Outcome, Parallel, Plan, Run, Scheme};

use crate::{CampaignCase, Case, reference};

static CASES: LazyLock<Vec<(Case, Vec<Status>, GoodValues)>> = LazyLock::new(|| {
    let mut cases: Vec<Case> = (1000..1040).map(Case::random).chain([1, 2, 3].map(Case::large)).collect();
    let (some, width) = (Case::large(4), 12);
    cases.push(Case { faults: Vec::new(), ..some.clone() });
    cases.push(Case { faults: some.faults[..1].to_vec(), ..some.clone() });
    cases.extend([0, 1].map(|count| Case { test: Test::from(Vectors::random(width, count, 1)), ..some.clone() }));
    // Longer than any window of the good circuit.
    cases.extend((2000..2003).map(Case::random).map(|case| {
        let mut vectors = Vectors::new(case.circuit.inputs().len());
        let row = |vector: usize| case.test.vectors().row(vector / 61 % case.test.len()).collect::<Vec<_>>();
        (0..4200).for_each(|vector| vectors.push(&row(vector)));
        Case { test: vectors.into(), faults: case.faults.iter().copied().step_by(5).collect(), ..case }
    }));
    let clocked = (3000..).map(|seed| Case::clocked(seed).without_unknown_clocks());
    cases.extend(clocked.filter(|case| !case.faults.is_empty()).take(16));
    cases.extend((4000..4005).map(Case::with_memories));
    let with_answers = |case: Case| {
        let (statuses, values) = (reference::statuses(&case.job()), reference::good_values(&case.job()));
        (case, statuses, values)
    };
    let mut cases: Vec<_> = cases.into_iter().map(with_answers).collect();
    // Enough faults for every thread to have several groups.
    let (case, right, values) = with_answers(some);
    let copies = 7000 / case.faults.len() + 1;
    cases.push((Case { faults: case.faults.repeat(copies), ..case }, right.repeat(copies), values));
    cases
});

static CAMPAIGNS: LazyLock<Vec<CampaignCase>> = LazyLock::new(|| {
    let large = |(seed, &model)| CampaignCase::on(Case::large(seed), model, 150, &mut SplitMix64::new(seed));
    let with_memory = |seed: u64| {
        let case = if seed < 9 { Case::with_memories(seed) } else { Case::clocked_with_memory(seed) };
        let case = Case { test: case.test.first(40), ..case };
        CampaignCase::on(case, FaultModel::ALL[seed as usize % 3], 12, &mut SplitMix64::new(seed))
    };
    (4000..4030)
        .map(CampaignCase::random)
        .chain((0..15).map(with_memory))
        .chain((5..).zip(FaultModel::ALL).map(large))
        .collect()
});

/// Panics with the first fault whose status is wrong.
pub fn assert_same_statuses(job: &Job<'_>, found: &[Status], right: &[Status], context: &str) {
    assert_eq!(found.len(), right.len(), "{context}: the number of statuses");
    for ((&fault, found), right) in job.faults().iter().zip(found).zip(right) {
        assert_eq!(found, right, "{context}: fault {}", job.circuit().fault_name(fault));
    }
}

/// Checks a scheme against the reference, and panics at the first wrong answer.
///
/// The jobs are random. They have screens and dropping on and off, X, restarts, clock gates, latches, memories, waveforms,
/// several windows, and fewer faults or vectors than threads.
/// If the scheme has a [plan](Scheme::plan), some are also stepped, stopped at odd moments and
/// resumed from snapshots, and their syndromes are checked. It then also gets transition faults, upsets,
/// alarms and counted detections.
pub fn check_scheme(scheme: &dyn Scheme, executor: &dyn Executor) {
    check_scheme_on_engine(scheme, &Parallel::DEFAULT, executor);
}

/// Like [`check_scheme`], on another engine.
pub fn check_scheme_on_engine(scheme: &dyn Scheme, engine: &dyn Engine, executor: &dyn Executor) {
    for (index, (case, right, values)) in CASES.iter().enumerate() {
        let mut settings = Settings::default();
        settings.screen = (index + executor.threads()).is_multiple_of(2);
        settings.drop_detected = index % 7 != 3;
        let (name, threads) = (scheme.name(), executor.threads());
        let context = format!("{name} with {} on {} x {threads}, case {index}", engine.engine_name(), executor.name());
        let job = case.job().with_engine(engine).with_settings(settings).expect("the default SIMD path is available");
        let fail = |error: RunError| -> ! { panic!("{context}: {error}") };

        let outcome = scheme.run(&job, executor).unwrap_or_else(|error| fail(error));
        assert_same_statuses(&job, &outcome.statuses, right, &context);
        // A clocked circuit's nets also have values between the steps, which count only where they can matter.
        let found_values = outcome.good_values.filter(|_| job.circuit().clocking().is_none());
        assert!(found_values.is_none_or(|found| found == *values), "{context}: the good circuit's values");

        let is_short = job.test().len() * job.faults().len() < 200_000;
        if index % 4 == threads % 4 && is_short && scheme.plan(&job, threads).is_some() {
            let found = run_with_stops(scheme, &job, executor, index as u64).unwrap_or_else(|error| fail(error));
            assert_same_statuses(&job, &found.statuses, right, &format!("{context}, with stops"));
            check_syndromes(scheme, &job, executor, &context).unwrap_or_else(|error| fail(error));
        }
    }
    for (index, case) in CAMPAIGNS.iter().enumerate() {
        let (job, threads) = (case.job().with_engine(engine), executor.threads());
        if scheme.plan(&job, threads).is_some() {
            let has_stops = (index / 6 + threads).is_multiple_of(2);
            let outcome = if has_stops {
                run_with_stops(scheme, &job, executor, index as u64)
            } else {
                scheme.run(&job, executor)
            };
            let context = format!("{} with {} x {threads}, campaign {index}", scheme.name(), engine.engine_name());
            case.assert_answered_by(&outcome.unwrap_or_else(|error| panic!("{context}: {error}")), &context);
        }
    }
}

/// Advances by random steps, stops in the middle of some, and sometimes goes on in a new run.
fn run_with_stops(scheme: &dyn Scheme, job: &Job<'_>, executor: &dyn Executor, seed: u64) -> Result<Outcome, RunError> {
    let mut random = SplitMix64::new(seed);
    let (questions, stop_at) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let plan = || Plan::of(scheme, job, executor.threads());
    let mut run = Run::new(job, plan()?, executor)?;
    for _ in 0..6 {
        stop_at.store(questions.load(Relaxed) + random.below(12), Relaxed);
        run.stop_when(|| questions.fetch_add(1, Relaxed) >= stop_at.load(Relaxed));
        match run.advance(1 + random.below(job.test().len())) {
            Ok(()) | Err(RunError::Cancelled) => {}
            Err(error) => return Err(error),
        }
        if random.next_bool() {
            run = Run::resume(job, plan()?, executor, &run.snapshot()?)?;
        }
    }
    run.stop_when(|| false);
    run.finish()
}

fn check_syndromes(scheme: &dyn Scheme, job: &Job<'_>, executor: &dyn Executor, context: &str) -> Result<(), RunError> {
    let job = job.with_faults(&job.faults()[..job.faults().len().min(150)])?;
    let mut run = Run::new(&job, Plan::of(scheme, &job, executor.threads())?.recording_syndromes(), executor)?;
    run.advance(job.test().len() / 3)?;
    run.advance(usize::MAX)?;
    assert_same_syndromes(&job, run.take_syndromes(), context);
    Ok(())
}

/// Panics if the syndromes, as a run gave them for the whole test, are not the reference's.
pub fn assert_same_syndromes(job: &Job<'_>, syndromes: Vec<(usize, Vec<Mismatch>)>, context: &str) {
    let mut found = vec![Vec::new(); job.faults().len()];
    for (fault, syndrome) in syndromes {
        found[fault].extend(syndrome.into_iter().map(|at| (at.vector as usize, at.output as usize, at.kind)));
    }
    found.iter_mut().for_each(|syndrome| syndrome.sort_unstable());
    assert!(found == reference::syndromes(job), "{context}: the syndromes");
}
